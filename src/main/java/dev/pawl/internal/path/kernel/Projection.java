package dev.pawl.internal.path.kernel;

import dev.pawl.internal.kernel.Cholesky;
import dev.pawl.internal.kernel.Vectors;
import java.util.Arrays;

/** Weighted least squares on the columns Z that have no penalty, of which the intercept's is one. */
final class Projection {
    /** A column that the others explain but for this share of its squares is left out. */
    private static final double DEPENDENT = 1e-12;

    private final double[][] columns;
    private final double[][] weighted;
    private final Cholesky factor;

    Projection(double[][] columns, double[] weights) {
        this.columns = columns;
        weighted = Arrays.stream(columns)
                .map(column -> Vectors.times(column, weights))
                .toArray(double[][]::new);
        double[] gram = new double[columns.length * columns.length];
        for (int a = 0; a < columns.length; a++) {
            for (int b = 0; b <= a; b++) {
                gram[a * columns.length + b] = Vectors.dot(weighted[a], columns[b]);
            }
        }
        factor = Cholesky.of(gram, columns.length, DEPENDENT);
    }

    /** Zᵀv. */
    static double[] products(double[][] columns, double[] vector) {
        double[] products = new double[columns.length];
        Arrays.setAll(products, a -> Vectors.dot(columns[a], vector));
        return products;
    }

    /** out += factor·Z·β. */
    static void add(double[][] columns, double factor, double[] beta, double[] out) {
        for (int a = 0; a < columns.length; a++) {
            Vectors.add(factor * beta[a], columns[a], out);
        }
    }

    /** (ZᵀWZ)⁻¹ times a vector. */
    double[] solve(double[] right) {
        return factor.solve(right);
    }

    /** Takes from a vector what the columns explain, in place, and gives their coefficients. */
    double[] removeFrom(double[] vector) {
        double[] beta = solve(products(weighted, vector));
        add(columns, -1, beta, vector);
        return beta;
    }
}
