package dev.pawl.internal.path.columns;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.ManyKernels;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The shared rows by columns. The sparse columns lie one after another, and a column
 * that is mostly not 0 has an array of its own for all rows.
 */
final class ColumnStore {
    /** Up to this many cells, the memory of a copy does not matter. */
    private static final int SMALL = 1 << 22;

    final int rows;

    final long stored;
    private final int[] starts;
    private final int[] places;
    private final double[] values;
    private final double[] @Nullable [] dense;
    private final int[] every;

    ColumnStore(Rows data) {
        rows = Math.toIntExact(data.count());

        every = IntStream.range(0, rows).toArray();
        int[] next = new int[data.width()];
        int[] columns = new int[data.width()];
        double[] numbers = new double[data.width()];
        for (Block block : data.blocks()) {
            for (int row = 0; row < block.rows(); row++) {
                count(columns, block.nonzeros(row, columns, numbers), next);
            }
        }
        starts = new int[next.length + 1];
        dense = new double[next.length][];
        long denseNumbers = 0;
        // Whole columns are faster from a sixth full on, and smaller only from two thirds on.
        double denseFrom = (long) rows * next.length <= SMALL ? 1.0 / 6 : 2.0 / 3;
        for (int j = 0; j < next.length; j++) {
            dense[j] = next[j] > denseFrom * rows ? new double[rows] : null;
            denseNumbers += dense[j] == null ? 0 : rows;
            starts[j + 1] = Math.addExact(starts[j], dense[j] == null ? next[j] : 0);
            next[j] = starts[j];
        }
        places = new int[starts[next.length]];
        values = new double[places.length];
        stored = denseNumbers + places.length;
        int at = 0;
        for (Block block : data.blocks()) {
            for (int row = 0; row < block.rows(); row++, at++) {

                put(at, columns, numbers, block.nonzeros(row, columns, numbers), next);
            }
        }
    }

    private static void count(int[] columns, int nonzeros, int[] counts) {
        for (int k = 0; k < nonzeros; k++) {
            counts[columns[k]]++;
        }
    }

    private void put(int row, int[] columns, double[] numbers, int nonzeros, int[] next) {
        for (int k = 0; k < nonzeros; k++) {
            double[] whole = dense[columns[k]];
            if (whole != null) {
                whole[row] = numbers[k];
            } else {
                places[next[columns[k]]] = row;
                values[next[columns[k]]++] = numbers[k];
            }
        }
    }

    /** The array that holds a column's rows, between {@link #from} and {@link #to}. */
    int[] places(int column) {
        return dense[column] == null ? places : every;
    }

    /** The array that holds its numbers there. */
    double[] values(int column) {
        double[] whole = dense[column];
        return whole == null ? values : whole;
    }

    int from(int column) {
        return dense[column] == null ? starts[column] : 0;
    }

    int to(int column) {
        return dense[column] == null ? starts[column + 1] : rows;
    }

    int length(int column) {
        return to(column) - from(column);
    }

    /** Σ aᵢⱼ·vᵢ. */
    double dot(int column, double[] vector) {
        double[] whole = dense[column];
        if (whole != null) {
            return Kernels.BEST.dot(whole, 0, vector, 0, rows);
        }
        double sum = 0;
        for (int k = starts[column], end = starts[column + 1]; k < end; k++) {
            sum += values[k] * vector[places[k]];
        }
        return sum;
    }

    /** outᵢ += factor·aᵢⱼ. */
    void add(int column, double factor, double[] out) {
        double[] whole = dense[column];
        if (whole != null) {
            Kernels.BEST.axpy(factor, whole, 0, out, 0, rows);
            return;
        }
        for (int k = starts[column], end = starts[column + 1]; k < end; k++) {
            out[places[k]] += factor * values[k];
        }
    }

    /** The dot product for every lane. */
    void dot(int column, ManyKernels.Models vectors, double[] out) {
        if (vectors.lanes() == 1) {
            out[0] = dot(column, vectors.values());
        } else {
            ManyKernels.BEST.gather(places(column), values(column), from(column), to(column), vectors, out, 0);
        }
    }

    /** The addition for every lane. */
    void add(int column, double[] factors, ManyKernels.Models out) {
        ManyKernels.BEST.scatter(places(column), values(column), from(column), to(column), out, factors, 0);
    }

    /** Σ aᵢⱼ²·vᵢ for every lane, by way of two arrays as long as a column can be. */
    void squares(int column, ManyKernels.Models vectors, double[] out, int[] spareRows, double[] spareNumbers) {
        double[] numbers = values(column);
        if (vectors.lanes() == 1) {
            int[] where = places(column);
            double sum = 0;
            for (int k = from(column), end = to(column); k < end; k++) {
                sum += numbers[k] * numbers[k] * vectors.values()[where[k]];
            }
            out[0] = sum;
            return;
        }
        for (int k = 0, from = from(column), length = length(column); k < length; k++) {
            spareNumbers[k] = numbers[from + k] * numbers[from + k];
        }
        System.arraycopy(places(column), from(column), spareRows, 0, length(column));
        ManyKernels.BEST.gather(spareRows, spareNumbers, 0, length(column), vectors, out, 0);
    }
}
