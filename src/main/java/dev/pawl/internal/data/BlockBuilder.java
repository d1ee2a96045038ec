package dev.pawl.internal.data;

import dev.pawl.internal.kernel.Kernels;
import java.util.Arrays;

/** Collects rows and packs them as a dense, a sparse or a coded block, whichever suits them. It can be used again. */
public final class BlockBuilder {
    /** From this share of non-zeros up, SIMD on dense rows beats skipping the zeros. */
    private static final double DENSE_SHARE = 0.35;

    private int[] starts = new int[65];
    private double[] targets = new double[64];
    private double[] weights = new double[64];
    /** Empty until a row has an offset. */
    private double[] offsets = new double[0];

    private int[] columns = new int[256];
    private double[] values = new double[256];
    private int rows;
    private int size;
    private int width;
    private boolean weighted;

    /** Whether rows with that many non-zeros among that many numbers are to be stored with their zeros. */
    public static boolean isDense(int nonzeros, double numbers) {
        return nonzeros > DENSE_SHARE * numbers;
    }

    /** The rows ended so far. */
    public int rows() {
        return rows;
    }

    /** The numbers added so far. */
    public int size() {
        return size;
    }

    /** Adds a number to the open row. Columns must rise, unless {@link #sortRow} follows. */
    public void add(int column, double value) {
        if (size == columns.length) {
            columns = Arrays.copyOf(columns, 2 * size);
            values = Arrays.copyOf(values, 2 * size);
        }
        columns[size] = column;
        values[size++] = value;
    }

    /** Sorts the open row by column, and gives a column that it holds twice, or −1. */
    public int sortRow() {
        int start = starts[rows];
        long[] order = new long[size - start];
        for (int k = 0; k < order.length; k++) {
            order[k] = (long) columns[start + k] << 32 | k;
        }
        Arrays.sort(order);
        double[] unsorted = Arrays.copyOfRange(values, start, size);
        for (int k = 0; k < order.length; k++) {
            columns[start + k] = (int) (order[k] >> 32);
            values[start + k] = unsorted[(int) order[k]];
            if (k > 0 && columns[start + k] == columns[start + k - 1]) {
                return columns[start + k];
            }
        }
        return -1;
    }

    /** Gives the open row an offset. Either all rows of a block have one, or none has. */
    public void offset(double offset) {
        offsets = rows < offsets.length ? offsets : Arrays.copyOf(offsets, 2 * rows + 64);
        offsets[rows] = offset;
    }

    /** Ends the open row with the target, the weight and the offset that a row of a block has. */
    public void endRowLike(Block block, int row) {
        if (block.offsets() != null) {
            offset(block.offset(row));
        }
        endRow(block.targets()[row], block.weight(row));
    }

    /** Ends the open row. */
    public void endRow(double target, double weight) {
        if (rows == targets.length) {
            starts = Arrays.copyOf(starts, 2 * rows + 1);
            targets = Arrays.copyOf(targets, 2 * rows);
            weights = Arrays.copyOf(weights, 2 * rows);
        }
        if (size > starts[rows]) {
            width = Math.max(width, columns[size - 1] + 1);
        }
        weighted |= weight != 1;
        targets[rows] = target;
        weights[rows] = weight;
        starts[++rows] = size;
    }

    /** Packs the rows and starts afresh. */
    public Block build() {
        return build(0);
    }

    /** Packs the rows with every column lowered by the base, and starts afresh. */
    public Block build(int base) {
        return build(base, true);
    }

    /** Packs the rows as numbers, though some be ones, and starts afresh. */
    public Block buildNumbers() {
        return build(0, false);
    }

    /** Packs rows without weights as sparse ones of at least that width, with any zeros that were added. */
    public SparseBlock buildSparse(int leastWidth) {
        SparseBlock block = (SparseBlock) sparse(
                new SparseBlock(starts, columns, values, Math.max(width, leastWidth), new double[rows], null, null),
                false);
        clear();
        return block;
    }

    private void clear() {
        rows = 0;
        size = 0;
        width = 0;
        weighted = false;
        offsets = new double[0];
    }

    private Block build(int base, boolean mayCode) {
        int packedWidth = Math.max(width - base, 0);
        double[] packedTargets = Arrays.copyOf(targets, rows);
        double[] packedWeights = weighted ? Arrays.copyOf(weights, rows) : null;
        double[] packedOffsets = offsets.length == 0 ? null : Arrays.copyOf(offsets, rows);
        Block block = isDense(size, (double) rows * packedWidth) || (packedWidth == 0 && !mayCode)
                ? new DenseBlock(spread(packedWidth, base), packedWidth, packedTargets, packedWeights, packedOffsets)
                : sparse(
                        new SparseBlock(
                                starts,
                                lowered(base),
                                values,
                                packedWidth,
                                packedTargets,
                                packedWeights,
                                packedOffsets),
                        mayCode);
        clear();
        return block;
    }

    private double[] spread(int packedWidth, int base) {
        double[] dense = new double[rows * packedWidth + Kernels.PAD];
        for (int i = 0; i < rows; i++) {
            spreadRow(i, dense, i * packedWidth - base);
        }
        return dense;
    }

    private void spreadRow(int row, double[] dense, int at) {
        for (int k = starts[row]; k < starts[row + 1]; k++) {
            dense[at + columns[k]] = values[k];
        }
    }

    /** Copies rows that still lie in this builder's arrays. */
    private Block sparse(SparseBlock borrowed, boolean mayCode) {
        Block coded = mayCode ? CodedBlock.of(borrowed) : null;
        return coded != null
                ? coded
                : new SparseBlock(
                        Arrays.copyOf(starts, rows + 1),
                        Arrays.copyOf(columns, size + 1),
                        Arrays.copyOf(values, size + 1),
                        borrowed.width(),
                        borrowed.targets(),
                        borrowed.weights(),
                        borrowed.offsets());
    }

    private int[] lowered(int base) {
        for (int k = 0; k < size; k++) {
            columns[k] -= base;
        }

        return columns;
    }
}
