package dev.pawl.internal.data;

import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.ManyKernels;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Rows that store every column.
 *
 * @param values row after row, and at least {@link Kernels#PAD} zeros at the end
 */
public record DenseBlock(
        double[] values, int width, double[] targets, double @Nullable [] weights, double @Nullable [] offsets)
        implements Block {
    /** Rows without offsets. */
    public DenseBlock(double[] values, int width, double[] targets, double @Nullable [] weights) {
        this(values, width, targets, weights, null);
    }

    @Override
    public int stored(int from, int count) {
        return count * width;
    }

    @Override
    public long bytes() {
        return 8L * values.length + rowBytes();
    }

    @Override
    public Block with(double[] newTargets, double @Nullable [] newWeights, double @Nullable [] newOffsets) {
        return new DenseBlock(values, width, newTargets, newWeights, newOffsets);
    }

    @Override
    public void multiply(int from, int count, double[] x, double[] out) {
        Kernels.BEST.multiply(values, from * width, width, count, x, out);
    }

    @Override
    public void addRows(int from, int count, double[] factors, double[] out) {
        Kernels.BEST.addRows(values, from * width, width, count, factors, out);
    }

    @Override
    public void multiply(int from, int count, ManyKernels.Models x, ManyKernels.Models out) {
        Arrays.fill(out.values(), 0, count * out.lanes(), 0);
        ManyKernels.BEST.addProduct(
                new ManyKernels.Strided(values, from * width, count, width, width, 1), x, out.values());
    }

    @Override
    public void addRows(int from, int count, ManyKernels.Models factors, ManyKernels.Models out) {
        ManyKernels.BEST.addProduct(
                new ManyKernels.Strided(values, from * width, width, 1, count, width), factors, out.values());
    }

    @Override
    public void addMoments(int from, int count, double[] rowWeights, double[] shift, MomentSums sums) {
        Kernels.BEST.addMoments(values, from * width, width, count, rowWeights, shift, new double[][] {
            sums.present, sums.sums, sums.squares
        });
    }

    @Override
    public void affine(int row, double[] factor, double[] offset, double[] out, int outAt) {
        Kernels.BEST.affine(values, row * width, width, factor, offset, out, outAt);
    }

    @Override
    public double squaredNorm(int row, double[] factor, double[] offset) {
        return Kernels.BEST.squaredNorm(values, row * width, width, factor, offset);
    }

    @Override
    public int nonzeros(int row, int[] columnsOut, double[] valuesOut) {
        int count = 0;
        for (int j = 0; j < width; j++) {
            double value = values[row * width + j];
            if (value != 0) {
                columnsOut[count] = j;
                valuesOut[count++] = value;
            }
        }
        return count;
    }

    @Override
    public double touch(int row) {
        int at = row * width;
        return values[at] + values[at + Math.min(width >> 1, 8)] + values[at + Math.min(width, 24)];
    }
}
