package dev.pawl.internal.problem;

import dev.pawl.internal.kernel.Vectors;

/**
 * The duality gap: an upper bound on F − F* from the sums of one pass.
 *
 * <p>The dual point is the vector of loss derivatives, mended in two ways. With an intercept it must sum to 0: a
 * quadratic loss subtracts the mean, and any other shrinks the heavier of its two signs. Where the penalty is l1
 * alone, the point must then shrink by s until the gradient fits in the l1 box. The gap is summed from Fenchel-Young
 * gaps, which are each 0 or more, so no large numbers cancel.
 */
public final class Certificate {
    private final Problem problem;
    private final Sums sums;
    /** Aᵀ times the dual point that sums to 0. */
    private final double[] dualGradient;
    /** The least factor by which any row's derivative was shrunk to make that sum 0. */
    private final double balance;

    /** How far the dual gradient may be from its true value, in a coordinate whose mean square is 1. */
    private final double doubt;

    private Certificate(Problem problem, Sums sums, double[] gradient) {
        this.problem = problem;
        this.sums = sums;
        double slope = sums.gradient().plain();
        boolean balanced = !problem.scaling().intercept() || slope == 0;
        boolean shrinks = !balanced && !problem.function().isQuadratic();
        RowSum positive = sums.curved().positive();
        double excess = shrinks ? excess(sums) : 0;
        balance = 1 - excess;
        doubt = shrinks && !positive.isPresent() ? doubt(sums, problem.weight()) : 0;
        if (shrinks && positive.isPresent()) {
            double[] heavier = slope > 0 ? positive.in(problem) : Vectors.plus(gradient, -1, positive.in(problem));
            dualGradient = Vectors.plus(gradient, -excess, heavier);
        } else {
            dualGradient = balanced || shrinks ? gradient : centred(problem, gradient);
        }
    }

    /** The share of the heavier sign's derivatives that must go, for all to sum to 0. */
    private static double excess(Sums sums) {
        double slope = sums.gradient().plain();
        double positive = sums.curved().positive().plain();
        return slope == 0 ? 0 : Math.min(1, Math.abs(slope / (slope > 0 ? positive : slope - positive)));
    }

    /**
     * By Cauchy-Schwarz, the most that balancing the signs can change the gradient along a column whose mean square is
     * 1. It spares a pass the sum over the heavier sign, and vanishes with the slope in the intercept.
     */
    public static double doubt(Sums sums, double weight) {
        return excess(sums) * Math.sqrt(sums.curved().squares() / weight);
    }

    private double doubtAt(int j) {
        return doubt == 0 ? 0 : doubt * Math.sqrt(problem.meanSquare(j));
    }

    private static double[] centred(Problem problem, double[] gradient) {
        double[] centred = gradient.clone();
        Scaling scaling = problem.scaling();
        for (int j = 0; j < scaling.interceptPlace(); j++) {
            double uncentred = problem.columns().moments().mean(j) - scaling.centre()[j];
            centred[j] -= uncentred * scaling.factor()[j] * gradient[scaling.interceptPlace()];
        }
        return centred;
    }

    /** The gap at u, where the sums were taken and the mean loss has that gradient. NaN where there is no penalty. */
    public static double gap(Problem problem, double[] u, Sums sums, double[] gradient) {
        Penalty penalty = problem.penalty();
        if (penalty.isNone()) {
            return Double.NaN;
        }
        Certificate certificate = new Certificate(problem, sums, gradient);
        double gap = Double.POSITIVE_INFINITY;
        if (penalty.hasL2()) {
            gap = certificate.lossGap(1) + certificate.elasticGap(u);
        }
        if (penalty.hasL1()) {
            double s = certificate.shrinkIntoBox();
            double boxed = certificate.lossGap(s) + certificate.boxedGap(u, s);
            gap = gap < boxed ? gap : boxed;
        }
        return gap;
    }

    /**
     * The test where there is no penalty: the largest slope of F along a column of unit spread. Divided by √(2F) it is,
     * for the squared loss, the largest cosine between the residual and a column.
     */
    public static double scaledGradient(Problem problem, double[] gradient) {
        double largest = 0;
        for (int j = 0; j < gradient.length; j++) {
            if (gradient[j] != 0) {
                largest = Math.max(largest, Math.abs(gradient[j]) / Math.sqrt(problem.meanSquare(j)));
            }
        }
        return largest;
    }

    private double shrinkIntoBox() {
        double[] l1 = problem.penalty().l1();
        double s = 1;
        for (int j = 0; j < problem.scaling().interceptPlace(); j++) {
            double size = Math.abs(dualGradient[j]) + doubtAt(j);
            if (s * size > l1[j]) {
                s = l1[j] / size;
            }
        }
        return s;
    }

    private double lossGap(double s) {
        double lost = 1 - s * balance;
        if (problem.function().isQuadratic()) {
            double mean = problem.scaling().intercept() ? sums.gradient().plain() / problem.weight() : 0;
            return lost * lost * sums.loss() / problem.weight() + mean * mean / 2;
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
            double off = doubtAt(j);
            double above = elasticGap(j, u[j], dualGradient[j] + off);
            gap += off == 0 ? above : Math.max(above, elasticGap(j, u[j], dualGradient[j] - off));
        }
        return gap;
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
                gap += Math.abs(l1[j] * Math.abs(u[j]) + s * dualGradient[j] * u[j]) + s * doubtAt(j) * Math.abs(u[j]);
            }
        }
        return gap;
    }
}
