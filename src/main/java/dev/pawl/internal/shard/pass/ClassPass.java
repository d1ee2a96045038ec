package dev.pawl.internal.shard.pass;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.problem.RowSum;
import dev.pawl.internal.problem.Sums;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.RowLosses;
import dev.pawl.internal.shard.SliceClassLoss;
import org.jspecify.annotations.Nullable;

/** The sums over rows with a margin for each class. */
final class ClassPass implements SlicePass {
    private final SliceClassLoss rows;
    private final ClassSummer gradient;
    private final @Nullable ClassSummer ray;
    private final @Nullable FrameSummer free;
    private final double[] scratch = new double[Slice.MAX_ROWS];

    ClassPass(Anchor anchor, Evaluate.Wants wants, int width) {
        rows = new SliceClassLoss(anchor);
        gradient = new ClassSummer(width, anchor.linear().classes());
        ray = wants.ray() ? new ClassSummer(width, anchor.linear().classes()) : null;
        free = wants.free() == null ? null : new FrameSummer(wants.free(), width);
    }

    @Override
    public RowLosses add(Slice slice) {
        double[] weights = slice.weights(scratch);
        ManyKernels.Models slopes = rows.losses.slopes;
        rows.evaluate(slice);
        rows.losses.add(weights, slice.block().targets(), slice.from(), slice.count(), gradient.factors());
        gradient.add(slice);
        if (ray != null) {
            ray.addCurved(slice, weights, slopes, 0, rows.margins());
        }
        if (free != null) {
            free.addClasses(slice, weights, slopes, 0);
        }
        return rows;
    }

    @Override
    public Sums finish() {
        return rows.losses.finish(
                gradient.finish().columns(),
                ray == null ? RowSum.NONE : ray.finish(),
                free == null ? null : free.finish());
    }
}
