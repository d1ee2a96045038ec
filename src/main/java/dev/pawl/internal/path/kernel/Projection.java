package dev.pawl.internal.path.kernel;

import dev.pawl.internal.kernel.Cholesky;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Weighted least squares on the columns Z that have no penalty, of which the intercept's is one. With several classes a
 * vector has the rows of one class after those of another, each class has coefficients of its own, and each row has a
 * free constant too, as that changes no probability.
 */
final class Projection {
    /** A column that the others explain but for this share of its squares is left out. */
    private static final double DEPENDENT = 1e-12;

    private final double[][] columns;
    private final double[] weights;
    private final int classes;
    private final int rows;

    /** With several classes, each weight over the sum of its row's. */
    private final double[] shares;

    private final double[][] weighted;
    private final Cholesky factor;

    Projection(double[][] columns, double[] weights, int classes) {
        this.columns = columns;
        this.weights = weights;
        this.classes = classes;
        rows = weights.length / classes;
        shares = new double[classes == 1 ? 0 : weights.length];
        double[] totals = classes == 1 ? shares : rowSums(weights);
        for (int k = 0, at = 0; classes > 1 && k < classes; k++) {
            for (int i = 0; i < rows; i++, at++) {
                shares[at] = totals[i] > 0 ? weights[at] / totals[i] : 0;
            }
        }
        // With one class the weights go into the columns once, which spares a vector for each projection.
        weighted = classes > 1
                ? columns
                : Arrays.stream(columns)
                        .map(column -> Vectors.times(column, weights))
                        .toArray(double[][]::new);
        int size = columns.length * classes;
        double[] gram = new double[size * size];
        for (int a = 0; a < columns.length; a++) {
            for (int b = 0; b <= a; b++) {
                if (classes == 1) {
                    gram[a * size + b] = Vectors.dot(weighted[a], columns[b]);
                } else {
                    addBlock(Vectors.times(columns[a], columns[b]), gram, (a * size + b) * classes, size);
                }
            }
        }
        factor = Cholesky.of(gram, size, DEPENDENT);
    }

    /** The entries between the classes of two columns. Each row of them sums to 0, which gives the diagonal exactly. */
    private void addBlock(double[] products, double[] gram, int corner, int size) {
        for (int k = 1; k < classes; k++) {
            double[] ofK = Vectors.times(products, ofClass(weights, k, rows));
            for (int l = 0; l < k; l++) {
                double coupling = Kernels.BEST.dot(ofK, 0, shares, l * rows, rows);
                gram[corner + k * size + l] = -coupling;
                gram[corner + l * size + k] = -coupling;
                gram[corner + k * size + k] += coupling;
                gram[corner + l * size + l] += coupling;
            }
        }
    }

    /** One class's part of a vector, to be read only. */
    static double[] ofClass(double[] vector, int k, int length) {
        return vector.length == length ? vector : Arrays.copyOfRange(vector, k * length, (k + 1) * length);
    }

    private double[] rowSums(double[] vector) {
        double[] sums = new double[rows];
        for (int k = 0; k < classes; k++) {
            Kernels.BEST.axpy(1, vector, k * rows, sums, 0, rows);
        }
        return sums;
    }

    /** Zᵀv, for each column and then each class. */
    static double[] products(double[][] columns, double[] vector, int classes) {
        int rows = vector.length / classes;
        double[] products = new double[columns.length * classes];
        Arrays.setAll(products, at -> Kernels.BEST.dot(columns[at / classes], 0, vector, at % classes * rows, rows));
        return products;
    }

    /** out += factor·Z·β. */
    static void add(double[][] columns, double factor, double[] beta, double[] out) {
        for (int at = 0; at < beta.length; at++) {
            int classes = beta.length / columns.length;
            double[] column = columns[at / classes];
            Kernels.BEST.axpy(factor * beta[at], column, 0, out, at % classes * column.length, column.length);
        }
    }

    /** (ZᵀWZ)⁻¹ times a vector. */
    double[] solve(double[] right) {
        return factor.solve(right);
    }

    /** Takes from a vector what the columns explain, in place, and gives their coefficients. */
    double[] removeFrom(double[] vector) {
        centreRows(vector);
        double[] beta = solve(products(weighted, classes == 1 ? vector : Vectors.times(vector, weights), classes));
        add(columns, -1, beta, vector);
        centreRows(vector);
        return beta;
    }

    private void centreRows(double[] vector) {
        if (classes > 1) {
            double[] means = rowSums(Vectors.times(vector, shares));
            IntStream.range(0, classes).forEach(k -> Kernels.BEST.axpy(-1, means, 0, vector, k * rows, rows));
        }
    }
}
