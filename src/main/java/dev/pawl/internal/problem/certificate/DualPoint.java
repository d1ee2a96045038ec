package dev.pawl.internal.problem.certificate;

import dev.pawl.internal.kernel.Cholesky;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.Box;
import dev.pawl.internal.problem.FrameSums;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.RowSum;
import dev.pawl.internal.problem.Scaling;
import dev.pawl.internal.problem.Subframe;
import dev.pawl.internal.problem.Sums;
import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The rows' derivatives, mended to be a point of the dual problem: they must be orthogonal to every column that has no
 * penalty, the intercept's among them.
 *
 * @param gradient Aᵀ times the point, but for the gradientError
 * @param gradientError how far that may be from its true value, in a coordinate whose mean square is 1
 * @param balance the least factor by which any derivative was shrunk
 * @param moved a bound on the mean Fenchel-Young gap that moving the derivatives in other ways has opened
 * @param mended the coordinates of features in which the gradient is now exactly 0
 */
record DualPoint(double[] gradient, double gradientError, double balance, double moved, BitSet mended) {
    private static final double DEPENDENT = 1e-12;

    /** The point at u; null where the sums cannot show one. */
    static @Nullable DualPoint of(Problem problem, double[] u, Sums sums, double[] gradient) {
        if (problem.penalty().free().length > 0) {
            return sums.free() == null ? null : projected(problem, u, sums, sums.free(), gradient);
        }
        double slope = sums.gradient().plain();
        if (!problem.scaling().intercept() || (slope == 0 && problem.classes() == 1)) {
            return new DualPoint(gradient, 0, 1, 0, new BitSet());
        }
        if (problem.function().isQuadratic()) {
            double mean = slope / problem.weight();
            return new DualPoint(centred(problem, gradient), 0, 1, mean * mean / 2, new BitSet());
        }
        double excess = excess(sums);
        RowSum positive = sums.curved().positive();
        if (!positive.isPresent()) {
            // By Cauchy-Schwarz. It spares a pass the sum over the heavier sign, and vanishes with the intercept's
            // slope.
            return new DualPoint(
                    gradient,
                    excess * Math.sqrt(sums.curved().squares() / problem.weight()),
                    1 - excess,
                    0,
                    new BitSet());
        }
        // The rows with a negative derivative sum to the gradient less those with a positive one.
        double[] balanced = positive.in(problem);
        double kept = slope > 0 ? 1 : 1 - excess;
        double share = slope > 0 ? -excess : excess;
        for (int j = 0; j < balanced.length; j++) {
            balanced[j] = kept * gradient[j] + share * balanced[j];
        }
        return new DualPoint(balanced, 0, 1 - excess, 0, new BitSet());
    }

    /**
     * The largest share of any derivative that must go, for all to sum to 0. With one margin, the heavier sign gives
     * way.
     */
    private static double excess(Sums sums) {
        if (sums.confusion().length > 0) {
            return excess(sums.confusion().clone(), (int) Math.round(Math.sqrt(sums.confusion().length)));
        }
        double slope = sums.gradient().plain();
        double positive = sums.curved().positive().plain();
        return slope == 0 ? 0 : Math.min(1, Math.abs(slope / (slope > 0 ? positive : slope - positive)));
    }

    /**
     * Each class gives a share of its probability back to the rows' own labels, so that it gets as much as it gives.
     * The shares that they keep are the stationary vector of a Markov chain, found here by the elimination of
     * Grassmann, Taksar and Heyman, which subtracts nothing.
     */
    private static double excess(double[] confusion, int classes) {
        for (int n = classes - 1; n > 0; n--) {
            double into = 0;
            for (int k = 0; k < n; k++) {
                into += confusion[k * classes + n];
            }
            for (int k = 0; k < n; k++) {
                confusion[n * classes + k] /= into;
            }
            for (int k = 0; k < n; k++) {
                Kernels.BEST.axpy(confusion[k * classes + n], confusion, n * classes, confusion, k * classes, n);
            }
        }
        double[] kept = Vectors.filled(classes, 1);
        for (int n = 1; n < classes; n++) {
            kept[n] = Kernels.BEST.dot(confusion, n * classes, kept, 0, n);
        }
        DoubleSummaryStatistics range = Arrays.stream(kept).summaryStatistics();
        return range.getMin() > 0 && Double.isFinite(range.getMax()) ? 1 - range.getMin() / range.getMax() : 1;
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

    /**
     * Moves derivative i by −ρᵢ·aᵢᵀv, where v is a Newton step on the free columns that are not held at a bound. That
     * cancels their gradient, and by Cauchy-Schwarz moves any other by at most the root of gᵀv times the largest ρ.
     */
    private static @Nullable DualPoint projected(
            Problem problem, double[] u, Sums sums, FrameSums frame, double[] gradient) {
        int[] places = Subframe.of(problem, problem.penalty().free()).coordinates(problem);
        double usual = Math.sqrt((problem.function().isQuadratic()
                        ? 2 * sums.loss()
                        : sums.curved().squares())
                / problem.weight());
        Box box = problem.penalty().box();
        // A coordinate is left to its bound only where its gradient is clear of what the step may do to it.
        double unsure = DEPENDENT * usual
                + 100
                        * Arrays.stream(places)
                                .mapToDouble(j -> box.blocks(j, u[j], gradient[j]) ? 0 : Math.abs(gradient[j]))
                                .sum();
        int[] moving = IntStream.range(0, places.length)
                .filter(k -> !box.blocks(places[k], u[places[k]], Vectors.soft(gradient[places[k]], unsure)))
                .toArray();
        int size = moving.length;
        double[] matrix = new double[size * size];
        Arrays.setAll(
                matrix, at -> frame.matrix()[moving[at / size] * places.length + moving[at % size]] / problem.weight());
        double[] slopes =
                Arrays.stream(moving).mapToDouble(k -> gradient[places[k]]).toArray();
        double[] step = Cholesky.of(matrix, size, DEPENDENT).solve(slopes);
        double[] reach = new double[problem.classes()];
        BitSet mended = new BitSet();
        for (int k = 0; k < size; k++) {
            double left = slopes[k] - Kernels.BEST.dot(matrix, k * size, step, 0, size);
            if (!(Math.abs(left) <= DEPENDENT * usual * Math.sqrt(problem.meanSquare(places[moving[k]])))) {
                return null;
            }
            reach[moving[k] % reach.length] += Math.abs(step[k]) * frame.largest()[moving[k] / reach.length];
            mended.set(places[moving[k]]);
        }
        double decrement = Math.abs(Vectors.dot(slopes, step));
        // The certificate needs room for twice the move.
        return 2 * Arrays.stream(reach).max().orElse(0) <= problem.function().reach()
                ? new DualPoint(gradient, Math.sqrt(decrement * frame.mostRoom()), 1, decrement, mended)
                : null;
    }
}
