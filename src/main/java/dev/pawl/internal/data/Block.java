package dev.pawl.internal.data;

import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.kernel.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * Neighbouring rows with their targets, weights and offsets. A block never changes, so workers share it freely. Its
 * width may be below that of the data set, and the columns past it are 0.
 *
 * <p>Vectors with one place a column are padded as {@link Kernels} says. Vectors with one place a row start at the
 * first row of the range.
 */
public sealed interface Block permits DenseBlock, SparseBlock, CodedBlock, TermBlock {
    /** The target of each row. */
    double[] targets();

    /** The weight of each row, or null where all are 1. */
    double @Nullable [] weights();

    /** What is added to the margin of each row, or null where there is no offset. */
    double @Nullable [] offsets();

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

    /** The offset of one row. */
    default double offset(int row) {
        double[] offsets = offsets();
        return offsets == null ? 0 : offsets[row];
    }

    /** The numbers stored for a range of rows. */
    int stored(int from, int count);

    /** The heap that the block takes. */
    long bytes();

    /** The same rows with other targets, weights and offsets. */
    Block with(double[] newTargets, double @Nullable [] newWeights, double @Nullable [] newOffsets);

    /** The same rows with other targets and weights. */
    default Block with(double[] newTargets, double @Nullable [] newWeights) {
        return with(newTargets, newWeights, offsets());
    }

    /** The same rows with their offsets taken from their targets, which is the same to a loss of the residual. */
    default Block withoutOffsets() {
        double[] offsets = offsets();
        return offsets == null ? this : with(Vectors.plus(targets(), -1, offsets), weights(), null);
    }

    /** The heap that the targets, the weights and the offsets take. */
    default long rowBytes() {
        return 8L * rows() * (1 + (weights() == null ? 0 : 1) + (offsets() == null ? 0 : 1));
    }

    /** out[i] += the offset of row i, if there are any. */
    default void addOffsets(int from, int count, double[] out) {
        double[] offsets = offsets();
        for (int i = 0; offsets != null && i < count; i++) {
            out[i] += offsets[from + i];
        }
    }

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
