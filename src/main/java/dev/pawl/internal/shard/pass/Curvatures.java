package dev.pawl.internal.shard.pass;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.LossTable;
import dev.pawl.internal.shard.RowLosses;
import dev.pawl.internal.shard.Shard;
import org.jspecify.annotations.Nullable;

/** What the Hessian at an anchor needs of each row: from the shard's table, or worked out slice by slice. */
final class Curvatures {
    private final Shard shard;
    private final @Nullable Anchor anchor;
    private final @Nullable RowLosses losses;
    private final LossTable table;
    private final double[] scratch = new double[Slice.MAX_ROWS];
    private final double[] products = new double[Slice.MAX_ROWS];

    /** Without an anchor, the curvature counts as 1. */
    Curvatures(Shard shard, @Nullable Anchor anchor, boolean fromTable) {
        this.shard = shard;
        this.anchor = anchor;
        losses = anchor == null || fromTable ? null : RowLosses.at(anchor);
        table = anchor == null ? new LossTable() : fromTable ? shard.table(anchor) : LossTable.ofSlice(anchor);
    }

    /** Makes the table hold a slice's rows, and gives the place of the first. */
    int fetch(int number, Slice slice) {
        if (losses == null) {
            return shard.firstRow(number);
        }
        losses.evaluate(slice);
        losses.keep(table, 0, slice.count());
        return 0;
    }

    /** With one margin, each row's own weight times the curvature of its loss. */
    double[] weights(int number, Slice slice) {
        double[] weights = slice.weights(scratch);
        if (anchor == null || anchor.loss().isQuadratic()) {
            return weights;
        }
        LossFunction loss = anchor.loss();
        int first = fetch(number, slice);
        for (int i = 0; i < slice.count(); i++) {
            products[i] =
                    weights[i] * loss.newtonCurvature(table.derivatives()[first + i], table.curvatures()[first + i]);
        }
        return products;
    }

    /** With several classes, the derivatives of the rows that were fetched. */
    ManyKernels.Models slopes(int classes) {
        return new ManyKernels.Models(table.derivatives(), classes);
    }
}
