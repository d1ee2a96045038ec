package dev.pawl.internal.shard.pass;

import org.jspecify.annotations.Nullable;

/** Each row's margin under the first of many models and under the one that holds it out, from two passes. */
final class KeptMargins {
    private final int[] ids = {0, 0};
    private final double[][] margins = {new double[0], new double[0]};

    /** Room for those of a pass, two for each row, which spares those of another. */
    double[] replace(int id, int sparedId, int rows) {
        int slot = ids[0] == sparedId ? 1 : 0;
        ids[slot] = id;
        margins[slot] = margins[slot].length == 2 * rows ? margins[slot] : new double[Math.multiplyExact(2, rows)];
        return margins[slot];
    }

    /** Those of a pass; null where they are gone. */
    double @Nullable [] of(int id) {
        return ids[0] == id ? margins[0] : ids[1] == id ? margins[1] : null;
    }
}
