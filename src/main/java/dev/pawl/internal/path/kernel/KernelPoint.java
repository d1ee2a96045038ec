package dev.pawl.internal.path.kernel;

import dev.pawl.internal.newton.Evaluated;
import java.util.Arrays;

/**
 * A point of a {@link KernelFold}.
 *
 * @param point α, then Kα, and last the coefficients without a penalty, all of which move in proportion along a step
 * @param face whose kernel K is
 * @param excess e, whose product with K is the gradient in α
 * @param curvatures each row's share of the Hessian
 * @param allowedGap what the tolerance allows
 */
record KernelPoint(
        double[] point,
        Face face,
        double objective,
        double[] excess,
        double[] curvatures,
        double gap,
        double allowedGap)
        implements Evaluated<KernelPoint> {
    /** Kα is carried along by sums of steps, and so loses a few more digits than a pass would. */
    static final double ROUNDING = 1e-12;

    /** The three parts as one vector. */
    static double[] join(double[] alpha, double[] margins, double[] beta) {
        double[] all = Arrays.copyOf(alpha, 2 * alpha.length + beta.length);
        System.arraycopy(margins, 0, all, alpha.length, alpha.length);
        System.arraycopy(beta, 0, all, 2 * alpha.length, beta.length);
        return all;
    }

    double[] alpha() {
        return Arrays.copyOf(point, excess.length);
    }

    double[] margins() {
        return Arrays.copyOfRange(point, excess.length, 2 * excess.length);
    }

    /** What all coefficients with a penalty add to the margins. */
    double[] penalisedMargins() {
        return face.shifted(margins());
    }

    double[] beta() {
        return Arrays.copyOfRange(point, 2 * excess.length, point.length);
    }

    KernelPoint with(double newGap) {
        return new KernelPoint(point, face, objective, excess, curvatures, newGap, allowedGap);
    }

    @Override
    public double gapRatio() {
        return gap == 0 ? 0 : gap / allowedGap;
    }

    @Override
    public double noise() {
        return ROUNDING * objective;
    }
}
