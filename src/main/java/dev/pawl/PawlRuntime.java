package dev.pawl;

import akka.Done;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.Behaviors;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dev.pawl.api.CrossValidation;
import dev.pawl.api.CvResult;
import dev.pawl.api.CvSettings;
import dev.pawl.api.Dataset;
import dev.pawl.api.Fit;
import dev.pawl.api.Model;
import dev.pawl.api.ModelVersion;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Row;
import dev.pawl.api.ScoredRow;
import dev.pawl.api.Settings;
import dev.pawl.api.Window;
import dev.pawl.internal.engine.Failures;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Flow;
import java.util.concurrent.TimeUnit;

/**
 * All of Pawl for a program that has no Akka of its own. It owns a private actor system, and shows only the types of
 * the JDK and of {@code dev.pawl.api}. Threads may share it, and one is enough for a program.
 *
 * <pre>{@code
 * try (PawlRuntime pawl = PawlRuntime.start()) {
 *     Dataset data = pawl.read(Path.of("houses.csv"), ReadOptions.defaults());
 *     Model model = pawl.fit(data, Settings.builder().l1(0.01).build()).join();
 * }
 * }</pre>
 */
public final class PawlRuntime implements AutoCloseable {
    /** The program's own {@code pawl} settings count. Whatever it sets for an Akka of its own does not. */
    private static final String PRIVATE =
            """
            akka {
              daemonic = on
              loglevel = OFF
              stdout-loglevel = OFF
              jvm-exit-on-fatal-error = off
              jvm-shutdown-hooks = off
              coordinated-shutdown.run-by-jvm-shutdown-hook = off
            }
            """;

    private static final int CLOSING_SECONDS = 10;

    private final ActorSystem<Void> system;
    /** What cancels each future that is not done. */
    private final Set<Runnable> underWay = ConcurrentHashMap.newKeySet();

    private volatile boolean closed;

    private PawlRuntime(ActorSystem<Void> system) {
        this.system = system;
    }

    /** Starts one. Its threads never keep the JVM from ending. */
    public static PawlRuntime start() {
        ClassLoader loader = PawlRuntime.class.getClassLoader();
        Config config = ConfigFactory.parseString(PRIVATE)
                .withFallback(ConfigFactory.load(loader).withOnlyPath("pawl"))
                .withFallback(ConfigFactory.defaultReference(loader));
        return new PawlRuntime(ActorSystem.create(
                Behaviors.empty(),
                "pawl",
                akka.actor.BootstrapSetup.create(config).withClassloader(loader)));
    }

    /** See {@link Pawl#read(Path, ReadOptions)}. */
    public Dataset read(Path file, ReadOptions options) {
        return Pawl.read(file, options);
    }

    /** See {@link Pawl#read(List, ReadOptions)}. */
    public Dataset read(List<Path> files, ReadOptions options) {
        return Pawl.read(files, options);
    }

    /** Makes a data set of rows that each have a target. */
    public Dataset dataset(Iterable<Row> rows) {
        return Pawl.dataset(rows);
    }

    /** The same with terms, as {@link Pawl#dataset(Iterable, ReadOptions)} has them. */
    public Dataset dataset(Iterable<Row> rows, ReadOptions options) {
        return Pawl.dataset(rows, options);
    }

    /** Reads a model file that this or any earlier release wrote. */
    public Model load(Path file) {
        return Pawl.load(file);
    }

    /** Starts a fit. Cancelling the future ends it. */
    public CompletableFuture<Model> fit(Dataset data, Settings settings) {
        Fit fit = Pawl.fit(open(), data, settings);
        return follow(fit.model(), fit::cancel);
    }

    /** Fits all rows of a publisher, once it ends. */
    public CompletableFuture<Model> fit(Flow.Publisher<Row> rows, Settings settings) {
        return follow(PawlStreams.fit(open(), rows, settings), () -> {});
    }

    /** Starts to choose the penalty by cross-validation. Cancelling the future ends it. */
    public CompletableFuture<CvResult> crossValidate(Dataset data, Settings settings, CvSettings cv) {
        CrossValidation validation = Pawl.crossValidate(open(), data, settings, cv);
        return follow(validation.result(), validation::cancel);
    }

    /** Keeps the certified optimum of a window of the rows, as {@link PawlStreams#learn(Settings, Window)} does. */
    public Flow.Processor<Row, ModelVersion> learn(Settings settings, Window window) {
        return PawlStreams.learnProcessor(open(), settings, window);
    }

    /** The same, choosing the half-life and a penalty with that share of l1, as {@code PawlStreams.tune} does. */
    public Flow.Processor<Row, ModelVersion> tune(Settings settings, Window window, double l1Ratio) {
        return PawlStreams.tuneProcessor(open(), settings, window, l1Ratio);
    }

    /** Scores each row with the newest of those versions. */
    public Flow.Processor<Row, ScoredRow> score(Flow.Publisher<ModelVersion> versions) {
        return PawlStreams.scoreProcessor(open(), versions);
    }

    private ActorSystem<Void> open() {
        if (closed) {
            throw new IllegalStateException("this PawlRuntime is closed; start another");
        }
        return system;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Both stages only pass an ending on.
    private <T> CompletableFuture<T> follow(CompletionStage<T> work, Runnable cancel) {
        CompletableFuture<T> outcome = new CompletableFuture<>();
        Runnable ending = () -> outcome.cancel(false);
        underWay.add(ending);
        work.whenComplete((value, failure) -> {
            if (failure == null) {
                outcome.complete(value);
            } else {
                outcome.completeExceptionally(Failures.unwrap(failure));
            }
        });
        outcome.whenComplete((value, failure) -> {
            underWay.remove(ending);
            if (outcome.isCancelled()) {
                cancel.run();
            }
        });
        if (closed) {
            outcome.cancel(false);
        }
        return outcome;
    }

    /** Cancels the futures that are not done, fails the processors, and waits for the threads to end. */
    @Override
    public void close() {
        closed = true;
        underWay.forEach(Runnable::run);
        system.terminate();
        system.getWhenTerminated()
                .toCompletableFuture()
                .copy()
                .completeOnTimeout(Done.done(), CLOSING_SECONDS, TimeUnit.SECONDS)
                .join();
    }
}
