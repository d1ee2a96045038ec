package dev.pawl.internal.path.wide;

import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A fold's working set, packed for coordinate descent: each number times the root of its row's curvature, without the
 * rows that have none. A sweep then streams through one array. The numbers only stand for a Hessian, whose errors the
 * next Newton step mends, so those of sparse columns are floats. A worker uses one of these for fold after fold.
 */
final class WorkingColumns {

    private final FoldColumns columns;
    private final int rows;
    private final double[] roots;

    private int[] starts = new int[1];
    private int[] places = new int[0];
    private float[] values = new float[0];

    /** What each sparse column was divided by, to stay within the range of a float; 0 for a dense column. */
    private double[] scales = new double[0];

    private final List<double[]> dense = new ArrayList<>();
    private int[] densePlaces = new int[0];

    WorkingColumns(FoldColumns columns) {
        this.columns = columns;
        this.rows = columns.store.rows;
        this.roots = new double[rows];
    }

    /** Packs those features, and writes Σ hᵢ·aᵢⱼ and Σ hᵢ·aᵢⱼ² for each. */
    void pack(int fold, int[] set, double[] curvatures, double[] sums, double[] squares) {

        for (int i = 0; i < rows; i++) {
            roots[i] = Math.sqrt(curvatures[i]);
        }
        makeRoom(set);
        int denseCount = 0;
        for (int k = 0; k < set.length; k++) {
            starts[k + 1] = starts[k];
            if (columns.isDense(set[k])) {
                densePlaces[k] = denseCount++;
                packDense(fold, set[k], k, sums, squares);
            } else {
                packSparse(fold, set[k], k, sums, squares);
            }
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

    private void packDense(int fold, int j, int k, double[] sums, double[] squares) {
        if (densePlaces[k] == dense.size()) {
            dense.add(new double[rows]);
        }
        double[] own = dense.get(densePlaces[k]);
        double[] whole = columns.store.values(j);
        if (columns.marker(j) >= 0) {
            Arrays.fill(own, 0);
            columns.add(j, fold, 1, own);
            whole = own;
        }
        for (int i = 0; i < rows; i++) {
            own[i] = whole[i] * roots[i];
        }
        scales[k] = 0;
        sums[k] = Vectors.dot(own, roots);
        squares[k] = Vectors.dot(own, own);
    }

    private void packSparse(int fold, int j, int k, double[] sums, double[] squares) {
        double scale = columns.spreads[j * columns.lanes + fold];
        scales[k] = scale;
        sums[k] = 0;
        squares[k] = 0;
        append(j, 1 / scale, k, sums, squares);
        if (columns.marker(j) >= 0) {
            append(columns.marker(j), columns.fill(j, fold) / scale, k, sums, squares);
        }
        sums[k] *= scale;
        squares[k] *= scale * scale;
    }

    private void append(int column, double factor, int k, double[] sums, double[] squares) {
        int[] where = columns.store.places(column);
        double[] numbers = columns.store.values(column);
        int[] packedPlaces = places;
        float[] packedValues = values;
        int at = starts[k + 1];
        double sum = 0;
        double square = 0;
        for (int e = columns.store.from(column), end = columns.store.to(column); e < end; e++) {
            double root = roots[where[e]];
            float value = (float) (factor * numbers[e] * root);
            packedPlaces[at] = where[e];
            packedValues[at] = value;
            // A 0 is overwritten by the next number, which spares a branch that cannot be predicted.
            at += -(Float.floatToRawIntBits(value) & Integer.MAX_VALUE) >>> 31;
            sum += value * root;
            square += (double) value * value;
        }
        starts[k + 1] = at;
        sums[k] += sum;
        squares[k] += square;
    }

    /** The numbers in the k-th column. */
    int length(int k) {
        return scales[k] == 0 ? rows : starts[k + 1] - starts[k];
    }

    /** The k-th column times a vector. */
    double dot(int k, double[] vector) {
        if (scales[k] == 0) {
            return Kernels.BEST.dot(dense.get(densePlaces[k]), 0, vector, 0, rows);
        }
        int[] where = places;
        float[] numbers = values;
        double sum = 0;
        for (int e = starts[k], end = starts[k + 1]; e < end; e++) {
            sum += numbers[e] * vector[where[e]];
        }
        return sum * scales[k];
    }

    /** Adds a multiple of the k-th column to a vector. */
    void add(int k, double factor, double[] out) {
        if (scales[k] == 0) {
            Kernels.BEST.axpy(factor, dense.get(densePlaces[k]), 0, out, 0, rows);
            return;
        }
        int[] where = places;
        float[] numbers = values;
        double scaled = factor * scales[k];
        for (int e = starts[k], end = starts[k + 1]; e < end; e++) {
            out[where[e]] += scaled * numbers[e];
        }
    }
}
