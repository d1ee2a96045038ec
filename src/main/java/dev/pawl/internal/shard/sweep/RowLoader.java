package dev.pawl.internal.shard.sweep;

import dev.pawl.internal.data.CodedBlock;
import dev.pawl.internal.data.Codes;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.SweepKernels;
import dev.pawl.internal.problem.Scaling;
import dev.pawl.internal.shard.Shard;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Copies rows into a small buffer as the steps see them: the intercept and the centred columns first, which every row
 * touches, and then its other numbers and its codes.
 */
final class RowLoader {
    private final Shard shard;
    private final SweepPlan.Layout layout;
    private final double[] factor;
    private final int width;

    private final int[] head;
    private final float[] headValues;
    /** The place in the head of each column up to its last centred one. */
    private final int[] headPlaces;

    /** Whether a slice's codes can be copied as they are: none is scaled, centred or a marker. */
    private final boolean[] plain;

    private int[] rowColumns = new int[0];
    private double[] rowValues = new double[0];
    private SweepKernels.Entries entries;
    private int size;

    /** A buffer for that many rows. */
    RowLoader(Shard shard, SweepPlan.Layout layout, int rows) {
        Scaling scaling = layout.scaling();
        this.shard = shard;
        this.layout = layout;
        factor = scaling.factor();
        width = factor.length;
        BitSet centred = new BitSet();
        BitSet changed = new BitSet();
        changed.set(width, shard.width());
        sort(scaling, centred, changed);
        centred.set(width, scaling.intercept());
        head = centred.stream().toArray();
        headValues = new float[head.length];
        headPlaces =
                new int[1 + Arrays.stream(head).filter(j -> j < width).max().orElse(-1)];
        for (int h = 0; h < head.length; h++) {
            if (head[h] < width) {
                headPlaces[head[h]] = h;
            }
            headValues[h] = head[h] == width ? 1 : (float) (-scaling.centre()[head[h]] * factor[head[h]]);
        }
        int count = changed.cardinality();
        plain = new boolean[shard.slices().size()];
        for (int s = 0; s < plain.length; s++) {
            plain[s] = hasPlainCodes(shard.slices().get(s), changed, count);
        }
        entries = new SweepKernels.Entries(new int[rows], new int[rows], new int[0], new float[0]);
    }

    private static void sort(Scaling scaling, BitSet centred, BitSet changed) {
        double[] factor = scaling.factor();
        double[] centre = scaling.centre();
        for (int j = 0; j < factor.length; j++) {
            if (centre[j] != 0 || (factor[j] != 1 && factor[j] != 0)) {
                changed.set(j);
                centred.set(j, centre[j] != 0);
            }
        }
    }

    private static boolean hasPlainCodes(Slice slice, BitSet changed, int count) {
        if (!(slice.block() instanceof CodedBlock block)) {
            return false;
        }
        // A column is never among both the numbers and the codes of a block.
        if (count == 0
                || Arrays.stream(block.numberColumns()).filter(changed::get).count() == count) {
            return true;
        }
        Codes codes = block.codes();
        return Arrays.stream(codes.codes(), codes.start(slice.from()), codes.start(slice.from() + slice.count()))
                .noneMatch(changed::get);
    }

    /** The columns, with the intercept's. */
    int columns() {
        return width + 1;
    }

    SweepKernels.Entries entries() {
        return entries;
    }

    /** The entries in use, which are the first. */
    int size() {
        return size;
    }

    /** The columns that every row touches. */
    int[] head() {
        return head;
    }

    /** Has the next row's entries be the first. */
    void rewind() {
        size = 0;
    }

    /** Writes Σ share·value² for each row of a slice. */
    void measure(int sliceIndex, float[] shares, float[] out, int outAt) {
        Slice slice = shard.slices().get(sliceIndex);
        boolean codesAlone =
                plain[sliceIndex] && slice.block() instanceof CodedBlock block && block.numberColumns().length == 0;
        float common = 0;
        for (int h = 0; h < head.length; h++) {
            common += shares[head[h]] * headValues[h] * headValues[h];
        }
        for (int i = 0; i < slice.count(); i++) {
            if (codesAlone) {
                out[outAt + i] = common + sum(((CodedBlock) slice.block()).codes(), slice.from() + i, shares);
            } else {
                rewind();
                load(sliceIndex, i, 0);
                out[outAt + i] = squares(shares);
            }
        }
    }

    private static float sum(Codes codes, int row, float[] shares) {
        int[] all = codes.codes();
        float sum = 0;
        for (int k = codes.start(row), end = codes.start(row + 1); k < end; k++) {
            sum += shares[all[k]];
        }
        return sum;
    }

    private float squares(float[] shares) {
        float[] values = entries.values();
        float sum = 0;
        for (int k = 0; k < size; k++) {
            sum += shares[entries.columns()[k]] * values[k] * values[k];
        }
        return sum;
    }

    /** Makes every row empty. */
    void clear() {
        size = 0;
        Arrays.fill(entries.ends(), 0);
    }

    /** Copies a row of a slice to a place. */
    void load(int sliceIndex, int within, int place) {
        Slice slice = shard.slices().get(sliceIndex);
        int row = slice.from() + within;
        makeRoom(slice.block().stored(row, 1));
        int first = size;
        for (int h = 0; h < head.length; h++) {
            entries.columns()[size] = head[h];
            entries.values()[size++] = headValues[h];
        }
        if (plain[sliceIndex] && slice.block() instanceof CodedBlock block) {
            for (int k = block.numbers().nonzeros(row, rowColumns, rowValues) - 1; k >= 0; k--) {
                add(first, block.numberColumns()[rowColumns[k]], rowValues[k]);
            }
            addCodes(block.codes(), row);
        } else {
            for (int k = slice.block().nonzeros(row, rowColumns, rowValues) - 1; k >= 0; k--) {
                add(first, rowColumns[k], rowValues[k]);
            }
        }
        entries.starts()[place] = first;
        entries.ends()[place] = size;
    }

    private void addCodes(Codes codes, int row) {
        int start = codes.start(row);
        int count = codes.start(row + 1) - start;
        System.arraycopy(codes.codes(), start, entries.columns(), size, count);
        Arrays.fill(entries.values(), size, size + count, 1);
        size += count;
    }

    private void add(int first, int stored, double value) {
        int column = stored < width ? stored : layout.marked()[stored - width];
        double centre = layout.scaling().centre()[column];
        float scaled = (float) (((stored < width ? value : layout.fills()[stored - width]) - centre) * factor[column]);
        if (centre != 0) {
            entries.values()[first + headPlaces[column]] = scaled;
        } else if (value != 0) {
            entries.columns()[size] = column;
            entries.values()[size++] = scaled;
        }
    }

    private void makeRoom(int stored) {
        if (stored > rowColumns.length) {
            rowColumns = new int[2 * stored];
            rowValues = new double[2 * stored];
        }
        if (size + head.length + stored > entries.columns().length) {
            int room = Math.multiplyExact(2, size + head.length + stored);
            entries = new SweepKernels.Entries(
                    entries.starts(),
                    entries.ends(),
                    Arrays.copyOf(entries.columns(), room),
                    Arrays.copyOf(entries.values(), room));
        }
    }
}
