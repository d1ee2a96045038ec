package dev.pawl.internal.shard.pass;

import dev.pawl.internal.data.MomentSums;
import dev.pawl.internal.data.Moments;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;

/** The moments of the columns under the rows' curvatures at an anchor of one margin: the diagonal of its Hessian. */
public record SumDiagonal(Anchor anchor) implements Task<Moments> {
    @Override
    public Moments run(Shard shard) {
        Curvatures curvatures = new Curvatures(shard, anchor, true);
        MomentSums sums = new MomentSums(new double[shard.width() + 1]);
        for (int s = 0; s < shard.slices().size(); s++) {
            Slice slice = shard.slices().get(s);
            sums.add(slice, curvatures.weights(s, slice));
        }
        return sums.finish();
    }

    @Override
    public Moments merge(Moments first, Moments second) {
        return first.plus(second);
    }
}
