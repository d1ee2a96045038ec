package dev.pawl.internal.data;

/** The weight of the rows in each cell of a {@link Basis}, from which the moments of its features follow. */
final class CellMoments {
    final double[] weights;
    private final Basis basis;

    /** Over the rows that lie between a cell's knot and the next: Σ w, Σ w·share and Σ w·share². */
    private final double[] between;

    CellMoments(Basis basis) {
        this.basis = basis;
        weights = new double[basis.cells()];
        between = new double[3 * basis.cells()];
    }

    void addShare(int cell, double weight, double share) {
        between[3 * cell] += weight;
        between[3 * cell + 1] += weight * share;
        between[3 * cell + 2] += weight * share * share;
    }

    void addTo(MomentSums sums, double[] shift) {
        SparseBlock matrix = basis.matrix();
        for (int cell = 0; cell < weights.length; cell++) {
            int count = matrix.stored(cell, 1);
            double inside = between[3 * cell];
            for (int at = matrix.starts()[cell]; weights[cell] > 0 && at < matrix.starts()[cell + 1]; at++) {
                int j = matrix.columns()[at];
                double slope = inside > 0 ? matrix.values()[at + count] : 0;
                double weight = matrix.values()[at] != 0 ? weights[cell] : slope != 0 ? inside : 0;
                double value = matrix.values()[at] - shift[j];
                double rise = slope * between[3 * cell + 1];
                sums.present[j] += weight;
                sums.sums[j] += weight * value + rise;
                sums.squares[j] += value * (weight * value + 2 * rise) + slope * slope * between[3 * cell + 2];
            }
        }
    }
}
