package dev.pawl.internal.shard;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.problem.ClassLosses;

/** {@link SliceLoss} for rows with a margin for each class. */
public final class SliceClassLoss implements RowLosses {
    public final ClassLosses losses;
    private final ClassMargins model;
    private final int classes;
    private double[] margins = new double[0];

    public SliceClassLoss(Anchor anchor) {
        classes = anchor.linear().classes();
        model = new ClassMargins(anchor.linear());
        losses = new ClassLosses(anchor.loss(), classes, model.lanes(), Slice.MAX_ROWS);
    }

    /** Those of the last slice, in the lanes of its slopes. */
    public double[] margins() {
        return margins;
    }

    @Override
    public void evaluate(Slice slice) {
        margins = model.of(slice);
        losses.evaluate(margins, slice.block().targets(), slice.from(), slice.count());
    }

    @Override
    public void keep(LossTable table, int firstRow, int count) {
        for (int i = 0; table.kind == LossTable.Kind.DERIVATIVES && i < count; i++) {
            System.arraycopy(
                    losses.slopes.values(), i * model.lanes(), table.derivatives(), (firstRow + i) * classes, classes);
        }
        System.arraycopy(losses.curvatures, 0, table.curvatures(), firstRow, count);
    }

    @Override
    public double value(int row) {
        return losses.values[row];
    }
}
