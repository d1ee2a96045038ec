package dev.pawl.internal.data;

import java.util.List;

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

    /** That of several terms, whose features follow each other from that place on. */
    public static Basis joined(List<SparseBlock> terms, int firstFeature) {
        int cells = terms.stream().mapToInt(SparseBlock::rows).sum();
        int size = terms.stream().mapToInt(term -> term.stored(0, term.rows())).reduce(0, Math::addExact);
        int[] starts = new int[cells + 1];
        int[] columns = new int[size + 1];
        double[] values = new double[size + 1];
        int cell = 0;
        int width = firstFeature;
        int most = 0;
        for (SparseBlock term : terms) {
            int at = starts[cell];
            int count = term.stored(0, term.rows());
            System.arraycopy(term.values(), 0, values, at, count);
            for (int k = 0; k < count; k++) {
                columns[at + k] = width + term.columns()[k];
            }
            int longest = 0;
            for (int own = 0; own < term.rows(); own++) {
                starts[++cell] = at + term.starts()[own + 1];
                longest = Math.max(longest, term.stored(own, 1));
            }
            most += longest;
            width += term.width();
        }
        return new Basis(new SparseBlock(starts, columns, values, width, new double[cells], null, null), most);
    }
}
