package dev.pawl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.pawl.api.CvResult;
import dev.pawl.api.CvSettings;
import dev.pawl.api.Dataset;
import dev.pawl.api.Loss;
import dev.pawl.api.Model;
import dev.pawl.api.PathPoint;
import dev.pawl.api.Settings;
import dev.pawl.api.StopReason;
import dev.pawl.testing.Actors;
import dev.pawl.testing.Sample;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Every default, on generated problems of many kinds. Set pawl.test.sweep for more of them, and pawl.test.from for the
 * first seed.
 */
@Tag("thorough")
class SweepTest {
    static IntStream seeds() {
        int from = Integer.getInteger("pawl.test.from", 0);
        return IntStream.range(from, from + Integer.getInteger("pawl.test.sweep", 24));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void fitAndCvConvergeWithGapsThatBoundTheExcess(int seed) {
        Random random = new Random(new SplittableRandom(seed).nextLong());
        Loss loss = seed % 2 == 0 ? Loss.SQUARED : Loss.LOGISTIC;
        Sample sample = generate(random, loss);
        Dataset data = sample.dataset();
        double ratio = random.nextInt(3) / 2.0;
        Settings.Builder settings = Settings.builder().loss(loss);
        CvResult chosen = Actors.await(Pawl.crossValidate(
                        Actors.SYSTEM,
                        data,
                        settings.build(),
                        CvSettings.defaults().withL1Ratio(ratio))
                .result());
        assertThat(chosen.path()).hasSize(100).allMatch(PathPoint::converged);
        check(sample, data, settings.l1(chosen.best().l1()).l2(chosen.best().l2()), chosen.model());
        double share = Math.pow(10, -6 * random.nextDouble());
        settings.l1(share * chosen.path().get(0).l1()).l2(ratio < 1 ? 10 * share : 0);
        check(sample, data, settings, Actors.fit(data, settings));
    }

    /** Both objectives come from the plain definition, and the rival has been solved far more tightly. */
    private static void check(Sample sample, Dataset data, Settings.Builder settings, Model model) {
        Settings stated = settings.build();
        assertThat(model.stopReason())
                .as(
                        "%d × %d, l1 %s, l2 %s: %s",
                        data.rows(), data.features(), stated.l1(), stated.l2(), model.notices())
                .isEqualTo(StopReason.CONVERGED);
        double objective = sample.objective(stated, model);
        double rival = sample.objective(
                stated, Actors.fit(data, stated.toBuilder().tol(1e-12).maxPasses(2000)));
        assertThat(model.objective()).isCloseTo(objective, withinPercentage(1e-5));
        assertThat(objective - rival).isLessThanOrEqualTo(model.gap().orElseThrow() + 1e-9 * objective);
    }

    private static Sample generate(Random random, Loss loss) {
        int[][] shapes = {{25, 3}, {400, 12}, {2500, 40}, {30, 80}, {60, 400}, {500, 300}, {400, 1500}};
        int[] shape = shapes[random.nextInt(shapes.length)];
        int width = shape[1];
        double density = width > 1000 || (width > 10 && random.nextBoolean()) ? Math.max(0.02, 4.0 / width) : 1;
        double shared = random.nextInt(3) == 0 ? 30 : random.nextDouble();
        boolean heavy = random.nextInt(3) == 0;
        int levels = random.nextBoolean() ? width / 2 : 0;
        double[] units =
                random.doubles(width + 1).map(u -> Math.pow(10, 18 * u - 9)).toArray();
        double[] truth = random.doubles(width)
                .map(u -> u < Math.min(0.7, 12.0 / width) ? random.nextGaussian() : 0)
                .toArray();
        double noise = Math.pow(10, 0.5 - 2.5 * random.nextDouble());
        double[][] rows = new double[shape[0]][width];
        double[] targets = new double[shape[0]];
        for (int i = 0; i < rows.length; i++) {
            double common = shared * random.nextGaussian();
            int level = (int) (levels * Math.pow(random.nextDouble(), 4));
            double margin = noise * draw(random, heavy);
            for (int j = 0; j < width; j++) {
                double value = j < levels
                        ? (j == level ? 1 : 0)
                        : random.nextDouble() < density ? (draw(random, heavy) + common) / (1 + shared) : 0;
                margin += truth[j] * value;
                rows[i][j] = j == width - 1 && shared > 1
                        ? rows[i][j - 1] * 3
                        : units[j] * (value + (density == 1 && j % 5 == 4 ? 1e4 : 0));
            }
            targets[i] = loss == Loss.SQUARED
                    ? units[width] * (margin + 50)
                    : i < 6 ? 1 - 2 * (i % 2) : Math.copySign(1, margin);
        }
        return new Sample(
                rows,
                targets,
                random.doubles(rows.length)
                        .map(u -> heavy ? Math.exp(3 * u) : 1)
                        .toArray());
    }

    private static double draw(Random random, boolean heavy) {
        return random.nextGaussian() / (heavy ? Math.pow(random.nextDouble(), 0.6) : 1);
    }
}
