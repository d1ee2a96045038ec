package dev.pawl.internal.problem.certificate;

import dev.pawl.internal.data.Moments;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.data.gram.Gram;
import dev.pawl.internal.data.gram.GramSums;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.FrameSums;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.RowSum;
import dev.pawl.internal.problem.Subframe;
import dev.pawl.internal.problem.Sums;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * All that the squared loss needs to know of some rows. Statistics add up, so folds and windows are put together from
 * parts without reading a row again.
 *
 * @param moments all around one shift, where statistics are to be added; they count every column as present, which only
 *     stochastic methods would mind
 * @param targetProducts Σ wᵢ·bᵢ·aᵢ
 */
public record SufficientStatistics(Moments moments, Gram gram, double[] targetProducts) {

    /** The statistics of those slices, in a data set of that width. */
    public static SufficientStatistics of(List<Slice> slices, int width) {
        double[] scratch = new double[Slice.MAX_ROWS];
        return of(slices, width, s -> slices.get(s).weights(scratch));
    }

    /** The same with other weights for the rows of each slice, by its place in the list. */
    public static SufficientStatistics of(List<Slice> slices, int width, IntFunction<double[]> weights) {
        GramSums sums = new GramSums(width, true);
        long rows = 0;
        long stored = 0;
        for (int s = 0; s < slices.size(); s++) {
            Slice slice = slices.get(s);
            sums.add(slice, weights.apply(s));
            rows += slice.count();
            stored += slice.block().stored(slice.from(), slice.count());
        }
        Gram joint = sums.finish();
        double[] squares =
                IntStream.rangeClosed(0, width).mapToDouble(j -> joint.at(j, j)).toArray();
        int triangle = width * (width + 1) / 2;
        return new SufficientStatistics(
                new Moments(
                        rows,
                        stored,
                        joint.total(),
                        new double[width + 1],
                        Vectors.filled(width + 1, joint.total()),
                        joint.sums(),
                        squares,
                        0),
                new Gram(Arrays.copyOf(joint.products(), triangle), Arrays.copyOf(joint.sums(), width), joint.total()),
                Arrays.copyOfRange(joint.products(), triangle, triangle + width));
    }

    /** The statistics of both sets of rows. */
    public SufficientStatistics plus(SufficientStatistics other) {
        return new SufficientStatistics(
                moments.plus(other.moments),
                gram.plus(other.gram),
                Vectors.plus(targetProducts, 1, other.targetProducts));
    }

    /** The statistics of the same rows with every weight multiplied. */
    public SufficientStatistics times(double factor) {
        Moments scaled = new Moments(
                moments.rows(),
                moments.stored(),
                factor * moments.weight(),
                moments.shift(),
                Vectors.times(factor, moments.present()),
                Vectors.times(factor, moments.sums()),
                Vectors.times(factor, moments.squares()),
                0);
        return new SufficientStatistics(
                scaled,
                new Gram(
                        Vectors.times(factor, gram.products()),
                        Vectors.times(factor, gram.sums()),
                        factor * gram.total()),
                Vectors.times(factor, targetProducts));
    }

    /** What a pass would find at a point of a problem with the squared loss. */
    public Sums sumsAt(Problem problem, double[] point) {
        Sums sums = sumsAt(problem.scaling().toLinear(point), problem.scaling().targetShift());
        int[] free = problem.penalty().free();
        if (free.length == 0) {
            return sums;
        }
        // The squared loss lets a derivative move any distance, so the sizes of the columns do not matter.
        Subframe frame = Subframe.of(problem, free);
        return sums.with(
                sums.confusion(),
                new FrameSums(
                        frame.matrix(IntStream.range(0, gram.size()).toArray(), gram), new double[frame.width()], 1));
    }

    /** How far rounding can move an objective or a gap that is worked out from these sums, where large terms cancel. */
    public double roundingAt(LinearModel model) {
        double size = Math.abs(model.intercept()) + Math.sqrt(moments.meanSquare(moments.width(), 0));
        for (int j = 0; j < moments.width(); j++) {
            size += Math.abs(model.coefficients()[j]) * Math.sqrt(moments.meanSquare(j, 0));
        }
        return (32 + Math.sqrt((double) moments.rows())) * Math.ulp(1.0) * size * size;
    }

    /** Whether the sums have kept enough digits: no column lies far from zero. */
    public boolean isAccurate() {
        return moments.betterShift() == null;
    }

    /** What a pass over the rows would find for the squared loss of that model. */
    public Sums sumsAt(LinearModel linear, double targetShift) {
        int width = moments.width();
        double[] x = linear.coefficients();
        double intercept = linear.intercept() + targetShift;
        double[] gradient = new double[Kernels.padded(width + 1)];
        for (int j = 0; j < width; j++) {
            int row = j * (j + 1) / 2;
            gradient[j] += Kernels.BEST.dot(gram.products(), row, x, 0, j + 1)
                    + intercept * gram.sums()[j]
                    - targetProducts[j];
            Kernels.BEST.axpy(x[j], gram.products(), row, gradient, 0, j);
        }
        double targetSum = moments.mean(width) * moments.weight();
        double slope = Vectors.dot(gram.sums(), x) + intercept * moments.weight() - targetSum;
        // Σ r² = Σ r·z − Σ r·b
        double residualTimesTarget = Vectors.dot(targetProducts, x)
                + intercept * targetSum
                - moments.meanSquare(width, 0) * moments.weight();
        double squares = Kernels.BEST.dot(gradient, 0, x, 0, width) + intercept * slope - residualTimesTarget;
        return new Sums(Math.max(squares, 0) / 2, new RowSum(gradient, slope), Sums.Curved.NONE, RowSum.NONE);
    }
}
