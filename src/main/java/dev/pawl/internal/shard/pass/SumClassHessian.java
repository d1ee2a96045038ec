package dev.pawl.internal.shard.pass;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.problem.FrameSums;
import dev.pawl.internal.problem.Subframe;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.Shard;

/** Sums the Hessian of rows with several classes, over some columns, from every so many slices. */
public record SumClassHessian(Subframe frame, Anchor anchor, int every) implements SlicedTask<FrameSums> {
    @Override
    public Sum<FrameSums> begin(Shard shard, boolean alone) {
        FrameSummer summer = new FrameSummer(frame, shard.width());
        Curvatures curvatures = new Curvatures(shard, anchor, alone);
        double[] scratch = new double[Slice.MAX_ROWS];
        return new Sum<>() {
            @Override
            public void add(int number, Slice slice) {
                summer.addClasses(
                        slice,
                        slice.weights(scratch),
                        curvatures.slopes(frame.classes()),
                        curvatures.fetch(number, slice));
            }

            @Override
            public FrameSums finish() {
                return summer.finish();
            }
        };
    }

    @Override
    public FrameSums merge(FrameSums first, FrameSums second) {
        return first.plus(second);
    }
}
