package dev.pawl.internal.shard;

import dev.pawl.internal.data.Multiplier;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.loss.LossFunction;
import java.util.Arrays;

/** The margins, losses and derivatives of one slice after another, at an anchor. */
public final class SliceLoss implements RowLosses {
    public final double[] margins = new double[Slice.MAX_ROWS];
    public final double[] values = new double[Slice.MAX_ROWS];
    public final double[] derivatives = new double[Slice.MAX_ROWS];

    /** Under a quadratic loss these mean nothing. */
    public final double[] curvatures = new double[Slice.MAX_ROWS];

    private final double[] targets = new double[Slice.MAX_ROWS];

    private final Anchor anchor;
    private final LossFunction loss;
    private final boolean constant;
    private final Multiplier model;

    public SliceLoss(Anchor anchor) {
        this.anchor = anchor;
        this.loss = anchor.loss();
        this.model = new Multiplier(anchor.linear().coefficients());
        this.constant = Vectors.isZero(anchor.linear().coefficients());
    }

    @Override
    public void keep(LossTable table, int firstRow, int count) {
        if (table.kind == LossTable.Kind.MARGINS) {
            System.arraycopy(margins, 0, table.margins(), firstRow, count);
        } else {
            System.arraycopy(derivatives, 0, table.derivatives(), firstRow, count);
        }
        if (!loss.isQuadratic()) {
            System.arraycopy(curvatures, 0, table.curvatures(), firstRow, count);
        }
    }

    @Override
    public void evaluate(Slice slice) {
        int count = slice.count();
        if (constant) {
            Arrays.fill(margins, anchor.linear().intercept());
        } else {
            model.margins(slice, anchor.linear().intercept(), margins);
        }
        slice.block().addOffsets(slice.from(), count, margins);
        System.arraycopy(slice.block().targets(), slice.from(), targets, 0, count);
        double shift = anchor.targetShift();
        for (int i = 0; shift != 0 && i < count; i++) {
            targets[i] -= shift;
        }
        System.arraycopy(margins, 0, curvatures, 0, count);
        loss.evaluate(curvatures, targets, count, values, derivatives);
    }

    @Override
    public double value(int row) {
        return values[row];
    }
}
