package dev.pawl.internal.problem;

import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Netlib;
import dev.pawl.internal.kernel.Vectors;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/**
 * Stands for the Gram matrix H of the solver's rows, where θ needs vᵀHv.
 *
 * @param matrix H itself, or the r rows of S·Vᵀ from a rank-r partial SVD of the rows
 * @param whole whether the matrix is H
 */
public record GramFactor(double[] matrix, int size, boolean whole) {
    /** The Gram matrix itself. */
    public static GramFactor of(Quadratic gram, int size) {
        double[] matrix = new double[size * size];
        int[] places = gram.coordinates();
        for (int j = 0; j < places.length; j++) {
            for (int k = 0; k < places.length; k++) {
                matrix[places[j] * size + places[k]] = gram.matrix()[j * places.length + k];
            }
        }
        return new GramFactor(matrix, size, true);
    }

    /**
     * The Nyström factor of H from a sketch: H ≈ Y·(ΩᵀY)⁻¹·Yᵀ, which never exceeds H.
     *
     * @param probes Ω
     * @param images Y = HΩ
     */
    public static GramFactor sketched(double[][] probes, double[][] images) {
        int size = images[0].length;
        return new GramFactor(
                combine(inner(probes, images), images, value -> 1 / Math.sqrt(value), Double.POSITIVE_INFINITY),
                size,
                false);
    }

    /** The strongest directions that together hold that much energy, the sum of their eigenvalues. */
    public GramFactor truncated(double energy) {
        double[][] rows = new double[rank()][];
        if (whole) {
            Arrays.setAll(rows, k -> new double[size]);
            for (int k = 0; k < size; k++) {
                rows[k][k] = 1;
            }
            return new GramFactor(combine(matrix.clone(), rows, Math::sqrt, energy), size, false);
        }
        Arrays.setAll(rows, k -> Arrays.copyOfRange(matrix, k * size, (k + 1) * size));
        return rows.length == 0
                ? this
                : new GramFactor(combine(inner(rows, rows), rows, value -> 1, energy), size, false);
    }

    /** The number of rows of the matrix. */
    public int rank() {
        return matrix.length / size;
    }

    /** vᵀHv. */
    public double curvatureAlong(double[] v) {
        double[] image = new double[rank()];
        Netlib.multiply(matrix, v, image);
        return Vectors.dot(image, whole ? v : image);
    }

    private static double[] inner(double[][] left, double[][] right) {
        int count = left.length;
        double[] products = new double[count * count];
        for (int j = 0; j < count; j++) {
            for (int k = 0; k <= j; k++) {
                products[j * count + k] = Vectors.dot(left[j], right[k]);
            }
        }
        return products;
    }

    /** Mixes the rows by each eigenvector of a symmetric matrix, strongest first, until the energy is reached. */
    private static double[] combine(double[] symmetric, double[][] rows, DoubleUnaryOperator scale, double energy) {
        int count = rows.length;
        int size = rows[0].length;
        double[] values = Netlib.eigen(symmetric, count);
        double[] mixed = new double[count * size];
        int rank = 0;
        double held = 0;
        for (int e = count - 1; e >= 0 && held < energy && values[e] > 1e-12 * values[count - 1]; e--, rank++) {
            held += values[e];
            for (int k = 0; k < count; k++) {
                Kernels.BEST.axpy(
                        scale.applyAsDouble(values[e]) * symmetric[e * count + k],
                        rows[k],
                        0,
                        mixed,
                        rank * size,
                        size);
            }
        }
        return rank == count ? mixed : Arrays.copyOf(mixed, rank * size);
    }
}
