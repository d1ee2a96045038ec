package dev.pawl.internal.method.stochastic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.pawl.api.Loss;
import dev.pawl.api.Model;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.api.StopReason;
import dev.pawl.internal.data.gram.Gram;
import dev.pawl.internal.method.Solution;
import dev.pawl.testing.Actors;
import dev.pawl.testing.Inline;
import dev.pawl.testing.Sample;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a sample's Hessian earns on tall tables, and that a misleading sample costs only passes. */
class SampledNewtonTest {
    private static final int ROWS = 20_000;
    private static final int WIDTH = 15;

    /** Nearly collinear columns in odd units, and last one that only the first few rows have. */
    private static Sample table(Loss loss, double shift, int rare) {
        Random random = new Random(3);
        Sample sample = new Sample(new double[ROWS][WIDTH], new double[ROWS], new double[ROWS]);
        for (int i = 0; i < ROWS; i++) {
            double common = random.nextGaussian();
            double margin = shift + common + (i < rare ? 2 : 0);
            for (int j = 0; j < WIDTH - 1; j++) {
                double own = random.nextGaussian();
                sample.rows()[i][j] = (common + 0.01 * own) * Math.pow(10, j % 7 - 3);
                margin += (j % 7 - 3) * 0.2 * own;
            }
            sample.rows()[i][WIDTH - 1] = i < rare ? 1 : 0;
            sample.targets()[i] = loss == Loss.LOGISTIC
                    ? Math.signum(1 / (1 + Math.exp(-margin)) - random.nextDouble())
                    : loss == Loss.POISSON
                            ? Math.floor(2 * Math.exp(margin) * random.nextDouble())
                            : margin + random.nextGaussian();
            sample.weights()[i] = 1 + i % 3;
        }
        return sample;
    }

    private static Solution solve(Sample sample, Settings.Builder settings) {
        Solution found = Inline.solve(sample.dataset(), settings.build(), result -> {});
        assertThat(found.reason()).isEqualTo(StopReason.CONVERGED);
        return found;
    }

    @ParameterizedTest
    @CsvSource({
        "SVRG_SD, SQUARED, 0, 0, 200, 0.9",
        "SAGA_SD, SQUARED, 1e-5, 0, 200, 0.7",
        "SVRG_SD, LOGISTIC, 1e-5, 0, 200, 0.7",
        "SAGA_SD, LOGISTIC, 0, 0, 200, 0.7",
        "SVRG_SD, LOGISTIC, 0, -8, 200, 1.3",
        "SVRG_SD, POISSON, 0, 0, 200, 1.3",
        "SVRG_SD, SQUARED, 0, 0, 1, 1.3"
    })
    void collinearColumnsAreCertifiedInFewerPasses(
            Solver solver, Loss loss, double l1, double shift, int rare, double share) {
        Sample sample = table(loss, shift, rare);
        Settings.Builder settings =
                Settings.builder().loss(loss).l1(l1).l2(1e-6).workers(1);
        double least = solve(sample, settings.build().toBuilder().tol(1e-12)).objective();

        Solution found = solve(sample, settings.solver(solver));

        assertThat(found.objective() - least).isBetween(-1e-12, found.gap().orElseThrow() + 1e-13);
        // A run that asks for a rank-r factor takes no samples.
        assertThat(found.passes())
                .isLessThan(share * solve(sample, settings.energy(0.995)).passes());
    }

    @Test
    void aWorkerWhoseRowsHaveNoWeightSpoilsNothing() {
        Sample sample = table(Loss.SQUARED, 0, 20);
        Arrays.fill(sample.weights(), 100, ROWS, 0);
        Settings.Builder settings = Settings.builder().l2(0.1);

        Model model =
                Actors.fit(sample.dataset(), settings.solver(Solver.SVRG_SD).workers(2));

        assertThat(model.converged()).isTrue();
        assertThat(model.objective())
                .isCloseTo(solve(sample, settings.solver(Solver.GRAM)).objective(), withinPercentage(1e-3));
    }

    @Test
    void theSamplesAreUnbiasedThoughTheyFavourRareColumns() {
        Sample sample = table(Loss.SQUARED, 0, 200);
        List<Gram> samples = new ArrayList<>();
        for (int seed = 0; seed < 10; seed++) {
            Settings settings = Settings.builder()
                    .l2(1e-6)
                    .solver(Solver.SVRG_SD)
                    .seed(seed)
                    .build();
            Inline.solve(sample.dataset(), settings, result -> {
                if (result instanceof Gram gram) {
                    samples.add(gram);
                }
            });
        }
        Gram sum = samples.stream().reduce(Gram::plus).orElseThrow();
        for (int j : new int[] {0, WIDTH - 1}) {
            double exact = IntStream.range(0, ROWS)
                    .mapToDouble(i -> sample.weights()[i] * sample.rows()[i][j] * sample.rows()[i][j])
                    .sum();
            assertThat(sum.at(j, j) / samples.size()).isCloseTo(exact, withinPercentage(5));
        }
    }
}
