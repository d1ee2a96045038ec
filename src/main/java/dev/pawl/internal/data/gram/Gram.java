package dev.pawl.internal.data.gram;

import dev.pawl.internal.kernel.Vectors;

/**
 * Σ hᵢ·aᵢaᵢᵀ over some columns, with the sums that centre it.
 *
 * @param products the lower triangle, row after row with no gaps
 * @param sums Σ hᵢ·aᵢ
 * @param total Σ hᵢ
 */
public record Gram(double[] products, double[] sums, double total) {
    /** The number of columns. */
    public int size() {
        return sums.length;
    }

    /** The entry in row j and column k ≤ j. */
    public double at(int j, int k) {
        return products[place(j, k)];
    }

    /** Any entry of the matrix that has a column of ones after the others. */
    public double withOnes(int j, int k) {
        return j < k ? withOnes(k, j) : j < size() ? at(j, k) : k < size() ? sums[k] : total;
    }

    /** Where that entry lies among the products. */
    static int place(int j, int k) {
        return j * (j + 1) / 2 + k;
    }

    /** {@link #plus} in this one's own arrays, so use this one no more. */
    public Gram add(Gram other) {
        Vectors.add(1, other.products, products);
        Vectors.add(1, other.sums, sums);
        return new Gram(products, sums, total + other.total);
    }

    /** The sums over both sets of rows. */
    public Gram plus(Gram other) {
        return new Gram(
                Vectors.plus(products, 1, other.products), Vectors.plus(sums, 1, other.sums), total + other.total);
    }
}
