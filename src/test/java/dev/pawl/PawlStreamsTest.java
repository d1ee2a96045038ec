package dev.pawl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import akka.Done;
import akka.NotUsed;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.Behaviors;
import akka.japi.Pair;
import akka.stream.KillSwitches;
import akka.stream.javadsl.JavaFlowSupport;
import akka.stream.javadsl.Keep;
import akka.stream.javadsl.Sink;
import akka.stream.javadsl.Source;
import com.typesafe.config.ConfigFactory;
import dev.pawl.api.BadInputException;
import dev.pawl.api.Dataset;
import dev.pawl.api.Loss;
import dev.pawl.api.Model;
import dev.pawl.api.ModelVersion;
import dev.pawl.api.Row;
import dev.pawl.api.ScoredRow;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.api.Window;
import dev.pawl.testing.Actors;
import dev.pawl.testing.Launched;
import dev.pawl.testing.Sample;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.SubmissionPublisher;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PawlStreamsTest {
    private static final Settings RIDGE = Settings.builder().l2(0.01).build();
    private static final Sample SAMPLE = Sample.dense(1, 1500, 4, Loss.SQUARED);

    @ParameterizedTest
    @CsvSource({
        "SQUARED, 0, 0, AUTO",
        "SQUARED, 300, 0, AUTO",
        "SQUARED, 700, 100, AUTO",
        "LOGISTIC, 300, 0, AUTO",
        "LOGISTIC, 0, 200, AUTO",
        "SQUARED, 300, 50, SVRG_SD"
    })
    void everyVersionIsTheOptimumOfTheRowsThatItNames(Loss loss, int rows, double halfLife, Solver solver) {
        Sample sample = Sample.random(new Random(2), 1200, 5, 0.6, loss, true, false);
        Settings settings =
                Settings.builder().loss(loss).solver(solver).l1(0.005).l2(0.02).build();
        Window window = rows == 0 ? Window.all() : Window.last(rows);
        List<ModelVersion> versions =
                learn(sample.asRows(), 97, settings, halfLife == 0 ? window : window.withHalfLife(halfLife));
        assertThat(versions.stream().map(ModelVersion::version))
                .containsExactlyElementsOf(
                        LongStream.rangeClosed(1, versions.size()).boxed().toList())
                .hasSizeGreaterThan(10);
        assertThat(versions.get(versions.size() - 1).lastRow()).isEqualTo(1200);
        for (ModelVersion version :
                versions.stream().filter(late -> late.lastRow() > 20).toList()) {
            assertThat(version.firstRow()).isEqualTo(rows == 0 ? 1 : Math.max(1, version.lastRow() - rows + 1));
            Sample own = sample.range((int) version.firstRow() - 1, (int) version.lastRow());
            Arrays.setAll(
                    own.weights(),
                    i -> own.weights()[i]
                            * (halfLife == 0 ? 1 : Math.pow(2, (i + 1 - own.weights().length) / halfLife)));
            assertThat(version.model().converged()).isTrue();
            assertThat(own.objective(settings, version.model()) - own.minimum(settings))
                    .isBetween(-1e-12, version.model().gap().orElseThrow() + 1e-12);
        }
    }

    @Test
    void newFeaturesAndLevelsMayComeAndGo() {
        Random random = new Random(3);
        List<Row> rows = IntStream.range(0, 900)
                .mapToObj(i -> {
                    Map<String, Object> cells = new HashMap<>(
                            Map.of("x", random.nextGaussian(), "shop", "shop " + (i / 250 + random.nextInt(2))));
                    if (i > 400 && i % 3 > 0) {
                        cells.put("late", random.nextDouble());
                    }
                    return Row.named(cells).withLabel(random.nextBoolean() ? "yes" : "no");
                })
                .toList();
        Settings.Builder settings =
                Settings.builder().loss(Loss.LOGISTIC).l2(0.05).tol(1e-12);
        for (ModelVersion version : learn(
                        rows, 7, settings.build(), Window.last(200).withHalfLife(80))
                .stream()
                .filter(late -> late.lastRow() > 20)
                .toList()) {
            List<Row> own = LongStream.rangeClosed(version.firstRow(), version.lastRow())
                    .mapToObj(row -> rows.get((int) row - 1).withWeight(Math.pow(2, (row - version.lastRow()) / 80.0)))
                    .toList();
            Model batch = Actors.fit(Pawl.dataset(own), settings);
            assertThat(version.model().features()).containsExactlyInAnyOrderElementsOf(batch.features());
            assertThat(version.model().objective()).isCloseTo(batch.objective(), within(1e-11));
        }
    }

    @Test
    void eachRowIsScoredByAVersionThatHasNotSeenIt() {
        List<ModelVersion> versions = learn(SAMPLE.asRows(), 100, RIDGE, Window.last(400));
        double squares = 0;
        for (int k = 1; k < versions.size(); k++) {
            for (int i = (int) versions.get(k - 1).lastRow();
                    i < versions.get(k).lastRow();
                    i++) {
                squares += Math.pow(
                        versions.get(k - 1)
                                        .model()
                                        .predict(Row.of(SAMPLE.rows()[i]))
                                        .value()
                                - SAMPLE.targets()[i],
                        2);
            }
        }
        ModelVersion last = versions.get(versions.size() - 1);
        assertThat(last.scoredRows()).isEqualTo(1500 - versions.get(0).lastRow());
        assertThat(last.runningError().get("rmse"))
                .isCloseTo(Math.sqrt(squares / last.scoredRows()), withinPercentage(1e-7));
    }

    @Test
    void aColumnThatWakesUpAfter500RowsCausesNoSpike() {
        Random random = new Random(4);
        List<Row> rows = IntStream.range(0, 560)
                .mapToObj(i -> new double[] {random.nextGaussian(), i < 500 ? 7.1 : 7.1 + random.nextGaussian()})
                .map(row -> Row.of(row).withTarget(row[0] + 0.01 * random.nextGaussian()))
                .toList();
        for (ModelVersion version : learn(rows, 1, RIDGE, Window.all()).stream()
                .filter(late -> late.lastRow() > 100)
                .toList()) {
            assertThat(version.model().predict(Row.of(1, 9)).value()).isCloseTo(1, within(0.3));
            assertThat(version.model().coefficients()[1] == 0).isEqualTo(version.lastRow() <= 500);
        }
    }

    @Test
    void aWindowOfOneLabelStillHasACertifiedModel() {
        List<Row> rows = IntStream.range(0, 60)
                .mapToObj(i -> Row.of(i % 7).withTarget(i == 10 ? 0 : 1))
                .toList();
        List<ModelVersion> versions = Actors.await(Source.from(rows)
                .via(PawlStreams.learn(
                        Settings.builder().loss(Loss.LOGISTIC).l2(1).build(), Window.last(20)))
                .runWith(Sink.seq(), Actors.SYSTEM));
        Model last = versions.get(versions.size() - 1).model();
        assertThat(last.converged()).isTrue();
        assertThat(last.predict(Row.of(3)).label()).contains("1");
    }

    @Test
    void aStalledReaderStopsTheRowsAndLeavesNoActorWhenItCancels() throws Exception {
        ActorSystem<Void> system = ActorSystem.create(
                Behaviors.empty(),
                "own",
                ConfigFactory.load(ConfigFactory.parseString("pawl.online.backlog = 100 KiB")));
        try {
            AtomicLong pulled = new AtomicLong();
            Pair<akka.stream.UniqueKillSwitch, CompletionStage<Done>> running = Source.cycle(SAMPLE.asRows()::iterator)
                    .map(row -> pulled.incrementAndGet() > 0 ? row : null)
                    .via(PawlStreams.learn(
                            RIDGE.toBuilder().solver(Solver.SVRG_SD).build(), Window.last(500)))
                    .viaMat(KillSwitches.single(), Keep.right())
                    .watchTermination(Keep.both())
                    .to(Sink.never())
                    .run(system);
            AtomicLong before = new AtomicLong(-1);
            Launched.eventually("the rows to stop", () -> {
                Thread.sleep(300);
                return before.getAndSet(pulled.get()) == pulled.get() && pulled.get() > 0;
            });
            assertThat(pulled.get()).isLessThan(200_000);
            running.first().shutdown();
            Actors.await(running.second());
            Launched.eventually(
                    "the actors to stop",
                    () -> !system.printTree().contains("pawl-run")
                            && !system.printTree().contains("flow-"));
        } finally {
            system.terminate();
        }
    }

    @Test
    void aBadRowAndAFullMemoryFailTheStreamClearly() {
        Source<Row, NotUsed> bad = Source.from(SAMPLE.asRows())
                .concat(Source.single(Row.of(1, Double.NaN).withTarget(1)));
        assertThatThrownBy(() -> Actors.await(
                        bad.via(PawlStreams.learn(RIDGE, Window.all())).run(Actors.SYSTEM)))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("1501");
        ActorSystem<Void> small = ActorSystem.create(
                Behaviors.empty(),
                "small",
                ConfigFactory.load(ConfigFactory.parseString("pawl.online.memory-limit = 1 MiB")));
        try {
            assertThatThrownBy(() -> Actors.await(Source.cycle(SAMPLE.asRows()::iterator)
                            .via(PawlStreams.learn(RIDGE, Window.all()))
                            .run(small)))
                    .hasMessageContaining("memory limit");
        } finally {
            small.terminate();
        }
    }

    @Test
    void slowRowsEndInTheSameModelAsABatchFit() {
        List<Row> rows = IntStream.range(0, 24)
                .mapToObj(i -> Row.named(Map.of("rooms", i % 4 == 3 ? "4+" : i % 4))
                        .withTarget(i % 4 + i % 3)
                        .withWeight(Math.min(i, 1)))
                .toList();
        ModelVersion last = Actors.await(Source.from(rows)
                .throttle(1, Duration.ofMillis(10))
                .via(PawlStreams.learn(RIDGE, Window.all()))
                .runWith(Sink.last(), Actors.SYSTEM));
        assertThat(last.model().coefficients())
                .containsExactly(
                        Actors.fit(Pawl.dataset(rows), RIDGE.toBuilder()).coefficients(), within(1e-6));
    }

    @Test
    void theSinkFitsAFiniteStreamEachTimeItRuns() {
        Sink<Row, CompletionStage<Model>> sink = PawlStreams.fit(RIDGE);
        for (int end : new int[] {1500, 700}) {
            assertThat(Actors.await(Source.from(SAMPLE.asRows().subList(0, end)).runWith(sink, Actors.SYSTEM))
                            .objective())
                    .isCloseTo(SAMPLE.range(0, end).minimum(RIDGE), within(1e-10));
        }
        assertThatThrownBy(() -> Actors.await(Source.<Row>empty().runWith(sink, Actors.SYSTEM)))
                .hasMessageContaining("no rows");
    }

    @Test
    void scoringWaitsForTheFirstVersionAndEndsWithEitherSide() {
        ModelVersion version = learn(SAMPLE.asRows(), 1500, RIDGE, Window.all()).get(0);
        CompletableFuture<ModelVersion> first = new CompletableFuture<>();
        CompletableFuture<Done> versionsEnded = new CompletableFuture<>();
        Source<ModelVersion, ?> versions = Source.completionStage(first)
                .concat(Source.never())
                .watchTermination((unused, ended) -> ended.thenAccept(versionsEnded::complete));
        CompletionStage<List<ScoredRow>> scored =
                Source.from(SAMPLE.asRows()).via(PawlStreams.score(versions)).runWith(Sink.seq(), Actors.SYSTEM);
        first.complete(version);
        assertThat(Actors.await(scored)).hasSize(1500).allMatch(row -> row.prediction()
                .equals(version.model().predict(row.row())));
        Actors.await(versionsEnded);
        assertThatThrownBy(() -> Actors.await(Source.from(SAMPLE.asRows())
                        .via(PawlStreams.score(Source.empty()))
                        .run(Actors.SYSTEM)))
                .hasMessageContaining("no model");
        assertThatThrownBy(() -> Actors.await(Source.<Row>never()
                        .via(PawlStreams.score(Source.failed(new ArithmeticException())))
                        .run(Actors.SYSTEM)))
                .isInstanceOf(ArithmeticException.class);
    }

    @Test
    void theJdksFlowInterfacesWorkToo() {
        java.util.concurrent.Flow.Processor<Row, ModelVersion> learner =
                PawlStreams.learnProcessor(Actors.SYSTEM, RIDGE, Window.last(100));
        CompletionStage<ModelVersion> last =
                JavaFlowSupport.Source.fromPublisher(learner).runWith(Sink.last(), Actors.SYSTEM);
        try (SubmissionPublisher<Row> rows = new SubmissionPublisher<>()) {
            rows.subscribe(learner);
            SAMPLE.asRows().forEach(rows::submit);
        }
        assertThat(Actors.await(last).model().objective())
                .isCloseTo(SAMPLE.range(1400, 1500).minimum(RIDGE), within(1e-9));
    }

    /** Sends the rows in batches, each once a version covers the one before, so that there are many versions. */
    private static List<ModelVersion> learn(List<Row> rows, int batch, Settings settings, Window window) {
        List<CompletableFuture<Done>> covered = Stream.generate(CompletableFuture<Done>::new)
                .limit(rows.size() + 1L)
                .toList();
        covered.get(0).complete(Done.done());
        return Actors.await(Source.range(0, rows.size() - 1, batch)
                .mapAsync(1, from -> covered.get(from)
                        .thenApply(done -> rows.subList(from, Math.min(rows.size(), from + batch))))
                .mapConcat(some -> some)
                .via(PawlStreams.learn(settings, window))
                .map(version -> covered.get((int) version.lastRow()).complete(Done.done()) ? version : null)
                .runWith(Sink.seq(), Actors.SYSTEM));
    }

    @Test
    void aProcessorWaitsForALateSubscriber() throws Exception {

        java.util.concurrent.Flow.Processor<Row, ModelVersion> processor =
                PawlStreams.learnProcessor(Actors.SYSTEM, Settings.builder().build(), Window.all());
        Thread.sleep(5500);
        Source.from(Sample.dense(1, 20, 2, Loss.SQUARED).asRows())
                .runWith(JavaFlowSupport.Sink.fromSubscriber(processor), Actors.SYSTEM);
        assertThat(Actors.await(JavaFlowSupport.Source.fromPublisher(processor).runWith(Sink.last(), Actors.SYSTEM))
                        .lastRow())
                .isEqualTo(20);
    }

    @Test
    void callbacksMayBlockOnFurtherFits() {
        Dataset data = Sample.dense(1, 5000, 20, Loss.SQUARED).dataset();
        int count = 2 * Runtime.getRuntime().availableProcessors() + 2;
        List<CompletionStage<Model>> nested = Stream.generate(() -> Pawl.fit(
                                Actors.SYSTEM,
                                data,
                                Settings.builder()
                                        .solver(Solver.SVRG_SD)
                                        .l2(0.1)
                                        .build())
                        .model()
                        .thenApply(first -> Actors.fit(data, Settings.builder())))
                .limit(count)
                .toList();
        assertThat(nested).allMatch(stage -> Actors.await(stage).converged());
    }
}
