package dev.pawl.internal.shard.pass;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.problem.LossSums;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.RowSum;
import dev.pawl.internal.problem.Sums;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.RowNorms;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.SliceLoss;
import dev.pawl.internal.shard.Task;
import org.jspecify.annotations.Nullable;

/**
 * The full-gradient pass: every sum that the objective, its gradient and the certificate need.
 *
 * @param sparedId the snapshot whose table is still in use
 * @param adopted on the first pass of a stochastic method, its problem: the pass then measures the rows' norms too
 */
public record Evaluate(Anchor anchor, int sparedId, Wants wants, @Nullable Problem adopted) implements Task<Sums> {

    /**
     * What is wanted beyond the loss and its gradient.
     *
     * @param table each row's derivative, kept by the worker
     * @param positive the gradient of the rows with a positive derivative
     * @param ray the Hessian times the point
     */
    public record Wants(boolean table, boolean positive, boolean ray) {}

    @Override
    public Sums run(Shard shard) {
        RowNorms norms = null;
        if (adopted != null) {
            shard.adopt(adopted);
            norms = shard.keep(RowNorms.class, () -> new RowNorms(shard));
        }
        double[] table = wants.table() ? shard.newTable(anchor.id(), sparedId) : null;
        Pass pass = new Pass(anchor, wants, shard.width());
        for (int s = 0; s < shard.slices().size(); s++) {
            Slice slice = shard.slices().get(s);
            pass.add(slice);
            if (table != null) {
                System.arraycopy(pass.rows.derivatives, 0, table, shard.firstRow(s), slice.count());
            }
            if (norms != null) {
                norms.measureNext();
            }
        }
        return pass.finish();
    }

    @Override
    public Sums merge(Sums first, Sums second) {
        return first.plus(second);
    }

    private static final class Pass {
        private final SliceLoss rows;
        private final LossFunction loss;
        private final LossSums sums;
        private final double[] gradient;
        private final @Nullable RowSummer positive;
        private final @Nullable RowSummer ray;
        private final double[] scratch = new double[Slice.MAX_ROWS];
        private final double[] factors = new double[Slice.MAX_ROWS];

        Pass(Anchor anchor, Wants wants, int width) {
            rows = new SliceLoss(anchor);
            loss = anchor.loss();
            sums = new LossSums(loss);
            gradient = new double[Kernels.padded(width + 1)];
            positive = wants.positive() ? new RowSummer(width) : null;
            ray = wants.ray() ? new RowSummer(width) : null;
        }

        void add(Slice slice) {
            double[] weights = slice.weights(scratch);
            rows.evaluate(slice);
            sums.add(weights, rows.values, rows.derivatives, slice.count(), factors);
            slice.addRows(factors, gradient);
            if (positive != null) {
                positive.add(slice, weights, positiveParts(slice.count()));
            }
            if (ray != null) {
                ray.add(slice, weights, curvedMargins(slice.count()));
            }
        }

        private double[] positiveParts(int count) {
            for (int i = 0; i < count; i++) {
                factors[i] = 0.5 * (rows.derivatives[i] + Math.abs(rows.derivatives[i]));
            }
            return factors;
        }

        private double[] curvedMargins(int count) {
            for (int i = 0; i < count; i++) {
                factors[i] = loss.curvature(rows.derivatives[i]) * rows.margins[i];
            }
            return factors;
        }

        Sums finish() {
            return sums.finish(
                    gradient,
                    positive == null ? RowSum.NONE : positive.finish(),
                    ray == null ? RowSum.NONE : ray.finish());
        }
    }
}
