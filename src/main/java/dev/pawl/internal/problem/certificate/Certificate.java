package dev.pawl.internal.problem.certificate;

import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.Penalty;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Sums;

/**
 * The duality gap: an upper bound on F − F* from the sums of one pass.
 *
 * <p>The dual point is the vector of loss derivatives, mended in two ways. It must be a {@link DualPoint}. Where the
 * penalty is l1 alone, the point must then shrink by s until the gradient fits in the l1 box. The gap is summed from
 * Fenchel-Young gaps, which are each 0 or more, so no large numbers cancel.
 */
public final class Certificate {
    private final Problem problem;
    private final Sums sums;
    private final DualPoint dual;
    private final double[] dualGradient;

    private Certificate(Problem problem, Sums sums, DualPoint dual) {
        this.problem = problem;
        this.sums = sums;
        this.dual = dual;
        this.dualGradient = dual.gradient();
    }

    /**
     * The most by which the gradient at the dual point can differ from the loss's own, along a centred column whose
     * mean square is 1. A column at 0 adds nothing to the gap if its gradient is within l1 by that much.
     */
    public static double gradientError(Problem problem, Snapshot snapshot, Sums sums) {
        DualPoint dual = DualPoint.of(problem, snapshot.point(), sums, snapshot.gradient());
        return dual == null ? 0 : dual.gradientError();
    }

    private double errorAt(int j) {
        return dual.gradientError() == 0 ? 0 : dual.gradientError() * Math.sqrt(problem.meanSquare(j));
    }

    /** The gap at u, where the sums were taken and the mean loss has that gradient. NaN where there is no penalty. */
    public static double gap(Problem problem, double[] u, Sums sums, double[] gradient) {
        Penalty penalty = problem.penalty();
        if (penalty.isNone()) {
            return Double.NaN;
        }
        DualPoint dual = DualPoint.of(problem, u, sums, gradient);
        if (dual == null) {
            return Double.POSITIVE_INFINITY;
        }
        Certificate certificate = new Certificate(problem, sums, dual);
        if (penalty.box().binds() || penalty.free().length > 0) {
            return Math.min(
                    certificate.boundedGap(u, 1),
                    certificate.boundedGap(u, certificate.shrinkIntoBox(u) * (1 - 1e-15)));
        }
        double gap = Double.POSITIVE_INFINITY;
        if (penalty.hasL2()) {
            gap = certificate.lossGap(1) + (penalty.hasL1() ? certificate.elasticGap(u) : certificate.ridgeGap(u));
        }
        if (penalty.hasL1()) {
            double s = certificate.shrinkIntoBox(u);
            double boxed = certificate.lossGap(s) + certificate.boxedGap(u, s);
            gap = gap < boxed ? gap : boxed;
        }
        return gap;
    }

    /**
     * The test where there is no penalty: the largest slope of F along a column of unit spread. Divided by √(2F) it is,
     * for the squared loss, the largest cosine between the residual and a column.
     */
    public static double scaledGradient(Problem problem, double[] u, double[] gradient) {
        double largest = 0;
        for (int j = 0; j < gradient.length; j++) {
            if (gradient[j] != 0 && !problem.penalty().box().blocks(j, u[j], gradient[j])) {
                largest = Math.max(largest, Math.abs(gradient[j]) / Math.sqrt(problem.meanSquare(j)));
            }
        }
        return largest;
    }

    /** The factor that brings the gradient within l1, wherever no bound takes it up. */
    private double shrinkIntoBox(double[] u) {
        double[] l1 = problem.penalty().l1();
        double s = 1;
        for (int j = 0; j < problem.scaling().interceptPlace(); j++) {
            double size = Math.abs(dualGradient[j]) + errorAt(j);
            if (s * size > l1[j]
                    && l1[j] > 0
                    && !problem.penalty().box().blocks(j, u[j], Vectors.soft(dualGradient[j], errorAt(j)))) {
                s = l1[j] / size;
            }
        }
        return s;
    }

    /** By convexity, two changes together open no more than half of what each opens when it is doubled. */
    private double lossGap(double s) {
        if (problem.penalty().free().length > 0) {
            return s < 0.5 ? Double.POSITIVE_INFINITY : shrinkingGap(2 * (1 - s)) / 2 + 2 * dual.moved();
        }
        return shrinkingGap(1 - s * dual.balance()) + dual.moved();
    }

    private double shrinkingGap(double lost) {
        if (problem.function().isQuadratic()) {
            return lost * lost * sums.loss() / problem.weight();
        }
        // The gap of a row is convex in its factor, 0 at 1 and the row's loss at 0: that bounds the outliers.
        return lost * (lost * sums.curved().slack() + sums.curved().outlierLoss()) / problem.weight();
    }

    /**
     * Σ Rⱼ(uⱼ) + Rⱼ*(−gⱼ) + gⱼuⱼ, where every l2ⱼ is above 0. It is convex in g, so it is largest at an end of g's
     * range.
     */
    private double elasticGap(double[] u) {
        double gap = 0;
        for (int j = 0; j < problem.scaling().interceptPlace(); j++) {
            double off = errorAt(j);
            double above = elasticGap(j, u[j], dualGradient[j] + off);
            gap += off == 0 ? above : Math.max(above, elasticGap(j, u[j], dualGradient[j] - off));
        }
        return gap;
    }

    /**
     * The same without l1, which is a squared norm of the slopes. The gradientError adds at most its own norm to that.
     */
    private double ridgeGap(double[] u) {
        double[] l2 = problem.penalty().l2();
        double slopes = 0;
        for (int j = 0, end = problem.scaling().interceptPlace(); j < end; j++) {
            double slope = l2[j] * u[j] + dualGradient[j];
            slopes += slope == 0 ? 0 : slope * slope / l2[j];
        }
        double root = Math.sqrt(slopes)
                + (dual.gradientError() == 0 ? 0 : dual.gradientError() * Math.sqrt(spreadOverRidge()));
        return root * root / 2;
    }

    private double spreadOverRidge() {
        double[] l2 = problem.penalty().l2();
        double sum = 0;
        for (int j = 0, end = problem.scaling().interceptPlace(); j < end; j++) {
            sum += l2[j] > 0 ? problem.meanSquare(j) / l2[j] : 0;
        }
        return sum;
    }

    private double elasticGap(int j, double u, double gradient) {
        double l1 = problem.penalty().l1()[j];
        double l2 = problem.penalty().l2()[j];
        double beyond = Vectors.soft(gradient, l1);
        double miss = l2 * u + beyond;
        return Math.abs(l1 * Math.abs(u) + (gradient - beyond) * u) + (miss == 0 ? 0 : miss * miss / (2 * l2));
    }

    /** The same sum where s·g lies in the l1 box, so that R* is 0. */
    private double boxedGap(double[] u, double s) {
        double[] l1 = problem.penalty().l1();
        double gap = problem.penalty().squaredPart(u) / 2;
        for (int j = 0; j < problem.scaling().interceptPlace(); j++) {
            if (u[j] != 0) {
                gap += Math.abs(l1[j] * Math.abs(u[j]) + s * dualGradient[j] * u[j]) + s * errorAt(j) * Math.abs(u[j]);
            }
        }
        return gap;
    }

    /** The whole gap for any factors and bounds, at the dual point times s. */
    private double boundedGap(double[] u, double s) {
        double gap = lossGap(s);
        for (int j = 0; j < problem.scaling().interceptPlace(); j++) {
            if (!dual.mended().get(j)) {
                double off = errorAt(j);
                gap += Math.max(
                        boundedGap(j, u[j], s * (dualGradient[j] + off)),
                        boundedGap(j, u[j], s * (dualGradient[j] - off)));
            }
        }
        return Double.isNaN(gap) ? Double.POSITIVE_INFINITY : gap;
    }

    /** How far Rⱼ(v) + g·v can fall from v = u within the bounds. */
    private double boundedGap(int j, double u, double gradient) {
        Penalty penalty = problem.penalty();
        double beyond = Vectors.soft(gradient, penalty.l1()[j]);
        double best = penalty.box().clamp(j, beyond == 0 ? 0 : -beyond / penalty.l2()[j]);
        return Double.isInfinite(best)
                ? Double.POSITIVE_INFINITY
                : Math.abs(penalty.change(j, best, u) + gradient * (u - best));
    }
}
