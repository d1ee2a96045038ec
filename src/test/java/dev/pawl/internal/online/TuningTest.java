package dev.pawl.internal.online;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import akka.NotUsed;
import akka.stream.javadsl.Flow;
import akka.stream.javadsl.Sink;
import akka.stream.javadsl.Source;
import dev.pawl.PawlStreams;
import dev.pawl.api.Loss;
import dev.pawl.api.ModelVersion;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Row;
import dev.pawl.api.Settings;
import dev.pawl.api.Tuned;
import dev.pawl.api.Window;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.online.intake.RowIntake;
import dev.pawl.internal.online.intake.StreamDefinition;
import dev.pawl.testing.Actors;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

@Tag("thorough")
class TuningTest {
    private static final int BATCH = 100;

    /** Rows in odd units whose two effects turn by that angle with each row. */
    private static List<Row> turning(Loss loss, double turn, int count) {
        SplittableRandom random = new SplittableRandom(1);
        return IntStream.range(0, count)
                .mapToObj(i -> {
                    double a = random.nextGaussian();
                    double b = random.nextGaussian();
                    double margin = a * Math.cos(turn * i) + b * Math.sin(turn * i) + 0.2 * random.nextGaussian();
                    Row row = Row.named(Map.of("a", 1e6 + 300 * a, "b", 1e-4 * b, "kind", "k" + i / 700 % 3 + i % 2));
                    return switch (loss) {
                        case SQUARED, HUBER -> row.withTarget(1e5 * margin);
                        case LOGISTIC -> row.withLabel(margin > 0 ? "yes" : "no");
                        case MULTINOMIAL ->
                            row.withLabel(margin > 0.5 ? "high" : margin > -0.5 || i < 500 ? "middle" : "low");
                        case GAMMA -> row.withTarget(900 * Math.exp(margin));
                        default -> row.withTarget(Math.floor(3 * Math.exp(margin)));
                    };
                })
                .toList();
    }

    private static ModelVersion replay(List<Row> rows, Settings settings, Window window, StreamDefinition.Tune tune) {
        List<ModelVersion> versions =
                new Replay(new StreamDefinition(settings, window, Replay.COLUMNS, tune)).learn(rows, BATCH);
        return versions.get(versions.size() - 1);
    }

    private static double error(ModelVersion version) {
        return version.runningError().values().iterator().next();
    }

    @ParameterizedTest
    @EnumSource(Loss.class)
    void underEveryLossItForgetsADriftAndServesTheOptimumThatItNames(Loss loss) {
        List<Row> rows = turning(loss, 0.002, 2000);
        Settings settings = Settings.builder().loss(loss).build();

        ModelVersion last = replay(rows, settings, Window.all(), new StreamDefinition.Tune(0, false, false));

        Tuned tuned = last.tuned().orElseThrow();
        Settings named = settings.toBuilder().l2(tuned.l2()).build();
        assertThat(tuned.halfLife().orElseThrow()).isLessThanOrEqualTo(200);
        assertThat(error(last)).isLessThan(0.75 * error(replay(rows, named, Window.all(), null)));
        ModelVersion fixed =
                replay(rows, named, Window.all().withHalfLife(tuned.halfLife().orElseThrow()), null);
        assertThat(last.model().objective()).isCloseTo(fixed.model().objective(), withinPercentage(2e-4));
    }

    @Test
    void withoutDriftItRemembersAndWhatIsGivenStands() {
        List<Row> rows = turning(Loss.SQUARED, 0, 3000);
        Function<Flow<Row, ModelVersion, NotUsed>, Tuned> choice =
                flow -> Actors.await(Source.from(rows).via(flow).runWith(Sink.last(), Actors.SYSTEM))
                        .tuned()
                        .orElseThrow();

        Tuned free = choice.apply(PawlStreams.tune(Settings.builder().build(), Window.all(), 1));
        Tuned given = choice.apply(PawlStreams.tune(
                Settings.builder().l2(0.7).build(), Window.last(900).withHalfLife(33)));

        assertThat(free.halfLife().orElse(1e9)).isGreaterThanOrEqualTo(800);
        assertThat(free.l1()).isBetween(1e-3, 1e4);
        assertThat(free.l2()).isZero();
        assertThat(given).isEqualTo(new Tuned(0, 0.7, OptionalDouble.of(33)));
    }

    @ParameterizedTest
    @CsvSource({"1e9, 1, 400", "1e150, 1, 400", "1e6, 1e100, 400", "1e150, 1, 3"})
    void withinAWindowOfAnOutliersLeavingItIsForgotten(double a, double target, int place) {
        List<Row> rows = new ArrayList<>(turning(Loss.SQUARED, 0, place / 100 * 100 + 700));
        rows.set(place, Row.named(Map.of("a", a, "b", 0, "kind", "k00")).withTarget(target));
        ModelVersion last =
                replay(rows, Settings.builder().build(), Window.last(300), new StreamDefinition.Tune(0, false, false));
        assertThat(last.tuned().orElseThrow().l2()).isLessThan(0.05);
        assertThat(last.model().coefficients()[last.model().features().indexOf("a")])
                .isCloseTo(1e5 / 300, withinPercentage(8));
    }

    /** Three columns of 2,000 levels each, whose effects have that deviation and are drawn anew every so many rows. */
    private static List<Row> identifiers(double deviation, int lasting, int count) {
        SplittableRandom random = new SplittableRandom(2);
        return IntStream.range(0, count)
                .mapToObj(i -> {
                    Map<String, Object> cells = new HashMap<>();
                    double target = random.nextGaussian();
                    for (int column = 0; column < 3; column++) {
                        int level = (int) (2000 * Math.pow(random.nextDouble(), 3));
                        cells.put("c" + column, "v" + level);
                        long era = (i + (long) level * 7919) / lasting;
                        target +=
                                deviation * new SplittableRandom(era * 1_000_003 + 3L * level + column).nextGaussian();
                    }
                    return Row.named(cells).withTarget(1e6 + 1e3 * target);
                })
                .toList();
    }

    private static Tuned choiceFor(List<Row> rows, int batch) {
        StreamDefinition goal = new StreamDefinition(
                Settings.builder().standardizeLevels(false).build(),
                Window.last(30_000),
                Replay.COLUMNS,
                new StreamDefinition.Tune(0, false, false));
        List<ModelVersion> versions = new Replay(goal).learn(rows, batch);
        return versions.get(versions.size() - 1).tuned().orElseThrow();
    }

    /** The best ridge is that of the prior: the noise's variance over the effects', for each row. */
    @ParameterizedTest
    @CsvSource({"0.2, 2000", "2, 40000"})
    void aWideWindowGetsTheRidgeOfItsEffectsAndNoHalfLife(double deviation, int batch) {
        Tuned tuned = choiceFor(identifiers(deviation, Integer.MAX_VALUE, 40_000), batch);

        assertThat(tuned.halfLife()).isEmpty();
        assertThat(tuned.l2() * 30_000 * deviation * deviation).isBetween(0.4, 2.5);
    }

    @Test
    void aWideWindowThatDriftsGetsAHalfLife() {
        assertThat(choiceFor(identifiers(1, 6000, 40_000), 1000).halfLife().orElseThrow())
                .isBetween(200.0, 3000.0);
    }

    @Test
    void aLongNarrowWindowGetsAHalfLifeToSuitIt() {
        SplittableRandom random = new SplittableRandom(3);
        List<Row> rows = IntStream.range(0, 400_000)
                .mapToObj(i -> random.doubles(40, -1, 1).toArray())
                .map(Row::of)
                .collect(Collectors.toList());
        IntStream.range(0, rows.size())
                .forEach(i -> rows.set(
                        i, rows.get(i).withTarget(rows.get(i).values()[0] * i * 3e-7 + random.nextGaussian())));
        List<ModelVersion> versions = new Replay(new StreamDefinition(
                        Settings.builder().l2(1e-6).build(),
                        Window.all(),
                        Replay.COLUMNS,
                        new StreamDefinition.Tune(0, false, true)))
                .learn(rows, 10_000);

        assertThat(versions.get(versions.size() - 1)
                        .tuned()
                        .orElseThrow()
                        .halfLife()
                        .orElseThrow())
                .isGreaterThan(12_800);
    }

    @Test
    void aTunerWorksOffTheSharedThreadsAndEndsWithItsStream() {
        StreamDefinition goal = new StreamDefinition(
                Settings.builder().build(),
                Window.all(),
                ReadOptions.builder().target("(target)").build(),
                new StreamDefinition.Tune(0, false, false));
        List<String> threads = new ArrayList<>();
        Learner learner = new Learner(new Engine(Actors.SYSTEM), goal, null, new Learning.Observer() {
            @Override
            public boolean servesOnlySoundModels() {
                threads.add(Thread.currentThread().getName());
                return false;
            }
        });
        learner.cancel();
        assertThat(Actors.await(learner.learn(List.copyOf(new RowIntake(goal).take(turning(Loss.SQUARED, 0, 500)))))
                        .problem())
                .isInstanceOf(CancellationException.class);
        assertThat(threads).singleElement().asString().contains("tuner-dispatcher");
    }
}
