package dev.pawl.internal.shard.survey;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;

/** Sums the weight of each of that many parts, and in one more place the pairs of non-zeros in all rows. */
public record MeasureParts(int parts) implements Task<double[]> {
    @Override
    public double[] run(Shard shard) {
        double[] sums = new double[parts + 1];
        for (int s = 0; s < shard.slices().size(); s++) {
            Slice slice = shard.slices().get(s);
            int[] partOfRow = shard.parts(s);
            for (int row = slice.from(); row < slice.from() + slice.count(); row++) {
                double stored = slice.block().stored(row, 1) + 1.0;
                sums[partOfRow[row]] += slice.block().weight(row);
                sums[parts] += stored * (stored + 1) / 2;
            }
        }
        return sums;
    }

    @Override
    public double[] merge(double[] first, double[] second) {
        return Vectors.plus(first, 1, second);
    }

    @Override
    public double passes() {
        return 0;
    }
}
