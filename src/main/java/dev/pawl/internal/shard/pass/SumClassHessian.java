package dev.pawl.internal.shard.pass;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.problem.FrameSums;
import dev.pawl.internal.problem.Subframe;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;

/** Sums the Hessian of rows with several classes, over some columns. */
public record SumClassHessian(Subframe frame, Anchor anchor) implements Task<FrameSums> {
    @Override
    public FrameSums run(Shard shard) {
        FrameSummer summer = new FrameSummer(frame, shard.width());
        ManyKernels.Models slopes = new ManyKernels.Models(shard.table(anchor).derivatives(), frame.classes());
        double[] scratch = new double[Slice.MAX_ROWS];
        for (int s = 0; s < shard.slices().size(); s++) {
            Slice slice = shard.slices().get(s);
            summer.addClasses(slice, slice.weights(scratch), slopes, shard.firstRow(s));
        }
        return summer.finish();
    }

    @Override
    public FrameSums merge(FrameSums first, FrameSums second) {
        return first.plus(second);
    }
}
