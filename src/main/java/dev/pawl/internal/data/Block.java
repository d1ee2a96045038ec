package dev.pawl.internal.data;

import dev.pawl.internal.kernel.ManyKernels;
import org.jspecify.annotations.Nullable;

/**
 * Neighbouring rows with their targets and weights. A block never changes, so workers share it freely. Its width may be
 * below that of the data set, and the columns past it are 0.
 *
 * <p>Vectors with one place a column are padded as {@link Kernels} says. Vectors with one place a row start at the
 * first row of the range.
 */
public sealed interface Block permits DenseBlock, SparseBlock, CodedBlock {
    /** The target of each row. */
    double[] targets();

    /** The weight of each row, or null where all are 1. */
    double @Nullable [] weights();

    /** The number of columns. */
    int width();

    /** The number of rows. */
    default int rows() {
        return targets().length;
    }

    /** The weight of one row. */
    default double weight(int row) {
        double[] weights = weights();
        return weights == null ? 1 : weights[row];
    }

    /** The numbers stored for a range of rows. */
    int stored(int from, int count);

    /** The heap that the block takes. */
    long bytes();

    /** The same rows with other targets and weights. */
    Block with(double[] newTargets, double @Nullable [] newWeights);

    /** out[i] = rowᵢ·x. */
    void multiply(int from, int count, double[] x, double[] out);

    /** out += Σ factors[i]·rowᵢ. */
    void addRows(int from, int count, double[] factors, double[] out);

    /** {@link #multiply} for many models: out[i][lane] = rowᵢ·x[·][lane]. */
    void multiply(int from, int count, ManyKernels.Models x, ManyKernels.Models out);

    /** {@link #addRows} for many models: out[·][lane] += Σ factors[i][lane]·rowᵢ. */
    void addRows(int from, int count, ManyKernels.Models factors, ManyKernels.Models out);

    /** Adds the stored numbers of the rows, less the shift, to the sums. */
    void addMoments(int from, int count, double[] rowWeights, double[] shift, MomentSums sums);

    /** Writes row∘factor + offset over the whole length of offset. */
    void affine(int row, double[] factor, double[] offset, double[] out, int outAt);

    /** ‖row∘factor + offset‖² − ‖offset‖², at the cost of the stored numbers. */
    double squaredNorm(int row, double[] factor, double[] offset);

    /** Copies the row's non-zeros, by rising column, and gives their number. */
    int nonzeros(int row, int[] columnsOut, double[] valuesOut);

    /**
     * Reads from the row's cache lines and gives a number of no meaning. Java has no prefetch, but a tight loop of
     * these keeps many loads from memory in flight at once.
     */
    double touch(int row);
}
