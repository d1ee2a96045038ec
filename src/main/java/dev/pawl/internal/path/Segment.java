package dev.pawl.internal.path;

import dev.pawl.api.Settings;
import dev.pawl.internal.kernel.Lagrange;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.shard.pass.EvaluateBetween;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The mixes of the answers at two {@link Knot}s, without those answers. A fold's held-out loss along them is smooth, so
 * it is read from the polynomial through its values at five shares.
 */
final class Segment {
    /** The shares between the ends at which the held-out losses are evaluated. */
    static final double[] INNER = {0.25, 0.5, 0.75};

    private static final double[] SHARES = {0, 0.25, 0.5, 0.75, 1};

    /** The polynomial errs by a small part of the values' fourth difference, which may be this share of them. */
    private static final double ROUGHEST = 1e-4;

    private static final double[] FOURTH_DIFFERENCE = {1, -4, 6, -4, 1};

    /** Strengths that differ by this share are the same. */
    private static final double SAME = 1e-9;

    private final Knot stronger;
    private final Knot weaker;

    /** For each fold but the fit on all rows, at each share. */
    private final double[][] heldOut;

    /** The largest effects, their values at both ends, and the count of non-zeros at the ends and between them. */
    private final int[] features;

    private final double[][] effects;
    private final int[] nonzeros;

    /** The segment between knots whose fits on all rows have those effects, with what {@link EvaluateBetween} found. */
    Segment(Knot stronger, Knot weaker, double[] first, double[] second, double[] inner) {
        this.stronger = stronger;
        this.weaker = weaker;
        heldOut = new double[stronger.folds().size() - 1][SHARES.length];
        for (int k = 0; k < heldOut.length; k++) {
            heldOut[k][0] = stronger.folds().get(k + 1).heldOutLoss();
            System.arraycopy(inner, k * INNER.length, heldOut[k], 1, INNER.length);
            heldOut[k][SHARES.length - 1] = weaker.folds().get(k + 1).heldOutLoss();
        }
        double[] sizes = new double[first.length];
        for (int j = 0; j < sizes.length; j++) {
            sizes[j] = Math.abs(first[j]) + Math.abs(second[j]);
        }
        features = Vectors.largest(sizes, PointRecord.KEPT);
        effects = new double[][] {Vectors.pick(first, features), Vectors.pick(second, features)};
        nonzeros = new int[] {Vectors.nonzeros(first), Vectors.nonzeros(sizes), Vectors.nonzeros(second)};
    }

    /** Whether it has that strength, where every fold's gap is within that share of its objective. */
    boolean covers(double strength, double tol) {
        return strength <= stronger.strength() * (1 + SAME)
                && strength >= weaker.strength() * (1 - SAME)
                && stronger.worstGap(weaker, stronger.share(weaker, strength)) <= tol
                && Arrays.stream(heldOut).allMatch(Segment::isSmooth);
    }

    private static boolean isSmooth(double[] losses) {
        return Math.abs(Vectors.dot(FOURTH_DIFFERENCE, losses)) <= ROUGHEST * Math.abs(losses[2]);
    }

    /** The point at a strength that it covers, which has those settings. Its objective is the upper bound. */
    PointRecord at(double strength, Settings penalty, Validation validation) {
        double share = stronger.share(weaker, strength);
        double[] weights = Lagrange.weights(SHARES, share);
        List<PointResult.Fold> folds = IntStream.rangeClosed(0, heldOut.length)
                .mapToObj(k -> {
                    double gap = stronger.gap(weaker, k, share);
                    return new PointResult.Fold(
                            stronger.lowerBound(weaker, k, share) + gap,
                            Double.NaN,
                            gap,
                            true,
                            k == 0 ? 0 : Vectors.dot(weights, heldOut[k - 1]));
                })
                .toList();
        return new PointRecord(
                validation.judge(penalty, folds, nonzeros[share < SAME ? 0 : share > 1 - SAME ? 2 : 1]),
                features,
                Vectors.plus(Vectors.times(1 - share, effects[0]), share, effects[1]));
    }
}
