package dev.pawl.internal.problem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.pawl.Pawl;
import dev.pawl.api.CvSettings;
import dev.pawl.api.Dataset;
import dev.pawl.api.Loss;
import dev.pawl.api.Model;
import dev.pawl.api.PathPoint;
import dev.pawl.api.Row;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.internal.data.MomentSums;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.fit.Fitting;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.method.Algorithm;
import dev.pawl.internal.method.Tuning;
import dev.pawl.internal.plan.Job;
import dev.pawl.internal.plan.Plan;
import dev.pawl.testing.Actors;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Under every loss, with offsets, factors and bounds, each method converges, and every gap on the way is true. */
@Tag("thorough")
class FamilyCertificateTest {
    @ParameterizedTest
    @EnumSource(Loss.class)
    void everyGapBoundsTheExcessOverAnIndependentOptimum(Loss loss) {
        for (int seed = 0; seed < Integer.getInteger("pawl.test.sweep", 12); seed++) {
            assertTrueGaps(new PlainFamily(loss, seed), seed);
        }
    }

    @ParameterizedTest
    @EnumSource(Loss.class)
    void soDoesEveryGapOfSweepsOverLevels(Loss loss) {
        for (int seed = 0; seed < Integer.getInteger("pawl.test.sweep", 6); seed++) {
            PlainFamily family = new PlainFamily(loss, seed, 4, 50, 130);
            Rows rows = LoadedData.of(family.dataset()).numeric();
            Columns columns = new Columns(MomentSums.of(rows.slices(), new double[rows.width() + 1]));
            assertThat(Plan.ofFit(
                                    Job.of(columns, 1, Job.Start.COLD, null, 1),
                                    family.settings.solver(Solver.SVRG_SD).build(),
                                    new Tuning(4, 1, 8, 2048))
                            .algorithm())
                    .isEqualTo(Algorithm.SWEEPS);
            assertTrueGaps(family, seed);
        }
    }

    private static void assertTrueGaps(PlainFamily family, int seed) {
        double least = family.minimum();
        Dataset data = family.dataset();
        for (Solver solver : List.of(Solver.AUTO, Solver.SVRG_SD, Solver.SAGA_SD)) {
            Fitting fit = (Fitting)
                    Pawl.fit(Actors.SYSTEM, data, family.settings.solver(solver).build());
            Model model = Actors.await(fit.model());
            String which = solver + " at seed " + seed + ": " + model + " " + model.gap();
            assertThat(model.converged()).as(which).isTrue();
            assertThat(family.objective(model))
                    .as(which)
                    .isCloseTo(model.objective(), within(1e-11))
                    .isCloseTo(least, within(1.1e-6 * least));
            assertThat(fit.running().trace().soFar())
                    .as(which)
                    .allMatch(epoch -> epoch.objective() - least <= epoch.gap().orElseThrow() + 1e-12);
        }
    }

    @ParameterizedTest
    @EnumSource(Loss.class)
    void everyPointOfAPathIsCertifiedAndAllWalksAgree(Loss loss) {
        for (int seed : new int[] {0, 2, 3, 4}) {
            assertWalksAgree(new PlainFamily(loss, seed), seed);
        }
    }

    @ParameterizedTest
    @EnumSource(names = "MULTINOMIAL", mode = EnumSource.Mode.EXCLUDE)
    void soDoSweepsWithTheFoldsInTheLanes(Loss loss) {
        for (int seed : new int[] {0, 2}) {
            assertWalksAgree(new PlainFamily(loss, seed, 4, 50, 130), seed);
        }
    }

    private static void assertWalksAgree(PlainFamily family, int seed) {
        CvSettings cv =
                CvSettings.defaults().withFolds(3).withPoints(5).withDepth(0.1).withL1Ratio(seed == 0 ? 1 : 0.5);
        List<List<PathPoint>> paths = Stream.of(Solver.AUTO, Solver.SVRG_SD)
                .map(solver -> Actors.await(Pawl.crossValidate(
                                        Actors.SYSTEM,
                                        family.dataset(),
                                        family.settings
                                                .l1(0)
                                                .l2(0)
                                                .tol(1e-9)
                                                .solver(solver)
                                                .build(),
                                        cv)
                                .result())
                        .path())
                .toList();
        for (int k = 0; k < 5; k++) {
            PathPoint point = paths.get(0).get(k);
            assertThat(point.converged() && paths.get(1).get(k).converged())
                    .as("seed " + seed + paths)
                    .isTrue();
            assertThat(point.objective()).isCloseTo(paths.get(1).get(k).objective(), within(1e-6 * point.objective()));
            assertThat(point.error()).isCloseTo(paths.get(1).get(k).error(), within(3e-3 * point.error()));
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"POISSON", "GAMMA", "TWEEDIE", "HUBER"})
    void theTargetsUnitChangesNoDefaultFit(Loss loss) {
        List<double[]> predictions = new ArrayList<>();
        for (double unit : new double[] {1, 1e-9, 1e9}) {
            Random random = new Random(3);
            Dataset data = Pawl.dataset(IntStream.range(0, 400)
                    .mapToObj(i -> {
                        double[] x = random.doubles(3).map(u -> -Math.log(u)).toArray();
                        return Row.of(1e6 * x[0], 1e-6 * x[1], 1e9 + x[2])
                                .withTarget(unit * Math.exp(x[0] - x[1] / 2 + random.nextGaussian() / 3));
                    })
                    .toList());
            Settings.Builder settings = Settings.builder().loss(loss);
            List<Model> models = List.of(
                    Actors.await(Pawl.crossValidate(Actors.SYSTEM, data, settings.build(), CvSettings.defaults())
                                    .result())
                            .model(),
                    Actors.fit(data, settings),
                    Actors.fit(data, settings.solver(Solver.SVRG_SD)));
            assertThat(models).as("unit " + unit).allMatch(Model::converged);
            predictions.add(models.stream()
                    .mapToDouble(model -> model.predict(Row.of(2e6, 1e-6, 1e9)).value() / unit)
                    .toArray());
        }
        assertThat(predictions)
                .allSatisfy(found -> assertThat(found).containsExactly(predictions.get(0), within(0.01)));
    }
}
