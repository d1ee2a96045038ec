package dev.pawl.internal.data;

import dev.pawl.internal.kernel.ManyKernels;
import org.jspecify.annotations.Nullable;

/**
 * Rows that store their non-zeros.
 *
 * @param starts where each row begins, and at last where the final one ends
 * @param columns rising within each row; like values, at least one place longer than the rows need
 */
public record SparseBlock(
        int[] starts,
        int[] columns,
        double[] values,
        int width,
        double[] targets,
        double @Nullable [] weights,
        double @Nullable [] offsets)
        implements Block {

    /** A copy of any rows, with a value for each non-zero. */
    public static SparseBlock of(Block block) {
        int stored = block.stored(0, block.rows());
        int[] starts = new int[block.rows() + 1];
        int[] columns = new int[stored + 1];
        double[] values = new double[stored + 1];
        int[] rowColumns = new int[Math.min(stored, block.width())];
        double[] rowValues = new double[rowColumns.length];
        for (int row = 0; row < block.rows(); row++) {
            int count = block.nonzeros(row, rowColumns, rowValues);
            System.arraycopy(rowColumns, 0, columns, starts[row], count);
            System.arraycopy(rowValues, 0, values, starts[row], count);
            starts[row + 1] = starts[row] + count;
        }
        return new SparseBlock(
                starts, columns, values, block.width(), block.targets(), block.weights(), block.offsets());
    }

    /** Its columns as rows, without targets. */
    public SparseBlock transposed() {
        int size = stored(0, rows());
        int[] firsts = new int[width + 1];
        for (int k = 0; k < size; k++) {
            firsts[columns[k] + 1]++;
        }
        for (int column = 0; column < width; column++) {
            firsts[column + 1] += firsts[column];
        }
        int[] next = firsts.clone();
        SparseBlock other =
                new SparseBlock(firsts, new int[size + 1], new double[size + 1], rows(), new double[width], null, null);
        for (int row = 0; row < rows(); row++) {
            for (int k = starts[row]; k < starts[row + 1]; k++) {
                other.columns[next[columns[k]]] = row;
                other.values[next[columns[k]]++] = values[k];
            }
        }
        return other;
    }

    @Override
    public int stored(int from, int count) {
        return starts[from + count] - starts[from];
    }

    @Override
    public long bytes() {
        return 12L * values.length + 4L * targets.length + rowBytes();
    }

    @Override
    public Block with(double[] newTargets, double @Nullable [] newWeights, double @Nullable [] newOffsets) {
        return new SparseBlock(starts, columns, values, width, newTargets, newWeights, newOffsets);
    }

    @Override
    public void multiply(int from, int count, double[] x, double[] out) {
        for (int i = 0; i < count; i++) {
            out[i] = rowTimes(from + i, x);
        }
    }

    double rowTimes(int row, double[] x) {
        double sum = 0;
        for (int k = starts[row], end = starts[row + 1]; k < end; k++) {
            sum += values[k] * x[columns[k]];
        }
        return sum;
    }

    @Override
    public void addRows(int from, int count, double[] factors, double[] out) {
        for (int i = 0; i < count; i++) {
            addRow(from + i, factors[i], out);
        }
    }

    void addRow(int row, double factor, double[] out) {
        if (factor != 0) {
            for (int k = starts[row], end = starts[row + 1]; k < end; k++) {
                out[columns[k]] += factor * values[k];
            }
        }
    }

    @Override
    public void multiply(int from, int count, ManyKernels.Models x, ManyKernels.Models out) {
        for (int i = 0; i < count; i++) {
            ManyKernels.BEST.gather(
                    columns, values, starts[from + i], starts[from + i + 1], x, out.values(), i * x.lanes());
        }
    }

    @Override
    public void addRows(int from, int count, ManyKernels.Models factors, ManyKernels.Models out) {
        for (int i = 0; i < count; i++) {
            ManyKernels.BEST.scatter(
                    columns, values, starts[from + i], starts[from + i + 1], out, factors.values(), i * out.lanes());
        }
    }

    @Override
    public void addMoments(int from, int count, double[] rowWeights, double[] shift, MomentSums sums) {
        for (int i = 0; i < count; i++) {
            double weight = rowWeights[i];
            for (int k = starts[from + i], end = starts[from + i + 1]; k < end; k++) {
                int j = columns[k];
                double value = values[k] - shift[j];
                sums.present[j] += weight;
                sums.sums[j] += weight * value;
                sums.squares[j] += weight * value * value;
            }
        }
    }

    @Override
    public void affine(int row, double[] factor, double[] offset, double[] out, int outAt) {
        System.arraycopy(offset, 0, out, outAt, offset.length);
        for (int k = starts[row], end = starts[row + 1]; k < end; k++) {
            out[outAt + columns[k]] += values[k] * factor[columns[k]];
        }
    }

    @Override
    public double squaredNorm(int row, double[] factor, double[] offset) {
        double sum = 0;
        for (int k = starts[row], end = starts[row + 1]; k < end; k++) {
            double scaled = values[k] * factor[columns[k]];
            sum += scaled * (scaled + 2 * offset[columns[k]]);
        }
        return sum;
    }

    @Override
    public int nonzeros(int row, int[] columnsOut, double[] valuesOut) {
        int count = starts[row + 1] - starts[row];
        System.arraycopy(columns, starts[row], columnsOut, 0, count);
        System.arraycopy(values, starts[row], valuesOut, 0, count);
        return count;
    }

    @Override
    public double touch(int row) {
        int start = starts[row];
        int end = starts[row + 1];
        return values[start] + values[(start + end) >>> 1] + values[end] + (columns[start] + columns[end]);
    }
}
