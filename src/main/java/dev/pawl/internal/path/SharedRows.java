package dev.pawl.internal.path;

import dev.pawl.internal.data.Rows;
import java.util.List;

/**
 * The one set of rows that all folds of a path read.
 *
 * @param rows with a marker column for each feature that has missing cells, as {@link FoldFilling} describes
 * @param marked those features
 */
public record SharedRows(Rows rows, int[] marked, Folds folds, List<UnseenLevels> unseen) {
    /** Rows that are all learnt from. */
    public SharedRows(Rows rows) {
        this(rows, new int[0], Folds.none(Math.toIntExact(rows.count())), List.of(UnseenLevels.NONE));
    }

    /** The number of features. */
    public int width() {
        return rows.width() - marked.length;
    }
}
