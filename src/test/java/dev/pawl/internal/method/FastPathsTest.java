package dev.pawl.internal.method;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.pawl.Pawl;
import dev.pawl.api.Dataset;
import dev.pawl.api.Loss;
import dev.pawl.api.Model;
import dev.pawl.api.Row;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.testing.Actors;
import dev.pawl.testing.Sample;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each way that a shape of data is given for speed reaches the optimum that another method certifies. */
class FastPathsTest {
    /** Rows of a few rare columns each, with two frequent ones, in odd units and with weights. */
    private static Dataset veryWide(Loss loss) {
        Random random = new Random(1);
        return Pawl.dataset(IntStream.range(0, 400)
                .mapToObj(i -> {
                    int[] columns = IntStream.concat(IntStream.of(0, 1), random.ints(12, 2, 9000))
                            .distinct()
                            .toArray();
                    double[] values = random.doubles(columns.length).toArray();
                    double margin = values[0] - values[2] + 0.3 * random.nextGaussian();
                    values[0] = 50 + 30 * values[0];
                    return Row.sparse(columns, values)
                            .withTarget(loss == Loss.SQUARED ? 7 + margin : Math.signum(margin))
                            .withWeight(1 + i % 3);
                })
                .toList());
    }

    @ParameterizedTest
    @CsvSource({
        "SVRG_SD, SQUARED, 0, 0.1, true, 1",
        "SAGA_SD, SQUARED, 0, 1e-3, false, 3",
        "SVRG_SD, LOGISTIC, 0, 1e-3, false, 2",
        "SAGA_SD, LOGISTIC, 0, 1, true, 1",
        "SVRG_SD, SQUARED, 0.04, 0, true, 1",
        "SAGA_SD, LOGISTIC, 1e-3, 1e-4, false, 2"
    })
    void theStochasticMethodsCertifyVeryWideRows(
            Solver solver, Loss loss, double l1, double l2, boolean standardize, int workers) {
        Dataset data = veryWide(loss);
        Settings.Builder settings = Settings.builder().loss(loss).l1(l1).l2(l2).standardize(standardize);
        double least = Actors.fit(data, settings.build().toBuilder().tol(1e-11)).objective();

        Model model = Actors.fit(data, settings.solver(solver).workers(workers));

        assertThat(model.converged()).isTrue();
        assertThat(model.solver()).isEqualTo(solver);
        assertThat(model.objective() - least)
                .isBetween(-1e-10 * least, model.gap().orElseThrow() + 1e-13);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aSampledHessianReachesTheOptimumEvenWhereFewRowsCarryTheWeight(boolean skewed) {
        Sample sample = Sample.dense(2, 13_000, 400, Loss.SQUARED);
        IntStream.range(0, skewed ? 300 : 0).forEach(k -> sample.weights()[43 * k] = 1e5);
        Settings.Builder settings = Settings.builder().l1(1e-3).l2(1e-4).tol(1e-9);
        Dataset data = sample.dataset();

        Model model = Actors.fit(data, settings);

        assertThat(model.converged()).isTrue();
        assertThat(model.passes()).isBetween(5.0, 30.0);
        assertThat(model.objective()).isCloseTo(sample.objective(settings.build(), model), withinPercentage(1e-9));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 20})
    void runsOfNeighboursCostNoPassesWhetherOrNotNeighboursAreAlike(int repeats) {
        Sample distinct = Sample.dense(3, 40_000 / repeats, 16, Loss.LOGISTIC);
        List<Row> rows = distinct.asRows().stream()
                .flatMap(row -> Collections.nCopies(repeats, row).stream())
                .toList();
        Settings.Builder settings =
                Settings.builder().loss(Loss.LOGISTIC).l2(1e-4).workers(1);
        double least = Actors.fit(distinct.dataset(), settings).objective();

        Model model = Actors.fit(Pawl.dataset(rows), settings.solver(Solver.SVRG_SD));

        assertThat(model.passes()).isLessThan(16);
        assertThat(model.objective()).isCloseTo(least, withinPercentage(2e-4));
    }

    @Test
    void aSlightFitOnOneThreadIsTheFitOfTheActors() {
        Dataset data = Sample.dense(4, 500, 6, Loss.SQUARED).dataset();

        Model slight = Actors.fit(data, Settings.builder().l1(0.01));

        assertThat(slight.coefficients())
                .containsExactly(
                        Actors.fit(data, Settings.builder().l1(0.01).workers(2)).coefficients(), within(1e-10));
    }
}
