package dev.pawl.internal.path.columns;

import dev.pawl.internal.problem.loss.LossFunction;
import java.util.Arrays;

/** The arrays as long as the rows that a solve needs. A worker uses them for one fold after another. */
final class Workspace {
    final FoldLosses losses;
    final PackedColumns[] packed;

    /** For each class, as {@link ColumnModel} has them. */
    final double[][] couplings;

    /** Its changes of each class's margins and last their mix, and a copy to return to. */
    final double[][] changes;

    final double[][] saved;

    final double[][] scratch;

    Workspace(FoldColumns columns, LossFunction loss, int classes) {
        int rows = columns.store.rows;
        losses = new FoldLosses(columns.rows, loss, classes);
        packed = new PackedColumns[classes];
        Arrays.setAll(packed, k -> new PackedColumns(columns));
        couplings = new double[classes > 1 ? classes : 0][rows];
        changes = new double[classes > 1 ? classes + 1 : 1][rows];
        saved = new double[changes.length][rows];
        scratch = new double[4][rows];
    }
}
