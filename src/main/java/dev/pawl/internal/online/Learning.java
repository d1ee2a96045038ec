package dev.pawl.internal.online;

import akka.Done;
import akka.NotUsed;
import akka.stream.javadsl.Flow;
import com.typesafe.config.Config;
import dev.pawl.api.BadInputException;
import dev.pawl.api.ModelVersion;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.engine.Trace;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.online.intake.Arrival;
import dev.pawl.internal.online.intake.StreamDefinition;
import dev.pawl.internal.online.window.NoOptimum;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.wording.InputFault;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** The stream operator under both the public API and the service: admitted rows in, model versions out. */
public final class Learning {
    private Learning() {}

    /**
     * What came of the rows up to some row.
     *
     * @param revision of the definition at that time
     * @param version null where there is nothing new, or a problem
     * @param problem why the window could not be fitted; later rows may mend it
     * @param takesOver whether the version is fit to be served in place of the {@linkplain Observer#incumbent
     *     incumbent}
     */
    public record Update(
            long lastRow,
            long revision,
            @Nullable Version version,
            @Nullable Throwable problem,
            RecentError.Figures recent,
            boolean takesOver) {
        /** The version, if there is one. A problem is thrown, unless other rows may well mend it. */
        public List<ModelVersion> versionOrFailure() {
            if (problem != null && !(problem instanceof NoOptimum) && !(problem instanceof Columns.Weightless)) {
                throw problem instanceof RuntimeException failure ? failure : new IllegalStateException(problem);
            }
            return version == null ? List.of() : List.of(version);
        }
    }

    /** Follows a stream from outside. */
    public interface Observer {
        /** Follows nothing. */
        Observer NONE = new Observer() {};

        /** Those rows no longer wait, and the window now takes that much heap. */
        default void absorbed(List<Arrival> arrivals, long bytes) {}

        /** A refit has begun. Its version waits for the stage, so that it comes after its own epochs. */
        default CompletionStage<?> refitting(long version, Trace trace) {
            return CompletableFuture.completedFuture(Done.done());
        }

        /** A model of other rows, which is served until a version can take over; null where there is none. */
        default @Nullable FittedModel incumbent() {
            return null;
        }

        /** Whether a window without a finite optimum is a problem, and gives no version that says so itself. */
        default boolean servesOnlySoundModels() {
            return false;
        }

        /** False where rows past the memory limit or the backlog are refused before they reach the stream. */
        default boolean leavesLimitToLearner() {
            return true;
        }
    }

    /**
     * Learns from the rows, going on from a version where there is one. Rows that come during a refit wait and go into
     * the next together, up to {@code pawl.online.backlog}.
     */
    public static Flow<Arrival, Update, NotUsed> flow(
            StreamDefinition goal, @Nullable Version resumed, Observer observer) {
        return Flow.<Arrival, Update, NotUsed>fromMaterializer((materializer, attributes) -> {
                    Learner learner = new Learner(new Engine(materializer.system()), goal, resumed, observer);
                    return Flow.<Arrival>create()
                            .<List<Arrival>>batchWeighted(
                                    observer.leavesLimitToLearner()
                                            ? backlog(materializer
                                                    .system()
                                                    .settings()
                                                    .config())
                                            : Long.MAX_VALUE,
                                    Learning::cost,
                                    arrival -> new ArrayList<>(List.of(arrival)),
                                    (waiting, arrival) -> {
                                        waiting.add(arrival);
                                        return waiting;
                                    })
                            .mapAsync(1, learner::learn)
                            .watchTermination((unused, ended) -> {
                                ended.whenComplete((done, failure) -> learner.cancel());
                                return unused;
                            });
                })
                .mapMaterializedValue(stage -> NotUsed.notUsed());
    }

    /** What waiting rows count for against the backlog. */
    public static long cost(Arrival arrival) {
        return arrival.bytes() + 1024;
    }

    /** The bytes of rows that may wait for a refit. */
    public static long backlog(Config config) {
        return Math.min(
                config.getBytes("pawl.online.backlog"), Runtime.getRuntime().maxMemory() / 16);
    }

    /** The bytes that one window may take. */
    public static long memoryLimit(Config config) {
        return Math.min(
                config.getBytes("pawl.online.memory-limit"),
                Runtime.getRuntime().maxMemory() / 5);
    }

    /** The refusal of rows past that limit. */
    public static BadInputException overLimit(long limit) {
        return new InputFault(String.format(
                Locale.ROOT,
                "the window's rows would pass their memory limit of %.1f MiB; keep fewer with a window, or raise pawl.online.memory-limit and the heap",
                limit / 1048576.0));
    }
}
