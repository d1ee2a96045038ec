package dev.pawl.internal.path.columns;

import dev.pawl.internal.data.BlockBuilder;
import dev.pawl.internal.data.SparseBlock;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Some columns of a fold, packed for coordinate descent: each number times the root of its row's curvature, without the
 * rows that have none. A sweep then streams through one array. The numbers only stand for a Hessian, whose errors the
 * next Newton step mends, so those of sparse columns are floats. A worker uses one of these for fold after fold.
 */
final class PackedColumns {

    private final FoldColumns columns;
    private final int rows;
    /** The root of each row's curvature. */
    final double[] roots;

    private int[] starts = new int[1];
    private int[] places = new int[0];
    private float[] values = new float[0];

    /**
     * What each column's numbers are to be multiplied by. Sparse ones were divided by their spread, to suit a float.
     */
    private double[] scales = new double[0];

    private final List<double[]> dense = new ArrayList<>();
    /** The place of each column among the dense ones, or −1. */
    private int[] densePlaces = new int[0];

    /** The two sums of the column that is being packed. */
    private double sum;

    private double square;

    PackedColumns(FoldColumns columns) {
        this.columns = columns;
        this.rows = columns.store.rows;
        this.roots = new double[rows];
    }

    /** Packs those features, each times its factor, and writes Σ hᵢ·aᵢⱼ and Σ hᵢ·aᵢⱼ² for each from that place on. */
    void pack(int fold, int[] set, double[] factors, double[] curvatures, double[][] moments, int first) {
        for (int i = 0; i < rows; i++) {
            roots[i] = Math.sqrt(curvatures[i]);
        }
        makeRoom(set);
        for (int k = 0, denseCount = 0; k < set.length; k++) {
            starts[k + 1] = starts[k];
            sum = 0;
            square = 0;
            densePlaces[k] = columns.isDense(set[k]) ? denseCount++ : -1;
            scales[k] = factors[k] * (densePlaces[k] >= 0 ? packDense(fold, set[k], k) : packSparse(fold, set[k], k));
            moments[0][first + k] = sum * scales[k];
            moments[1][first + k] = square * scales[k] * scales[k];
        }
    }

    private void makeRoom(int[] set) {
        long size = 0;
        for (int j : set) {
            size += columns.isDense(j) ? 0 : columns.length(j);
        }
        if (size > places.length) {
            places = new int[Math.toIntExact(Math.min(size + size / 2, Math.max(size, columns.store.stored)))];
            values = new float[places.length];
        }
        if (set.length > scales.length) {
            starts = new int[2 * set.length + 1];
            scales = new double[2 * set.length];
            densePlaces = new int[scales.length];
        }
    }

    private double packDense(int fold, int j, int k) {
        if (densePlaces[k] == dense.size()) {
            dense.add(new double[rows]);
        }
        double[] packed = dense.get(densePlaces[k]);
        double[] whole = columns.store.values(j);
        if (columns.marker(j) >= 0) {
            Arrays.fill(packed, 0);
            columns.add(j, fold, 1, packed);
            whole = packed;
        }
        for (int i = 0; i < rows; i++) {
            packed[i] = whole[i] * roots[i];
        }
        sum = Vectors.dot(packed, roots);
        square = Vectors.dot(packed, packed);
        return 1;
    }

    private double packSparse(int fold, int j, int k) {
        double scale = columns.spread(j, fold);
        append(j, 1 / scale, k);
        if (columns.marker(j) >= 0) {
            append(columns.marker(j), columns.fill(j, fold) / scale, k);
        }
        return scale;
    }

    private void append(int column, double factor, int k) {
        int[] where = columns.store.places(column);
        double[] numbers = columns.store.values(column);
        int[] packedPlaces = places;
        float[] packedValues = values;
        int at = starts[k + 1];
        double firsts = 0;
        double seconds = 0;
        for (int e = columns.store.from(column), end = columns.store.to(column); e < end; e++) {
            double root = roots[where[e]];
            float value = (float) (factor * numbers[e] * root);
            packedPlaces[at] = where[e];
            packedValues[at] = value;
            // A 0 is overwritten by the next number, which spares a branch that cannot be predicted.
            at += -(Float.floatToRawIntBits(value) & Integer.MAX_VALUE) >>> 31;
            firsts += value * root;
            seconds += (double) value * value;
        }
        starts[k + 1] = at;
        sum += firsts;
        square += seconds;
    }

    /** The numbers in the k-th column. */
    int length(int k) {
        return densePlaces[k] >= 0 ? rows : starts[k + 1] - starts[k];
    }

    /** The k-th column times a vector. */
    double dot(int k, double[] vector) {
        if (densePlaces[k] >= 0) {
            return scales[k] * Kernels.BEST.dot(dense.get(densePlaces[k]), 0, vector, 0, rows);
        }
        int[] where = places;
        float[] numbers = values;
        int e = starts[k];
        int end = starts[k + 1];
        double product = 0;
        // In fours, so that only one addition in four waits for the one before it.
        for (; e < end - 3; e += 4) {
            product += (numbers[e] * vector[where[e]] + numbers[e + 1] * vector[where[e + 1]])
                    + (numbers[e + 2] * vector[where[e + 2]] + numbers[e + 3] * vector[where[e + 3]]);
        }
        for (; e < end; e++) {
            product += numbers[e] * vector[where[e]];
        }
        return product * scales[k];
    }

    /** Adds a multiple of the k-th column to a vector. */
    void add(int k, double factor, double[] out) {
        if (densePlaces[k] >= 0) {
            Kernels.BEST.axpy(factor * scales[k], dense.get(densePlaces[k]), 0, out, 0, rows);
            return;
        }
        int[] where = places;
        float[] numbers = values;
        double scaled = factor * scales[k];
        for (int e = starts[k], end = starts[k + 1]; e < end; e++) {
            out[where[e]] += scaled * numbers[e];
        }
    }

    /** Whether the k-th column stores only some rows. */
    boolean isSparse(int k) {
        return densePlaces[k] < 0;
    }

    /** The products of some of that many columns, below the diagonal. By rows, only numbers that meet are read. */
    double[] products(int[] block, int packed) {
        BlockBuilder byColumns = new BlockBuilder();
        for (int k : block) {
            for (int e = starts[k]; k < packed && e < starts[k + 1]; e++) {
                byColumns.add(places[e], values[e] * scales[k]);
            }
            byColumns.endRow(0, 1);
        }
        SparseBlock byRows = byColumns.buildSparse(rows).transposed();
        double[] matrix = new double[block.length * block.length];
        for (int row = 0; row < rows; row++) {
            addOuter(byRows, row, block.length, matrix);
        }
        return matrix;
    }

    private static void addOuter(SparseBlock byRows, int row, int size, double[] matrix) {
        int[] where = byRows.columns();
        double[] numbers = byRows.values();
        for (int first = byRows.starts()[row], a = first + 1; a < byRows.starts()[row + 1]; a++) {
            for (int b = first, at = where[a] * size; b < a; b++) {
                matrix[at + where[b]] += numbers[a] * numbers[b];
            }
        }
    }
}
