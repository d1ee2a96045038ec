package dev.pawl.internal.input.cells;

import dev.pawl.internal.data.BlockBuilder;
import dev.pawl.internal.data.DenseBlock;
import dev.pawl.internal.kernel.Kernels;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Makes a dense block of a chunk whose features and target are all there and all numbers, in the chunk's own array. */
public final class PlainNumbers {
    /** The share of the array that the features must keep in use. */
    private static final double USED = 0.8;

    private PlainNumbers() {}

    /** The block of the features in those columns; null, with the chunk as it was, where it does not suit. */
    public static @Nullable DenseBlock of(Cells cells, int[] columns, int targetColumn) {
        double[] values = cells.grid().numbers();
        int stride = cells.grid().stride();
        int[] places = Arrays.stream(columns).map(cells.grid()::placeOf).toArray();
        int target = cells.grid().placeOf(targetColumn);
        int size = cells.rows() * places.length;
        if (target < 0
                || size < USED * values.length
                || size + Kernels.PAD > values.length
                || !IntStream.range(0, places.length).allMatch(c -> places[c] > (c == 0 ? -1 : places[c - 1]))) {
            return null;
        }
        double[] targets = new double[cells.rows()];
        int zeros = 0;
        for (int row = 0; row < targets.length; row++) {
            int rowZeros = zeros(values, row * stride, places);
            targets[row] = values[row * stride + target];
            if (rowZeros < 0 || Double.isNaN(targets[row])) {
                return null;
            }
            zeros += rowZeros;
        }
        if (!BlockBuilder.isDense(size - zeros, size)) {
            return null;
        }
        for (int row = 0; row < targets.length; row++) {
            move(values, row * stride, places, row * places.length);
        }
        Arrays.fill(values, size, values.length, 0);
        return new DenseBlock(values, places.length, targets, null);
    }

    /** The zeros of a row; −1 where it has a cell that is no number. */
    private static int zeros(double[] values, int first, int[] places) {
        int zeros = 0;
        for (int place : places) {
            double value = values[first + place];
            if (Double.isNaN(value)) {
                return -1;
            }
            // The top bit of this difference is set for a zero alone, and no branch has to guess.
            zeros += (int) (((Double.doubleToRawLongBits(value) & Long.MAX_VALUE) - 1) >>> 63);
        }
        return zeros;
    }

    private static void move(double[] values, int from, int[] places, int to) {
        for (int c = 0; c < places.length; c++) {
            values[to + c] = values[from + places[c]] + 0.0;
        }
    }
}
