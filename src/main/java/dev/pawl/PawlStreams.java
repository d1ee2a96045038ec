package dev.pawl;

import akka.Done;
import akka.NotUsed;
import akka.actor.ClassicActorSystemProvider;
import akka.stream.ActorAttributes;
import akka.stream.KillSwitches;
import akka.stream.SharedKillSwitch;
import akka.stream.StreamSubscriptionTimeoutTerminationMode;
import akka.stream.javadsl.Flow;
import akka.stream.javadsl.JavaFlowSupport;
import akka.stream.javadsl.Keep;
import akka.stream.javadsl.Sink;
import akka.stream.javadsl.Source;
import dev.pawl.api.BadInputException;
import dev.pawl.api.CvSettings;
import dev.pawl.api.Model;
import dev.pawl.api.ModelVersion;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Row;
import dev.pawl.api.ScoredRow;
import dev.pawl.api.Settings;
import dev.pawl.api.Window;
import dev.pawl.internal.engine.Callbacks;
import dev.pawl.internal.engine.Failures;
import dev.pawl.internal.input.RowChunks;
import dev.pawl.internal.online.Learning;
import dev.pawl.internal.online.intake.RowIntake;
import dev.pawl.internal.online.intake.StreamDefinition;
import dev.pawl.internal.plan.SettingChecks;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow.Processor;
import java.util.concurrent.Flow.Publisher;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Pawl inside a reactive pipeline. The operators run on the actor system that materialises them, obey back-pressure,
 * and leave no actor behind when their stream ends, fails or is cancelled. Each can be materialised many times.
 */
public final class PawlStreams {
    private static final int ROWS_AT_ONCE = 2048;

    private PawlStreams() {}

    /**
     * Keeps the optimum of a window of the rows. Rows that arrive during a refit go into the next one together, and
     * the last version covers the last row. Under the logistic loss there is no version until both labels have come. A
     * row that cannot be taken fails the stream with a {@link BadInputException}.
     */
    public static Flow<Row, ModelVersion, NotUsed> learn(Settings settings, Window window) {
        return learn(settings, window, ReadOptions.defaults());
    }

    /**
     * The same for named rows, with the terms, the columns of levels and the column of the rows' time that the options
     * name. A term that a window cannot have yet is left out, with a notice in its model.
     */
    public static Flow<Row, ModelVersion, NotUsed> learn(Settings settings, Window window, ReadOptions columns) {
        return learn(settings, window, columns, null);
    }

    /**
     * {@link #learn(Settings, Window)} that chooses a ridge penalty and a half-life by itself, and goes on choosing as
     * the rows change. Each version is the certified optimum for the choice that it {@linkplain ModelVersion#tuned
     * names}. An l1 or l2 above 0 in the settings stands, and so does a half-life of the window.
     */
    public static Flow<Row, ModelVersion, NotUsed> tune(Settings settings, Window window) {
        return tune(settings, window, 0);
    }

    /** The same, with that share of l1 in the penalty that it chooses. */
    public static Flow<Row, ModelVersion, NotUsed> tune(Settings settings, Window window, double l1Ratio) {
        return tune(settings, window, l1Ratio, ReadOptions.defaults());
    }

    /** The same with columns as {@link #learn(Settings, Window, ReadOptions)} takes them. */
    public static Flow<Row, ModelVersion, NotUsed> tune(
            Settings settings, Window window, double l1Ratio, ReadOptions columns) {
        double checked = CvSettings.defaults().withL1Ratio(l1Ratio).l1Ratio();
        return learn(
                settings, window, columns, new StreamDefinition.Tune(checked, settings.l1() > 0, settings.l2() > 0));
    }

    private static Flow<Row, ModelVersion, NotUsed> learn(
            Settings settings, Window window, ReadOptions columns, StreamDefinition.@Nullable Tune tune) {
        StreamDefinition goal = new StreamDefinition(settings, window, RowChunks.ofStream(columns), tune);
        return Flow.<Row>create()
                .<List<Row>>batch(ROWS_AT_ONCE, row -> new ArrayList<>(List.of(row)), (rows, row) -> {
                    rows.add(row);
                    return rows;
                })
                .statefulMapConcat(() -> new RowIntake(goal)::take)
                .via(Learning.flow(goal, null, Learning.Observer.NONE))
                .mapConcat(Learning.Update::versionOrFailure);
    }

    /** Fits all rows of a finite stream, once it ends. Rows past what the heap can hold fail it. */
    public static Sink<Row, CompletionStage<Model>> fit(Settings settings) {
        SettingChecks.check(settings);
        return Sink.<Row, CompletionStage<Model>>fromMaterializer((materializer, attributes) -> Flow.<Row>create()
                        .grouped(ROWS_AT_ONCE)
                        .fold(new RowChunks.Loader(), RowChunks.Loader::add)
                        .mapAsync(1, rows -> Pawl.fit(materializer.system(), rows.finish(), settings)
                                .model())
                        .toMat(Sink.head(), Keep.right()))
                .mapMaterializedValue(stage -> Callbacks.<Model>handOver(stage.thenCompose(model -> model))
                        .toCompletableFuture());
    }

    /**
     * Scores each row with the newest of those versions. Rows wait for the first version only. When the versions end,
     * the last one goes on scoring; when they fail, or end with none, the flow fails. It cancels them when it ends.
     */
    public static Flow<Row, ScoredRow, NotUsed> score(Source<ModelVersion, ?> versions) {
        return Flow.<Row, ScoredRow, NotUsed>fromMaterializer((materializer, attributes) -> {
                    AtomicReference<ModelVersion> newest = new AtomicReference<>();
                    CompletableFuture<Done> first = new CompletableFuture<>();
                    SharedKillSwitch both = KillSwitches.shared("pawl-score");
                    versions.via(both.flow())
                            .runForeach(
                                    version -> {
                                        newest.set(version);
                                        first.complete(Done.done());
                                    },
                                    materializer)
                            .whenComplete((done, failure) -> {
                                if (failure != null) {
                                    both.abort(Failures.unwrap(failure));
                                }
                                first.completeExceptionally(
                                        failure != null
                                                ? failure
                                                : new BadInputException(
                                                        "the versions ended before the first; there is no model to score with"));
                            });
                    return Flow.<Row>create()
                            .mapAsync(1, row -> first.thenApply(ready -> row))
                            .map(row -> scored(row, Objects.requireNonNull(newest.get())))
                            .via(both.<ScoredRow>flow())
                            .watchTermination((unused, ended) -> {
                                ended.whenComplete((done, failure) -> both.shutdown());
                                return unused;
                            });
                })
                .mapMaterializedValue(stage -> NotUsed.notUsed());
    }

    private static ScoredRow scored(Row row, ModelVersion version) {
        return new ScoredRow(row, version.model().predict(row), version.version());
    }

    /** {@link #learn(Settings, Window)} for any library that speaks {@code java.util.concurrent.Flow}. */
    public static Processor<Row, ModelVersion> learnProcessor(
            ClassicActorSystemProvider system, Settings settings, Window window) {
        return processor(system, learn(settings, window));
    }

    /** {@link #tune(Settings, Window, double)} for any library that speaks {@code java.util.concurrent.Flow}. */
    public static Processor<Row, ModelVersion> tuneProcessor(
            ClassicActorSystemProvider system, Settings settings, Window window, double l1Ratio) {
        return processor(system, tune(settings, window, l1Ratio));
    }

    /** Any of these flows, such as one with terms, for any library that speaks {@code java.util.concurrent.Flow}. */
    public static <T> Processor<Row, T> processor(ClassicActorSystemProvider system, Flow<Row, T, NotUsed> flow) {
        // Akka would end a processor that has had no subscriber for five seconds.
        return JavaFlowSupport.Flow.toProcessor(flow)
                .withAttributes(ActorAttributes.streamSubscriptionTimeout(
                        Duration.ofSeconds(5), StreamSubscriptionTimeoutTerminationMode.noop()))
                .run(system);
    }

    /** {@link #fit} for the rows of a publisher. */
    public static CompletionStage<Model> fit(
            ClassicActorSystemProvider system, Publisher<Row> rows, Settings settings) {
        return source(rows).runWith(fit(settings), system);
    }

    /** {@link #score} for any library that speaks {@code java.util.concurrent.Flow}. */
    public static Processor<Row, ScoredRow> scoreProcessor(
            ClassicActorSystemProvider system, Publisher<ModelVersion> versions) {
        return processor(system, score(source(versions)));
    }

    private static <T> Source<T, NotUsed> source(Publisher<T> publisher) {
        return JavaFlowSupport.Source.fromPublisher(publisher);
    }
}
