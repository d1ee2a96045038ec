package dev.pawl.internal.shard.diagnostic;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.SliceLoss;
import dev.pawl.internal.shard.Task;

/** Sums the rows' squared Pearson residuals by their weights, and then counts the rows that have a weight. */
public record SumPearson(Anchor anchor) implements Task<double[]> {
    @Override
    public double[] run(Shard shard) {
        SliceLoss rows = new SliceLoss(anchor);
        double[] sums = new double[2];
        for (Slice slice : shard.slices()) {
            rows.evaluate(slice);
            for (int i = 0; i < slice.count(); i++) {
                double weight = slice.block().weight(slice.from() + i);
                if (weight > 0) {
                    sums[0] += weight
                            * rows.derivatives[i]
                            * rows.derivatives[i]
                            / anchor.loss().information(rows.margins[i]);
                    sums[1]++;
                }
            }
        }
        return sums;
    }

    @Override
    public double[] merge(double[] first, double[] second) {
        return Vectors.plus(first, 1, second);
    }
}
