package dev.pawl.internal.data;

import dev.pawl.internal.kernel.ManyKernels;
import org.jspecify.annotations.Nullable;

/**
 * Rows with curves and pairs. Each such term gives a row one cell, and the {@link Basis} gives that cell its features,
 * which are never stored for the row. A step expands one row at a time. A pass does better through {@link Multiplier}
 * and {@link Accumulator}, which apply the basis once and then look up one number for each term.
 *
 * @param plain the features that the rows hold themselves, which come before all others; with the targets, the weights
 *     and the offsets
 * @param cells one for each term, in the order of their features
 * @param slopes where a row lies between two knots of a curve, the share of the way that it has come. That counts for
 *     the cell after its own, which has the same features, and as their values the change up to the next knot.
 */
public record TermBlock(Block plain, Codes cells, SparseBlock slopes, Basis basis) implements Block {
    @Override
    public double[] targets() {
        return plain.targets();
    }

    @Override
    public double @Nullable [] weights() {
        return plain.weights();
    }

    @Override
    public double @Nullable [] offsets() {
        return plain.offsets();
    }

    @Override
    public int width() {
        return basis.matrix().width();
    }

    @Override
    public int stored(int from, int count) {
        return (int) Math.min(Integer.MAX_VALUE, plain.stored(from, count) + (long) count * basis.mostPerRow());
    }

    @Override
    public long bytes() {
        return plain.bytes() + cells.bytes() + slopes.bytes();
    }

    @Override
    public Block with(double[] newTargets, double @Nullable [] newWeights, double @Nullable [] newOffsets) {
        return new TermBlock(plain.with(newTargets, newWeights, newOffsets), cells, slopes, basis);
    }

    /**
     * Takes the features of one cell of a row: those from that place of the basis on, at that share of their slopes.
     */
    private interface Features {
        void accept(int first, int count, double share);
    }

    private void expand(int row, Features features) {
        int[] starts = basis.matrix().starts();
        int next = slopes.starts()[row];
        for (int k = cells.start(row), end = cells.start(row + 1); k < end; k++) {
            int cell = cells.codes()[k];
            boolean between = next < slopes.starts()[row + 1] && slopes.columns()[next] == cell + 1;
            features.accept(starts[cell], starts[cell + 1] - starts[cell], between ? slopes.values()[next++] : 0);
        }
    }

    private double value(int at, int count, double share) {
        double[] values = basis.matrix().values();
        return share == 0 ? values[at] : values[at] + share * values[at + count];
    }

    @Override
    public void multiply(int from, int count, double[] x, double[] out) {
        plain.multiply(from, count, x, out);
        SparseBlock matrix = basis.matrix();
        for (int i = 0, row = from; i < count; i++, row++) {
            for (int k = cells.start(row), end = cells.start(row + 1); k < end; k++) {
                out[i] += matrix.rowTimes(cells.codes()[k], x);
            }
            for (int k = slopes.starts()[row], end = slopes.starts()[row + 1]; k < end; k++) {
                out[i] += slopes.values()[k] * matrix.rowTimes(slopes.columns()[k], x);
            }
        }
    }

    @Override
    public void addRows(int from, int count, double[] factors, double[] out) {
        plain.addRows(from, count, factors, out);
        SparseBlock matrix = basis.matrix();
        for (int i = 0, row = from; i < count; i++, row++) {
            for (int k = cells.start(row), end = cells.start(row + 1); k < end; k++) {
                matrix.addRow(cells.codes()[k], factors[i], out);
            }
            for (int k = slopes.starts()[row], end = slopes.starts()[row + 1]; k < end; k++) {
                matrix.addRow(slopes.columns()[k], factors[i] * slopes.values()[k], out);
            }
        }
    }

    @Override
    public void multiply(int from, int count, ManyKernels.Models x, ManyKernels.Models out) {
        new Multiplier(x).apply(this, from, count, out);
    }

    @Override
    public void addRows(int from, int count, ManyKernels.Models factors, ManyKernels.Models out) {
        Accumulator sums = new Accumulator(out);
        sums.add(this, from, count, factors);
        sums.finish();
    }

    @Override
    public void addMoments(int from, int count, double[] rowWeights, double[] shift, MomentSums sums) {
        plain.addMoments(from, count, rowWeights, shift, sums);
        CellMoments ofCells = sums.cells(basis);
        cells.addRows(from, count, rowWeights, ofCells.weights);
        for (int i = 0; i < count; i++) {
            for (int k = slopes.starts()[from + i], end = slopes.starts()[from + i + 1]; k < end; k++) {
                ofCells.addShare(slopes.columns()[k] - 1, rowWeights[i], slopes.values()[k]);
            }
        }
    }

    @Override
    public void affine(int row, double[] factor, double[] offset, double[] out, int outAt) {
        plain.affine(row, factor, offset, out, outAt);
        int[] columns = basis.matrix().columns();
        expand(row, (first, count, share) -> {
            for (int at = first; at < first + count; at++) {
                out[outAt + columns[at]] += value(at, count, share) * factor[columns[at]];
            }
        });
    }

    @Override
    public double squaredNorm(int row, double[] factor, double[] offset) {
        double[] sum = {plain.squaredNorm(row, factor, offset)};
        int[] columns = basis.matrix().columns();
        expand(row, (first, count, share) -> {
            for (int at = first; at < first + count; at++) {
                double scaled = value(at, count, share) * factor[columns[at]];
                sum[0] += scaled * (scaled + 2 * offset[columns[at]]);
            }
        });
        return sum[0];
    }

    @Override
    public int nonzeros(int row, int[] columnsOut, double[] valuesOut) {
        int[] size = {plain.nonzeros(row, columnsOut, valuesOut)};
        int[] columns = basis.matrix().columns();
        expand(row, (first, count, share) -> {
            int next = size[0];
            for (int at = first; at < first + count; at++) {
                double value = value(at, count, share);
                if (value != 0) {
                    columnsOut[next] = columns[at];
                    valuesOut[next++] = value;
                }
            }
            size[0] = next;
        });
        return size[0];
    }

    @Override
    public double touch(int row) {
        return plain.touch(row) + slopes.touch(row) + cells.codes()[cells.start(row)];
    }
}
