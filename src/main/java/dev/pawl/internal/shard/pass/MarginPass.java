package dev.pawl.internal.shard.pass;

import dev.pawl.internal.data.Accumulator;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.LossSums;
import dev.pawl.internal.problem.RowSum;
import dev.pawl.internal.problem.Sums;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.RowLosses;
import dev.pawl.internal.shard.SliceLoss;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The sums over rows with one margin. */
final class MarginPass implements SlicePass {
    private final SliceLoss rows;
    private final LossFunction loss;
    private final LossSums sums;
    private final Accumulator columns;
    private final @Nullable RowSummer positive;
    private final @Nullable RowSummer ray;
    private final @Nullable FrameSummer free;
    private final boolean bySign;
    private final double[] scratch = new double[Slice.MAX_ROWS];
    private final double[] factors = new double[Slice.MAX_ROWS];

    MarginPass(Anchor anchor, Evaluate.Wants wants, int width) {
        rows = new SliceLoss(anchor);
        loss = anchor.loss();
        sums = new LossSums(loss);
        columns = new Accumulator(new double[Kernels.padded(width + 1)]);
        positive = wants.positive() == Evaluate.Positive.NO ? null : new RowSummer(width);
        bySign = wants.positive() == Evaluate.Positive.APART;
        ray = wants.ray() ? new RowSummer(width) : null;
        free = wants.free() == null ? null : new FrameSummer(wants.free(), width);
    }

    @Override
    public RowLosses add(Slice slice) {
        double[] weights = slice.weights(scratch);
        rows.evaluate(slice);
        sums.add(weights, rows.values, rows.derivatives, rows.curvatures, slice.count(), factors);
        for (int i = 0; bySign && i < slice.count(); i++) {
            factors[i] = 0.5 * (factors[i] - Math.abs(factors[i]));
        }
        columns.add(slice, factors);
        if (positive != null) {
            positive.add(slice, weights, positiveParts(slice.count()));
        }
        if (ray != null) {
            ray.add(slice, weights, loss.isQuadratic() ? rows.margins : curvedMargins(slice));
        }
        if (free != null) {
            Arrays.setAll(factors, i -> loss.room(rows.derivatives[i], rows.curvatures[i]));
            free.add(slice, weights, factors);
        }
        return rows;
    }

    private double[] positiveParts(int count) {
        for (int i = 0; i < count; i++) {
            factors[i] = 0.5 * (rows.derivatives[i] + Math.abs(rows.derivatives[i]));
        }
        return factors;
    }

    private double[] curvedMargins(Slice slice) {
        for (int i = 0; i < slice.count(); i++) {
            factors[i] = rows.curvatures[i] * (rows.margins[i] - slice.block().offset(slice.from() + i));
        }
        return factors;
    }

    @Override
    public Sums finish() {
        double[] gradient = columns.finish();
        RowSum above = positive == null ? RowSum.NONE : positive.finish();
        if (bySign) {
            Vectors.add(1, above.columns(), gradient);
        }
        return sums.finish(gradient, above, ray == null ? RowSum.NONE : ray.finish())
                .with(new double[0], free == null ? null : free.finish());
    }
}
