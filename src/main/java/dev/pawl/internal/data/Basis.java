package dev.pawl.internal.data;

/**
 * The features that each cell of some terms stands for: the matrix B of a design Z·B, where Z holds the rows' cells.
 *
 * @param matrix with a row for each cell and a column for each feature
 * @param mostPerRow a bound on the features that the cells of one row of the data stand for
 */
public record Basis(SparseBlock matrix, int mostPerRow) {
    /** The number of cells. */
    public int cells() {
        return matrix.rows();
    }

    /** The value of each cell under those coefficients. */
    public double[] values(double[] x) {
        double[] values = new double[cells()];
        matrix.multiply(0, cells(), x, values);
        return values;
    }
}
