package dev.pawl.internal.problem;

import dev.pawl.internal.kernel.Vectors;

/** R(u) = Σ l1ⱼ·|uⱼ| + l2ⱼ·uⱼ²/2 in the solver's coordinates. Both are 0 for the intercept and for constant columns. */
public record Penalty(double[] l1, double[] l2, boolean hasL1, boolean hasL2) {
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
        return hasL2 ? Vectors.dot(Vectors.times(l2, u), u) : 0;
    }

    /** Rⱼ(to) − Rⱼ(from), without the cancellation of subtracting two values. */
    public double change(int j, double from, double to) {
        return l1[j] * (Math.abs(to) - Math.abs(from)) + 0.5 * l2[j] * (to - from) * (to + from);
    }

    /** The subgradient of loss plus penalty in coordinate j that is nearest to 0. */
    public double leastSlope(int j, double u, double gradient) {
        return u == 0 ? Vectors.soft(gradient, l1[j]) : gradient + l2[j] * u + Math.copySign(l1[j], u);
    }

    /** The penalty on some coordinates. */
    public Penalty on(int[] coordinates) {
        return new Penalty(Vectors.pick(l1, coordinates), Vectors.pick(l2, coordinates), hasL1, hasL2);
    }
}
