package dev.pawl.internal.kernel;

import java.util.Arrays;

/**
 * The triangle R of a QR factorisation, built up panel by panel. It holds what a Gram matrix RᵀR does, without
 * squaring the condition number.
 *
 * @param triangle R, row after row, with zeros below the diagonal
 */
public record Householder(double[] triangle, int size) {
    /** The triangle of no rows. */
    public static Householder empty(int size) {
        return new Householder(new double[size * size], size);
    }

    /** Takes in that many rows, which lie column after column, a stride apart. It uses the panel up. */
    public void add(double[] panel, int stride, int rows) {
        for (int j = 0; j < size; j++) {
            double below = Kernels.BEST.dot(panel, j * stride, panel, j * stride, rows);
            double top = triangle[j * size + j];
            if (below > Double.MIN_NORMAL) {
                double pivot = -Math.copySign(Math.sqrt(top * top + below), top);
                double lead = top - pivot;
                triangle[j * size + j] = pivot;
                for (int k = j + 1; k < size; k++) {
                    double along = (lead * triangle[j * size + k]
                                    + Kernels.BEST.dot(panel, j * stride, panel, k * stride, rows))
                            / (pivot * lead);
                    triangle[j * size + k] += along * lead;
                    Kernels.BEST.axpy(along, panel, j * stride, panel, k * stride, rows);
                }
            }
        }
    }

    /** The triangle of both sets of rows, in this one's array. */
    public Householder plus(Householder other) {
        double[] panel = new double[triangle.length];
        Arrays.setAll(panel, at -> other.triangle[at % size * size + at / size]);
        add(panel, size, size);
        return this;
    }
}
