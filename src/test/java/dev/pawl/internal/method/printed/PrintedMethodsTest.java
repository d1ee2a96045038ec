package dev.pawl.internal.method.printed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.pawl.api.Loss;
import dev.pawl.api.Model;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.internal.shard.printed.PrintedEpoch;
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
import org.junit.jupiter.params.provider.EnumSource;

class PrintedMethodsTest {
    private static final int ROWS = 20;
    private static final int WIDTH = 5;
    private static final int EPOCHS = 5;
    private static final Sample SAMPLE = Sample.dense(7, ROWS, WIDTH, Loss.SQUARED);

    /** Epochs of 1, 2, 3 … steps show every single step, and five epochs show what each hands to the next. */
    @ParameterizedTest
    @EnumSource(
            value = Solver.class,
            mode = EnumSource.Mode.EXCLUDE,
            names = {"AUTO", "GRAM", "NEWTON"})
    void eachMatchesItsPseudocodeStepForStep(Solver solver) {
        boolean decreases = solver == Solver.SVRG_SD || solver == Solver.SAGA_SD;
        boolean smoothOnly = solver == Solver.SVRG_I || solver == Solver.SVRG_II;
        for (double[] penalty :
                smoothOnly ? new double[][] {{0, 1e-2}} : new double[][] {{0, 1e-2}, {0.05, 0}, {0.05, 1e-6}}) {
            for (int steps : new int[] {1, 2, 3, 4, 5, 6, 2 * ROWS, 5 * ROWS}) {
                for (double fraction : decreases ? new double[] {1, 0.3} : new double[] {0}) {
                    Settings.Builder builder =
                            printed(solver).l1(penalty[0]).l2(penalty[1]).epochLength((double) steps / ROWS);
                    Settings settings = (decreases ? builder.decreaseFraction(fraction) : builder).build();
                    List<double[]> actual = snapshots(settings);
                    List<double[]> expected = new Pseudocode(SAMPLE, settings, steps, EPOCHS).run();
                    IntStream.range(0, EPOCHS).forEach(s -> assertThat(actual.get(s))
                            .as("epoch %d of %d steps", s, steps)
                            .containsExactly(expected.get(s), within(1e-10)));
                }
            }
        }
    }

    @Test
    void withoutThetaAndMomentumSvrgSdIsProxSvrg() {
        List<double[]> plain =
                snapshots(printed(Solver.PROX_SVRG).l1(0.05).l2(0.01).build());
        List<double[]> degenerate = snapshots(printed(Solver.SVRG_SD)
                .l1(0.05)
                .l2(0.01)
                .sigma(1)
                .decreaseFraction(0)
                .build());
        assertThat(degenerate).hasSizeGreaterThan(EPOCHS).containsExactlyElementsOf(plain);
    }

    @ParameterizedTest
    @EnumSource(
            value = Solver.class,
            mode = EnumSource.Mode.EXCLUDE,
            names = {"AUTO", "GRAM", "NEWTON"})
    void eachCertifiesAWeightedLogisticFitAtItsDefaultStep(Solver solver) {
        Sample sample = Sample.random(new Random(2), 1500, 6, 0.7, Loss.LOGISTIC, true, true);
        Settings.Builder settings = Settings.builder()
                .loss(Loss.LOGISTIC)
                .l2(0.01)
                .solver(solver)
                .paper(true)
                .tol(1e-9);
        Model model = Actors.fit(sample.dataset(), settings);
        assertThat(model.converged()).isTrue();
        assertThat(sample.objective(settings.build(), model)).isCloseTo(sample.minimum(settings.build()), within(1e-9));
    }

    private static Settings.Builder printed(Solver solver) {
        return Settings.builder()
                .solver(solver)
                .paper(true)
                .intercept(false)
                .standardize(false)
                .step(1.0 / 3)
                .tol(0)
                .maxPasses(60)
                .seed(11);
    }

    private static List<double[]> snapshots(Settings settings) {
        List<double[]> snapshots = new ArrayList<>();
        Inline.solve(SAMPLE.dataset(), settings, result -> {
            if (result instanceof PrintedEpoch.Outcome outcome) {
                snapshots.add(Arrays.copyOf(outcome.snapshot(), WIDTH));
            }
        });
        return snapshots;
    }
}
