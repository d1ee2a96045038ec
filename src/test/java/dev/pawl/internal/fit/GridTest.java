package dev.pawl.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.Behaviors;
import akka.stream.javadsl.Sink;
import akka.stream.javadsl.Source;
import com.typesafe.config.ConfigFactory;
import dev.pawl.Pawl;
import dev.pawl.PawlStreams;
import dev.pawl.api.CvSettings;
import dev.pawl.api.Loss;
import dev.pawl.api.Model;
import dev.pawl.api.PathPoint;
import dev.pawl.api.Row;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.api.StopReason;
import dev.pawl.api.Window;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.fit.GridProblem.Option;
import dev.pawl.internal.fit.GridProblem.Shape;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.method.Algorithm;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.method.direct.NewtonFit;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.testing.Actors;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Every loss on every shape of rows with every option reaches an independent optimum, by the algorithm that is meant
 * for it: in one process, and where the rows can only be seen through passes, as on a cluster.
 */
@Tag("thorough")
class GridTest {
    /** With small matrices, small problems are wide. */
    private static final ActorSystem<Void> SYSTEM = ActorSystem.create(
            Behaviors.empty(),
            "grid",
            ConfigFactory.parseString("pawl.engine.gram-columns = 256").withFallback(ConfigFactory.load()));

    private static final Engine ENGINE = new Engine(SYSTEM);

    @AfterAll
    static void stop() {
        SYSTEM.terminate();
    }

    static Stream<Arguments> grid() {
        return Arrays.stream(Loss.values())
                .flatMap(loss -> Arrays.stream(Shape.values()).flatMap(shape -> Arrays.stream(Option.values())
                        .filter(option -> option != Option.OFFSET || loss != Loss.MULTINOMIAL)
                        .map(option -> Arguments.of(loss, shape, option))));
    }

    /** A third of the grid, which still has every pair of a loss, a shape and an option; or on request all of it. */
    static Stream<Arguments> pairs() {
        return grid().filter(cell -> Boolean.getBoolean("pawl.test.long")
                || Arrays.stream(cell.get())
                                        .mapToInt(part -> ((Enum<?>) part).ordinal())
                                        .sum()
                                % 3
                        == 0);
    }

    private static Algorithm expected(Shape shape, boolean kernel, boolean l1, boolean local) {
        if (shape == Shape.TALL) {
            return Algorithm.GRAM;
        } else if (!local) {
            return l1 ? Algorithm.WORKING_SET_GRAM : Algorithm.CONJUGATE_GRADIENTS;
        }
        return shape == Shape.WIDE && !l1 && kernel ? Algorithm.KERNEL : Algorithm.COORDINATE_DESCENT;
    }

    @ParameterizedTest
    @MethodSource("grid")
    void aFitReachesTheOptimumColdAndWarm(Loss loss, Shape shape, Option option) {
        GridProblem problem = new GridProblem(loss, shape, option);
        LoadedData data = LoadedData.of(Pawl.dataset(problem.rows()));
        double strength = shape == Shape.CODED ? 3e-3 : 0.2;
        HeadStart warm = HeadStart.NONE;
        for (double l1 : new double[] {0, strength, 0}) {
            double l2 = l1 > 0 ? 0 : warm.model() == null ? 5 * strength : 2 * strength;
            Settings settings = problem.settings()
                    .l1(l1)
                    .l2(l2)
                    .solver(NewtonFit.name(Losses.of(problem.settings().build())))
                    .build();
            double least = problem.minimum(l1, l2);
            for (HeadStart start : l1 > 0 ? List.of(HeadStart.NONE, warm) : List.of(warm)) {
                Solution found = Actors.await(
                        Fitting.start(ENGINE, data, settings, start).running().solution());
                // A ridge on more rows than columns needs no copy of them.
                boolean copied = shape != Shape.CODED || l1 > 0 || loss == Loss.MULTINOMIAL;
                assertThat(found.algorithm()).isEqualTo(expected(shape, !problem.isNonnegative(), l1 > 0, copied));
                assertThat(found.reason()).isEqualTo(StopReason.CONVERGED);
                assertThat(found.objective() - least)
                        .as("l1 " + l1)
                        .isBetween(-1e-7 * least, found.gap().orElseThrow() + 1e-12);
                warm = new HeadStart(found.linear(), null);
            }
        }
    }

    @ParameterizedTest
    @MethodSource("pairs")
    void aPathHasTheOptimumAndTheErrorOfEachFold(Loss loss, Shape shape, Option option) {
        GridProblem problem = new GridProblem(loss, shape, option);
        LoadedData data = LoadedData.of(Pawl.dataset(problem.rows()));
        for (double ratio : new double[] {0, 0.5}) {
            CvSettings cv = CvSettings.defaults()
                    .withFolds(2)
                    .withTimeOrdered(true)
                    .withPoints(4)
                    .withDepth(0.1)
                    .withL1Ratio(ratio);
            for (boolean local : new boolean[] {true, false}) {
                // On levels, half the paths are swept.
                boolean sweeps = shape == Shape.CODED
                        && (loss.ordinal() + option.ordinal() + 2 * ratio + (local ? 1 : 0)) % 2 == 0;
                Settings.Builder settings = problem.settings().tol(1e-7);
                settings.solver(sweeps ? Solver.SVRG_SD : NewtonFit.name(Losses.of(settings.build())));
                CvSite site = new LocalSite(ENGINE, data, settings.build(), cv);
                ChosenPenalty chosen = (ChosenPenalty)
                        Actors.await(new CrossValidator(local ? site : throughPasses(site), cv).result());
                assertThat(chosen.pathAlgorithm())
                        .isEqualTo(
                                sweeps
                                        ? Algorithm.SWEEPS
                                        : local && loss == Loss.MULTINOMIAL && shape == Shape.TALL
                                                ? Algorithm.COORDINATE_DESCENT
                                                : expected(shape, true, ratio > 0, local));
                assertThat(chosen.path()).as(chosen.pathAlgorithm().toString()).allMatch(PathPoint::converged);
                PathPoint last = chosen.path().get(3);
                double least = problem.minimum(last.l1(), last.l2());
                assertThat(last.objective() - least)
                        .as(chosen.pathAlgorithm().toString())
                        .isBetween(-1e-7 * least, last.gap() + 1e-12);
                assertThat(last.error() / chosen.model().function().errorPerLoss())
                        .as(chosen.pathAlgorithm().toString())
                        .isCloseTo(problem.heldOutLoss(last.l1(), last.l2()), within(2e-3 * last.error()));
            }
        }
    }

    @ParameterizedTest
    @MethodSource("pairs")
    void aPointBetweenKnotsIsWithinItsGapAndHasTheErrorOfTheOptimum(Loss loss, Shape shape, Option option) {
        GridProblem problem = new GridProblem(loss, shape, option);
        boolean sweeps = shape == Shape.CODED && loss.ordinal() % 2 == 0;
        Settings.Builder settings = problem.settings();
        settings.solver(sweeps ? Solver.SVRG_SD : NewtonFit.name(Losses.of(settings.build())));
        CvSettings cv = CvSettings.defaults()
                .withFolds(2)
                .withTimeOrdered(true)
                .withPoints(120)
                .withDepth(0.4)
                .withL1Ratio(0.9);
        CvSite site = new LocalSite(ENGINE, LoadedData.of(Pawl.dataset(problem.rows())), settings.build(), cv);
        ChosenPenalty chosen = (ChosenPenalty)
                Actors.await(new CrossValidator(option.ordinal() % 2 == 0 ? site : throughPasses(site), cv).result());
        List<PathPoint> path = chosen.path();

        assertThat(path).hasSize(120).allMatch(point -> point.converged() && point.gap() <= 1e-3 * point.objective());
        List<PathPoint> mixes = IntStream.range(60, 119)
                .filter(k -> isOnAChord(path.get(k - 1), path.get(k), path.get(k + 1)))
                .mapToObj(path::get)
                .toList();
        assertThat(mixes.size())
                .isGreaterThanOrEqualTo(chosen.pathAlgorithm() == Algorithm.GRAM && loss != Loss.MULTINOMIAL ? 0 : 20);
        PathPoint point = mixes.isEmpty() ? path.get(90) : mixes.get(mixes.size() / 2);
        double least = problem.minimum(point.l1(), point.l2());
        assertThat(point.objective() - least).isBetween(-1e-7 * least, point.gap() + 1e-12);
        assertThat(point.error() / chosen.model().function().errorPerLoss())
                .isCloseTo(problem.heldOutLoss(point.l1(), point.l2()), within(5e-3 * point.error()));
    }

    /** Between two knots the lower bounds lie on a straight line. */
    private static boolean isOnAChord(PathPoint before, PathPoint point, PathPoint after) {
        double share = (before.l1() - point.l1()) / (before.l1() - after.l1());
        double chord = (1 - share) * (before.objective() - before.gap()) + share * (after.objective() - after.gap());
        return Math.abs(point.objective() - point.gap() - chord) < 1e-13 * chord;
    }

    private static CvSite throughPasses(CvSite site) {
        return (CvSite) Proxy.newProxyInstance(
                CvSite.class.getClassLoader(),
                new Class<?>[] {CvSite.class},
                (proxy, method, arguments) -> method.getName().equals("local") ? null : method.invoke(site, arguments));
    }

    @ParameterizedTest
    @EnumSource(Loss.class)
    void aWideStreamEndsAtTheOptimumOfItsWindow(Loss loss) {
        GridProblem problem = new GridProblem(loss, Shape.WIDE, Option.FACTORS);
        for (double l1 : new double[] {0, 0.1}) {
            Settings settings = problem.settings().l1(l1).l2(0.2).build();
            // The first rows leave the window again, so the last refit is warm.
            List<Row> rows = Stream.concat(problem.rows().stream().limit(30), problem.rows().stream())
                    .toList();
            Model last = Actors.await(Source.from(rows)
                            .throttle(15, Duration.ofMillis(50))
                            .via(PawlStreams.learn(settings, Window.last(Shape.WIDE.rows)))
                            .runWith(Sink.last(), Actors.SYSTEM))
                    .model();
            assertThat(last.converged()).isTrue();
            assertThat(last.objective() - problem.minimum(l1, 0.2))
                    .isBetween(-1e-9, last.gap().orElseThrow() + 1e-12);
        }
    }
}
