package dev.pawl.internal.path;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.pawl.api.StopReason;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.loss.SquaredLoss;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A Lasso on orthonormal columns, whose answers are known: each target, moved towards 0 by λ. */
class DescentTest {
    private static final double TOL = 1e-3;

    private static double[] answer(double[] targets, double strength) {
        return Arrays.stream(targets).map(b -> Math.max(0, b - strength)).toArray();
    }

    private static double loss(double[] targets, double[] x) {
        return 1
                + IntStream.range(0, x.length)
                        .mapToDouble(j -> Math.pow(x[j] - targets[j], 2) / 2)
                        .sum();
    }

    private static double objective(double[] targets, double[] x, double strength) {
        return loss(targets, x) + strength * Arrays.stream(x).sum();
    }

    private static Knot knot(double[] targets, double strength) {
        double[] x = answer(targets, strength);
        PointResult.Fold fold = new PointResult.Fold(
                objective(targets, x, strength), strength * Arrays.stream(x).sum(), 0, true, 1);
        return new Knot(strength, List.of(fold, fold));
    }

    @Test
    void theGapOfAMixBoundsItsExcess() {
        Random random = new Random(1);
        for (int round = 0; round < 200; round++) {
            double[] targets = random.doubles(6).toArray();
            Knot stronger = knot(targets, random.nextDouble());
            Knot weaker = knot(targets, stronger.strength() * random.nextDouble());
            double share = random.nextDouble();
            double strength = (1 - share) * stronger.strength() + share * weaker.strength();
            double[] mix = Vectors.plus(
                    Vectors.times(1 - share, answer(targets, stronger.strength())),
                    share,
                    answer(targets, weaker.strength()));
            double least = stronger.lowerBound(weaker, 0, share);

            assertThat(stronger.share(weaker, strength)).isCloseTo(share, within(1e-9));
            assertThat(objective(targets, answer(targets, strength), strength)).isGreaterThanOrEqualTo(least - 1e-12);
            assertThat(objective(targets, mix, strength))
                    .isLessThanOrEqualTo(least + stronger.gap(weaker, 0, share) + 1e-12);
        }
    }

    @Test
    void fewKnotsCoverAWholePath() {
        double[] targets = new Random(2).doubles(8).toArray();
        Descent descent = new Descent(new SquaredLoss(), new Folds(new int[0], 1, true), TOL);
        int solved = 0;
        for (double strength = 1; strength > 1e-4; strength *= 0.99) {
            while (descent.halfway().isPresent() || descent.covering(strength).isEmpty()) {
                double next = descent.halfway().isPresent()
                        ? descent.halfway().getAsDouble()
                        : descent.toward(strength * 0.9999, 1e-5, 0).orElseThrow();
                next = solved++ == 0 ? 1 : next;
                LinearModel model = new LinearModel(answer(targets, next), 0);
                descent.add(
                        next,
                        new PointResult(knot(targets, next).folds(), model, List.of(model)),
                        model.coefficients());
                answerAll(descent.join(() -> new Move.Finish(StopReason.CONVERGED)));
            }
        }
        assertThat(solved).isBetween(15, 90);
    }

    @SuppressWarnings("unchecked") // A descent gathers nothing else.
    private static void answerAll(Move move) {
        if (move instanceof Move.Gather<?> gather) {
            answerAll(((Move.Gather<double[]>) gather).then().apply(new double[] {1, 1, 1}));
        }
    }

    @Test
    void aHeldOutLossThatNoPolynomialFollowsIsNotInterpolated() {
        double[] targets = {1};
        double[] x = {0.5};
        assertThat(new Segment(knot(targets, 0.5), knot(targets, 0.49), x, x, new double[] {1, 1, 1})
                        .covers(0.495, TOL))
                .isTrue();
        assertThat(new Segment(knot(targets, 0.5), knot(targets, 0.49), x, x, new double[] {1, 0.9, 1})
                        .covers(0.495, TOL))
                .isFalse();
    }
}
