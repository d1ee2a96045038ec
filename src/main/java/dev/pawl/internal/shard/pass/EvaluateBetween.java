package dev.pawl.internal.shard.pass;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;
import java.util.Arrays;

/**
 * The losses of models that lie between those of two {@link EvaluateMany} passes. Margins are linear in the model, so
 * it reads no feature. It sums the held-out loss of each part, and last the first model's loss on all rows. They are
 * NaN where a worker no longer has the passes' margins.
 *
 * @param share that of the first pass's models
 */
public record EvaluateBetween(LossFunction loss, int first, int second, double share, int parts)
        implements Task<double[]> {

    @Override
    public double[] run(Shard shard) {
        KeptMargins kept = shard.keep(KeptMargins.class, KeptMargins::new);
        double[] one = kept.of(first);
        double[] other = kept.of(second);
        if (one == null || other == null) {
            return Vectors.filled(parts + 1, Double.NaN);
        }
        double[] sums = new double[parts + 1];
        double[][] room = new double[4][2 * Slice.MAX_ROWS];
        for (int s = 0; s < shard.slices().size(); s++) {
            Slice slice = shard.slices().get(s);
            Arrays.fill(room[0], 0);
            Kernels.BEST.axpy(share, one, 2 * shard.firstRow(s), room[0], 0, 2 * slice.count());
            Kernels.BEST.axpy(1 - share, other, 2 * shard.firstRow(s), room[0], 0, 2 * slice.count());
            add(slice, shard.parts(s), room, sums);
        }
        return sums;
    }

    private void add(Slice slice, int[] partOfRow, double[][] room, double[] sums) {
        for (int at = 0; at < 2 * slice.count(); at++) {
            room[1][at] = slice.block().targets()[slice.from() + at / 2];
        }
        loss.evaluate(room[0], room[1], 2 * slice.count(), room[2], room[3]);
        for (int i = 0; i < slice.count(); i++) {
            double weight = slice.block().weight(slice.from() + i);
            sums[parts] += weight * room[2][2 * i];
            sums[partOfRow[slice.from() + i]] += weight * room[2][2 * i + 1];
        }
    }

    @Override
    public double[] merge(double[] one, double[] other) {
        return Vectors.plus(one, 1, other);
    }

    @Override
    public double passes() {
        return 0;
    }
}
