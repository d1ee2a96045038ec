package dev.pawl.internal.shard.pass;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.LossTable;
import dev.pawl.internal.shard.Shard;
import org.jspecify.annotations.Nullable;

/** The weight of each row in the Hessian at an anchor: its own weight times the curvature of its loss. */
final class HessianWeights {

    private final Shard shard;
    private final @Nullable LossFunction loss;
    private final LossTable table;
    private final double[] scratch = new double[Slice.MAX_ROWS];
    private final double[] products = new double[Slice.MAX_ROWS];

    /** Without an anchor, the curvature counts as 1. */
    HessianWeights(Shard shard, @Nullable Anchor anchor) {
        this.shard = shard;
        this.loss = anchor == null ? null : anchor.loss();
        this.table = anchor == null ? new LossTable() : shard.table(anchor);
    }

    double[] of(int sliceIndex) {
        Slice slice = shard.slices().get(sliceIndex);
        double[] weights = slice.weights(scratch);
        if (loss == null || loss.isQuadratic()) {
            return weights;
        }
        int first = shard.firstRow(sliceIndex);
        for (int i = 0; i < slice.count(); i++) {
            products[i] =
                    weights[i] * loss.newtonCurvature(table.derivatives()[first + i], table.curvatures()[first + i]);
        }
        return products;
    }
}
