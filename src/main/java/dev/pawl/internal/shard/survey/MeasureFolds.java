package dev.pawl.internal.shard.survey;

import dev.pawl.internal.data.MomentSums;
import dev.pawl.internal.data.Moments;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;
import java.util.Arrays;

/**
 * Sums the moments of the columns for several sets of parts.
 *
 * @param shares for each, by how much it multiplies the weights of each part
 */
public record MeasureFolds(double[][] shares) implements Task<Moments[]> {
    @Override
    public Moments[] run(Shard shard) {
        double[] scratch = new double[Slice.MAX_ROWS];
        double[] shared = new double[Slice.MAX_ROWS];
        double[] shift = new double[shard.width() + 1];
        Moments[] moments = new Moments[shares.length];
        for (int k = 0; k < moments.length; k++) {
            MomentSums sums = new MomentSums(shift);
            for (int s = 0; s < shard.slices().size(); s++) {
                Slice slice = shard.slices().get(s);
                sums.add(slice, shard.shared(s, slice.weights(scratch), shares[k], shared));
            }
            moments[k] = sums.finish();
        }
        return moments;
    }

    @Override
    public Moments[] merge(Moments[] first, Moments[] second) {
        Arrays.setAll(first, k -> first[k].plus(second[k]));
        return first;
    }
}
