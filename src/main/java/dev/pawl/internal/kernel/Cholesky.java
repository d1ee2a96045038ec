package dev.pawl.internal.kernel;

import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * The Cholesky factor of a positive semi-definite matrix. A column that depends on the earlier ones is left out, and
 * its unknown is 0 in every solution, so collinear data needs no special case.
 */
public final class Cholesky {
    /** Below this size the call into LAPACK gains nothing. */
    private static final int LAPACK_SIZE = 256;

    private final double[] factor;
    private final int size;

    private Cholesky(double[] factor, int size) {
        this.factor = factor;
        this.size = size;
    }

    /**
     * Factors the lower triangle of a matrix, which is left as it is.
     *
     * @param tolerance a column is dependent when the earlier ones explain all but this share of its diagonal
     */
    public static Cholesky of(double[] matrix, int size, double tolerance) {
        double[] factor = matrix.clone();
        if (size < LAPACK_SIZE || !Netlib.cholesky(factor, size) || !hasFirmPivots(factor, matrix, size, tolerance)) {
            System.arraycopy(matrix, 0, factor, 0, matrix.length);
            for (int i = 0; i < size; i++) {
                factorRow(factor, size, i, tolerance);
            }
        }
        return new Cholesky(factor, size);
    }

    private static boolean hasFirmPivots(double[] factor, double[] matrix, int size, double tolerance) {
        for (int at = 0; at < size * size; at += size + 1) {
            if (!(factor[at] * factor[at] > tolerance * matrix[at])) {
                return false;
            }
        }
        return true;
    }

    private static void factorRow(double[] factor, int size, int i, double tolerance) {
        int row = i * size;
        forward(factor, size, i, factor, row);
        double pivot = factor[row + i] - Kernels.BEST.dot(factor, row, factor, row, i);
        factor[row + i] = pivot > tolerance * factor[row + i] && pivot > 0 ? Math.sqrt(pivot) : 0;
    }

    /** Solves with the first rows of the factor, in place. */
    private static void forward(double[] factor, int size, int rows, double[] vector, int at) {
        for (int j = 0; j < rows; j++) {
            double pivot = factor[j * size + j];
            vector[at + j] =
                    pivot == 0 ? 0 : (vector[at + j] - Kernels.BEST.dot(factor, j * size, vector, at, j)) / pivot;
        }
    }

    /** Whether the column was left out. */
    public boolean isDependent(int column) {
        return factor[column * size + column] == 0;
    }

    /** A lower bound on the condition number of the kept columns at a diagonal of ones, by inverse iteration. */
    public double condition() {
        double[] lengths = new double[size];
        Arrays.setAll(lengths, j -> Math.sqrt(Kernels.BEST.dot(factor, j * size, factor, j * size, j + 1)));
        double[] v = new SplittableRandom(0).doubles(size, -1, 1).toArray();
        double growth = 0;
        for (int round = 0; round < 3; round++) {
            double length = Math.sqrt(Vectors.dot(v, v));
            v = Vectors.times(solve(Vectors.times(Vectors.times(length > 0 ? 1 / length : 0, v), lengths)), lengths);
            growth = Math.sqrt(Vectors.dot(v, v));
        }
        return growth;
    }

    /** The solution for that right-hand side, as a new vector. */
    public double[] solve(double[] right) {
        double[] x = right.clone();
        forward(factor, size, size, x, 0);
        for (int j = size - 1; j >= 0; j--) {
            x[j] = isDependent(j) ? 0 : x[j] / factor[j * size + j];
            Kernels.BEST.axpy(-x[j], factor, j * size, x, 0, j);
        }
        return x;
    }
}
