package dev.pawl.internal.shard.survey;

import dev.pawl.internal.data.MomentSums;
import dev.pawl.internal.data.Moments;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;

/**
 * Sums the moments of the columns.
 *
 * @param scaleRows whether to scale the rows to length 1 first, for this and all later tasks
 */
public record MeasureColumns(boolean scaleRows, double[] shift) implements Task<Moments> {
    @Override
    public Moments run(Shard shard) {
        if (scaleRows) {
            shard.transform(true, new double[shard.width()]);
        }
        return shard.remember(MomentSums.of(shard.slices(), shift));
    }

    @Override
    public Moments merge(Moments first, Moments second) {
        return first.plus(second);
    }
}
