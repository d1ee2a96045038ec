package dev.pawl.internal.shard.pass;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Subframe;
import dev.pawl.internal.problem.Sums;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.LossTable;
import dev.pawl.internal.shard.RowLosses;
import dev.pawl.internal.shard.RowNorms;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;
import org.jspecify.annotations.Nullable;

/**
 * The full-gradient pass: every sum that the objective, its gradient and the certificate need.
 *
 * @param sparedId the snapshot whose table is still in use
 * @param adopted on the first pass of a stochastic method, its problem: the pass then measures the rows' norms too
 */
public record Evaluate(Anchor anchor, int sparedId, Wants wants, @Nullable Problem adopted) implements Task<Sums> {

    /** Whether the rows with a positive derivative get a sum of their own. */
    public enum Positive {
        NO,
        /** Beside the gradient. */
        BESIDE,
        /**
         * Apart from the other rows, which halves the work on sparse rows. The two sums cancel in two or three digits.
         */
        APART
    }

    /**
     * What is wanted beyond the loss and its gradient.
     *
     * @param table what the worker keeps of each row
     * @param positive the gradient of the rows with a positive derivative
     * @param ray the Hessian times the point
     * @param free the columns without a penalty, where the certificate needs sums over them
     */
    public record Wants(LossTable.Kind table, Positive positive, boolean ray, @Nullable Subframe free) {
        /** Nothing more. */
        public static final Wants LOSS = new Wants(LossTable.Kind.NONE, Positive.NO, false, null);
    }

    @Override
    public Sums run(Shard shard) {
        RowNorms norms = null;
        if (adopted != null) {
            shard.adopt(adopted);
            norms = shard.keep(RowNorms.class, () -> new RowNorms(shard));
        }
        LossTable table = wants.table() == LossTable.Kind.NONE ? null : shard.newTable(anchor, wants.table(), sparedId);
        SlicePass pass = anchor.linear().classes() > 1
                ? new ClassPass(anchor, wants, shard.width())
                : new MarginPass(anchor, wants, shard.width());
        for (int s = 0; s < shard.slices().size(); s++) {
            Slice slice = shard.slices().get(s);
            RowLosses losses = pass.add(slice);
            if (table != null) {
                losses.keep(table, shard.firstRow(s), slice.count());
            }
            if (norms != null) {
                norms.measureNext();
            }
        }
        return pass.finish();
    }

    /** The weighted loss of a model on a shard's rows. */
    public static double loss(Shard shard, LinearModel model, LossFunction loss) {
        return ofLoss(model, shard.width(), loss).run(shard).loss();
    }

    /** The pass for that loss alone, on rows of that width. */
    public static Evaluate ofLoss(LinearModel model, int width, LossFunction loss) {
        return new Evaluate(new Anchor(1, loss, model.padded(width), 0), 0, Wants.LOSS, null);
    }

    @Override
    public Sums merge(Sums first, Sums second) {
        return first.plus(second);
    }
}
