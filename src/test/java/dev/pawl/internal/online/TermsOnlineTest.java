package dev.pawl.internal.online;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import akka.stream.javadsl.Sink;
import akka.stream.javadsl.Source;
import dev.pawl.Pawl;
import dev.pawl.PawlStreams;
import dev.pawl.api.Loss;
import dev.pawl.api.Model;
import dev.pawl.api.ModelVersion;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Row;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.api.TermChoice;
import dev.pawl.api.Window;
import dev.pawl.internal.input.RowChunks;
import dev.pawl.internal.online.intake.StreamDefinition;
import dev.pawl.testing.Actors;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A stream with terms gives what a batch fit of each window gives. */
class TermsOnlineTest {
    private static final Instant START = Instant.parse("2024-01-01T00:00:00Z");
    private static final ReadOptions TERMS = ReadOptions.builder()
            .curve(List.of("heat"))
            .increasing(List.of("size"))
            .date(List.of("when"))
            .words(List.of("note"))
            .pair(List.of("when.hour:shop"))
            .build();

    /** One row an hour. */
    private static List<Row> demand(Loss loss, int count) {
        SplittableRandom random = new SplittableRandom(1);
        return IntStream.range(0, count)
                .mapToObj(i -> {
                    double heat = 40 * random.nextDouble();
                    int size = random.nextInt(9);
                    int shop = random.nextInt(3) + i / 400;
                    boolean sale = random.nextInt(4) == 0;
                    Row row = Row.named(Map.of(
                            "when",
                            START.plus(Duration.ofHours(i)),
                            "heat",
                            i % 13 == 5 ? Double.NaN : heat,
                            "size",
                            size,
                            "shop",
                            "shop " + shop,
                            "note",
                            (sale ? "big sale" : "plain day") + " in week " + i / 168));
                    double margin = Math.sin(heat / 6)
                            + 0.2 * size
                            + Math.cos(i % 24 / 4.0 + shop)
                            + (sale ? 1 : 0)
                            - 1
                            + 0.3 * random.nextGaussian();
                    return loss.toString().matches("logistic|multinomial")
                            ? row.withLabel(margin > 0 ? "high" : margin > -1 || loss == Loss.LOGISTIC ? "low" : "none")
                            : row.withTarget(loss == Loss.POISSON ? Math.floor(5 * Math.exp(margin)) : margin);
                })
                .toList();
    }

    @ParameterizedTest
    @CsvSource({"SQUARED, AUTO", "LOGISTIC, SVRG_SD", "POISSON, SAGA_SD", "MULTINOMIAL, AUTO", "HUBER, AUTO"})
    void eachVersionIsTheBatchFitOfItsWindowByTime(Loss loss, Solver solver) {
        List<Row> rows = demand(loss, 700);
        Settings.Builder settings = Settings.builder().loss(loss).solver(solver).l2(0.02);
        Replay replay = new Replay(new StreamDefinition(
                settings.build(),
                Window.last(Duration.ofDays(15)),
                RowChunks.ofStream(TERMS.toBuilder().time("when").build()),
                null));
        int single = solver == Solver.AUTO ? 4 : 0;
        replay.learn(rows.subList(0, single), 1);
        ModelVersion last = replay.learn(rows.subList(single, 700), 175).get(3);
        Model batch = Actors.fit(Pawl.dataset(rows.subList(340, 700), TERMS), settings);

        assertThat(last.firstRow()).isEqualTo(341);
        assertThat(last.model().features()).containsExactlyInAnyOrderElementsOf(batch.features());
        assertThat(last.model().objective())
                .isCloseTo(batch.objective(), withinPercentage(loss == Loss.HUBER ? 0.1 : 3e-4));
        assertThat(last.scoredRows()).isGreaterThan(500);
    }

    @Test
    void theOperatorTunesTermsAndSaysWhichItCannotHaveYet() {
        List<Row> rows = demand(Loss.SQUARED, 2300);
        Function<List<Row>, Model> learnt = some -> Actors.await(Source.from(some)
                        .via(PawlStreams.tune(
                                Settings.builder().standardizeLevels(false).build(), Window.all(), 0, TERMS))
                        .runWith(Sink.last(), Actors.SYSTEM))
                .model();
        Model model = learnt.apply(rows.subList(0, 2200));

        assertThat(learnt.apply(rows.subList(0, 1)).notices())
                .anyMatch(notice -> notice.contains("left out a term for now"));
        assertThat(rows.subList(2200, 2300).stream()
                        .mapToDouble(row -> Math.abs(model.predict(row).value()
                                - (Double) row.target().orElseThrow()))
                        .average()
                        .orElseThrow())
                .isLessThan(0.45);
    }

    @Test
    void whatAStreamCannotHonourIsRefused() {
        Settings settings = Settings.builder().l2(1).build();

        assertThatThrownBy(() -> PawlStreams.learn(settings, Window.last(Duration.ofDays(1))))
                .hasMessageContaining("time(");
        assertThatThrownBy(() -> PawlStreams.learn(
                        settings,
                        Window.all(),
                        ReadOptions.builder().terms(TermChoice.AUTO).build()))
                .hasMessageContaining("chooses no terms");
        assertThatThrownBy(() -> Actors.await(Source.from(demand(Loss.SQUARED, 9))
                        .via(PawlStreams.learn(
                                settings,
                                Window.all(),
                                ReadOptions.builder().curve(List.of("hat")).build()))
                        .run(Actors.SYSTEM)))
                .hasMessageContaining("'hat'");
    }
}
