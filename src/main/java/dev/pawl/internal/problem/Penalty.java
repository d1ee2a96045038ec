package dev.pawl.internal.problem;

import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;

/**
 * R(u) = Σ l1ⱼ·|uⱼ| + l2ⱼ·uⱼ²/2 in the solver's coordinates, within a box. Both are 0 for the intercept and for
 * constant columns.
 *
 * @param free the columns that vary and may move, and that have no penalty while others have one
 */
public record Penalty(double[] l1, double[] l2, boolean hasL1, boolean hasL2, Box box, int[] free) {
    /** A penalty on all columns, without bounds. */
    public Penalty(double[] l1, double[] l2, boolean hasL1, boolean hasL2) {
        this(l1, l2, hasL1, hasL2, Box.NONE, new int[0]);
    }
    /** This penalty, of an l1 and an l2 of 1, at those. A part that is 0 shares the zeros that are given. */
    public Penalty times(double ofL1, double ofL2, double[] zeros) {
        return new Penalty(
                ofL1 > 0 ? Vectors.times(ofL1, l1) : zeros,
                ofL2 > 0 ? Vectors.times(ofL2, l2) : zeros,
                ofL1 > 0,
                ofL2 > 0,
                box,
                free);
    }

    /** Whether there is no penalty at all. */
    public boolean isNone() {
        return !hasL1 && !hasL2;
    }

    /** R(u). */
    public double value(double[] u) {
        return absolutePart(u) + squaredPart(u) / 2;
    }

    /** Σ l1ⱼ·|uⱼ|. */
    public double absolutePart(double[] u) {
        if (!hasL1) {
            return 0;
        }
        double[] sizes = new double[u.length];
        for (int j = 0; j < u.length; j++) {
            sizes[j] = Math.abs(u[j]);
        }
        return Vectors.dot(l1, sizes);
    }

    /** Σ l2ⱼ·uⱼ². */
    public double squaredPart(double[] u) {
        // Stretch by stretch, so that a million columns need no vector of their own.
        double[] products = new double[hasL2 ? Math.min(u.length, 1024) : 0];
        double sum = 0;
        for (int from = 0; hasL2 && from < u.length; from += products.length) {
            sum += squaredPart(u, from, Math.min(products.length, u.length - from), products);
        }
        return sum;
    }

    private double squaredPart(double[] u, int from, int count, double[] products) {
        for (int k = 0; k < count; k++) {
            products[k] = l2[from + k] * u[from + k];
        }
        return Kernels.BEST.dot(products, 0, u, from, count);
    }

    /** Rⱼ(to) − Rⱼ(from), without the cancellation of subtracting two values. */
    public double change(int j, double from, double to) {
        return l1[j] * (Math.abs(to) - Math.abs(from)) + 0.5 * l2[j] * (to - from) * (to + from);
    }

    /** The subgradient of loss plus penalty in coordinate j that is nearest to 0. */
    public double leastSlope(int j, double u, double gradient) {
        double slope = u == 0 ? Vectors.soft(gradient, l1[j]) : gradient + l2[j] * u + Math.copySign(l1[j], u);
        return box.blocks(j, u, slope) ? 0 : slope;
    }

    /** Whether the coordinate is at a bound, and would not leave it. */
    public boolean isHeld(int j, double u, double gradient) {
        return box.touches(j, u) && leastSlope(j, u, gradient) == 0;
    }

    /** Puts each coordinate of a guess at 0 where l1 penalises it, and it lacks the sign that it has at a point. */
    public double[] holdSigns(double[] point, double[] guess) {
        for (int j = 0; hasL1 && j < guess.length; j++) {
            guess[j] = l1[j] > 0 && guess[j] * point[j] <= 0 ? 0 : guess[j];
        }
        return guess;
    }

    /** The penalty on some coordinates. */
    public Penalty on(int[] coordinates) {
        return new Penalty(
                Vectors.pick(l1, coordinates),
                Vectors.pick(l2, coordinates),
                hasL1,
                hasL2,
                box.on(coordinates),
                new int[0]);
    }
}
