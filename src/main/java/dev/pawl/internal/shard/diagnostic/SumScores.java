package dev.pawl.internal.shard.diagnostic;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.data.gram.Gram;
import dev.pawl.internal.data.gram.GramSums;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.SliceLoss;
import dev.pawl.internal.shard.Task;

/** Sums the outer products of the rows' weighted scores: the middle of the sandwich estimator of a covariance. */
public record SumScores(Anchor anchor) implements Task<Gram> {
    @Override
    public Gram run(Shard shard) {
        SliceLoss rows = new SliceLoss(anchor);
        GramSums sums = new GramSums(shard.width(), false);
        double[] squares = new double[Slice.MAX_ROWS];
        for (Slice slice : shard.slices()) {
            rows.evaluate(slice);
            for (int i = 0; i < slice.count(); i++) {
                squares[i] = Math.pow(slice.block().weight(slice.from() + i) * rows.derivatives[i], 2);
            }
            sums.add(slice, squares);
        }
        return sums.finish();
    }

    @Override
    public Gram merge(Gram first, Gram second) {
        return first.plus(second);
    }
}
