package dev.pawl.internal.problem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.pawl.api.Loss;
import dev.pawl.api.Model;
import dev.pawl.api.Settings;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.kernel.Netlib;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.certificate.SufficientStatistics;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.LossTable;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.pass.Evaluate;
import dev.pawl.testing.Actors;
import dev.pawl.testing.Sample;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ThetaTest {
    private static final int WIDTH = 6;

    @Property(tries = 200, seed = "1")
    void thetaIsTheMinimumAlongTheLineAndDecreasesSufficiently(@ForAll long seed) {
        Random random = new Random(seed);
        Setting setting =
                new Setting(seed, Settings.builder().l1(0.3 * random.nextInt(2)).l2(0.2 * random.nextInt(2)));
        double[] x = random.doubles(WIDTH + 1, -1, 1).toArray();
        double stiffness = random.nextDouble();
        double theta = setting.around(random.doubles(WIDTH + 1, -1, 1).toArray(), setting.whole)
                .at(x, stiffness, setting.problem.penalty());
        DoubleUnaryOperator cost = t -> setting.objective(Vectors.times(t, x)) + stiffness * (1 - t) * (1 - t) / 2;
        double low = -50;
        double high = 50;
        while (high - low > 1e-9) {
            double third = (high - low) / 3;
            boolean left = cost.applyAsDouble(low + third) < cost.applyAsDouble(high - third);
            low += left ? 0 : third;
            high -= left ? third : 0;
        }
        assertThat(theta).isCloseTo(low, within(1e-6));
        // The paper's Property 1.
        assertThat(setting.objective(Vectors.times(theta, x)))
                .isLessThanOrEqualTo(setting.objective(x) - stiffness * (1 - theta) * (1 - theta) / 2 + 1e-12);
    }

    @Test
    void aLowRankFactorLeavesThetaAtOneAtTheOptimum() {
        Setting setting = new Setting(3, Settings.builder().l2(0.01).tol(1e-15));
        Model best = Actors.fit(setting.sample.dataset(), setting.settings.toBuilder());
        double[] optimum = setting.problem.toPoint(new LinearModel(best.coefficients(), best.intercept()));
        GramFactor poor = setting.whole.truncated(2.5);
        assertThat(poor.rank()).isBetween(1, 3);
        assertThat(setting.around(optimum, poor).at(optimum, 0, setting.problem.penalty()))
                .isCloseTo(1, within(1e-9));
    }

    @Test
    void aSketchOfFullRankIsTheGramMatrix() {
        GramFactor whole = new Setting(4, Settings.builder()).whole;
        Random random = new Random(4);
        double[][] probes = Stream.generate(
                        () -> random.doubles(WIDTH + 1, -1, 1).toArray())
                .limit(WIDTH + 1)
                .toArray(double[][]::new);
        double[][] images = new double[WIDTH + 1][WIDTH + 1];
        IntStream.rangeClosed(0, WIDTH).forEach(k -> Netlib.multiply(whole.matrix(), probes[k], images[k]));
        double[] v = random.doubles(WIDTH + 1).toArray();
        assertThat(GramFactor.sketched(probes, images).truncated(1e9).curvatureAlong(v))
                .isCloseTo(whole.curvatureAlong(v), within(1e-8));
    }

    @Test
    void thetaIsOneAtZeroAndFromAStepOfOneOverL() {
        Setting setting = new Setting(5, Settings.builder().l2(0.1));
        double[] zero = new double[WIDTH + 1];
        Theta theta = setting.around(zero, setting.whole);
        assertThat(theta.at(zero, 0, setting.problem.penalty())).isEqualTo(1);
        for (double step : new double[] {1, 1.4}) {
            assertThat(theta.at(
                            Vectors.filled(WIDTH + 1, 1), Theta.stiffness(step, step, 2), setting.problem.penalty()))
                    .isEqualTo(1);
        }
    }

    private static final class Setting {
        final Sample sample;
        final Settings settings;
        final Rows rows;
        final Problem problem;
        final GramFactor whole;

        Setting(long seed, Settings.Builder builder) {
            sample = Sample.dense(seed, 40, WIDTH, Loss.SQUARED);
            settings = builder.build();
            rows = LoadedData.of(sample.dataset()).numeric();
            SufficientStatistics statistics = SufficientStatistics.of(rows.slices(), WIDTH);
            problem = Problem.of(new Columns(statistics.moments()), settings, Problem.Frame.PLAIN);
            whole = GramFactor.of(
                    Quadratic.of(
                            problem.scaling(),
                            IntStream.range(0, WIDTH).toArray(),
                            statistics.gram(),
                            problem.weight()),
                    WIDTH + 1);
        }

        double objective(double[] point) {
            LinearModel line = problem.toModel(point);
            return sample.objective(settings, line.coefficients(), line.intercept());
        }

        Theta around(double[] centre, GramFactor factor) {
            Sums sums = new Evaluate(
                            Anchor.of(1, problem, centre),
                            0,
                            new Evaluate.Wants(LossTable.Kind.NONE, Evaluate.Positive.NO, true, null),
                            null)
                    .run(new Shard(rows.slices(), WIDTH));
            return new Theta(
                    factor, centre, sums.gradient().in(problem), sums.ray().in(problem), 1, true);
        }
    }
}
