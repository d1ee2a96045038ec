package dev.pawl.internal.shard.pass;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Gram;
import dev.pawl.internal.data.ManyGramSums;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.Line;
import dev.pawl.internal.problem.ManyLossSums;
import dev.pawl.internal.problem.Sums;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The full-gradient pass for many models at once. A row is read once, and the models fill the SIMD lanes. Each model
 * weights the parts of the rows in its own way, so none needs a copy of them.
 *
 * @param hessians whether to sum each model's Hessian too, which costs a row's non-zeros squared
 */
public record EvaluateMany(LossFunction loss, Member[] members, boolean hessians)
        implements Task<EvaluateMany.Result[]> {
    /**
     * One of the models.
     *
     * @param learnt by how much it multiplies the weights of each part, and {@code judged} the same for its held-out
     *     loss
     */
    public record Member(Line line, double[] learnt, double[] judged) {}

    /** What the pass finds for one model. */
    public record Result(Sums sums, double heldOutLoss, @Nullable Gram hessian) {
        Result plus(Result other) {
            return new Result(
                    sums.plus(other.sums),
                    heldOutLoss + other.heldOutLoss,
                    hessian == null || other.hessian == null ? null : hessian.add(other.hessian));
        }
    }

    @Override
    public Result[] run(Shard shard) {
        Pass pass = new Pass(shard, loss, members, hessians);
        for (int s = 0; s < shard.slices().size(); s++) {
            pass.add(s);
        }
        return pass.finish(members.length);
    }

    @Override
    public Result[] merge(Result[] first, Result[] second) {
        Arrays.setAll(first, k -> first[k].plus(second[k]));
        return first;
    }

    private static final class Pass {
        /** The rows taken at a time, whose numbers for all models then stay in the first-level cache. */
        private static final int ROWS = 48;

        private final Shard shard;
        private final LossFunction loss;
        private final int lanes;
        private final ManyKernels.Models models;
        private final ManyKernels.Models gradients;
        private final ManyKernels.Models learnt;
        private final ManyKernels.Models judged;
        private final ManyKernels.Models ones;
        private final ManyKernels.Models weights;

        /** The margins of some rows, and then in their place the weighted derivatives. */
        private final ManyKernels.Models perRow;

        private final ManyLossSums sums;
        private final @Nullable ManyGramSums hessians;
        private final double[] heldOut;
        private final int[] firstRow = new int[ROWS];
        private final double[] own = new double[ROWS];
        private final double[] intercepts;
        private final double[] targets;
        private final double[] values;
        private final double[] derivatives;

        Pass(Shard shard, LossFunction loss, Member[] members, boolean withHessians) {
            this.shard = shard;
            this.loss = loss;
            int parts = members[0].learnt().length;
            lanes = ManyKernels.lanes(members.length);
            models = ManyKernels.Models.zeros(shard.width(), lanes);
            gradients = ManyKernels.Models.zeros(shard.width(), lanes);
            learnt = ManyKernels.Models.zeros(parts, lanes);
            judged = ManyKernels.Models.zeros(parts, lanes);
            ones = new ManyKernels.Models(Vectors.filled(lanes, 1), lanes);
            weights = ManyKernels.Models.zeros(ROWS, lanes);
            perRow = ManyKernels.Models.zeros(ROWS, lanes);
            sums = new ManyLossSums(loss, lanes, ROWS);
            hessians = withHessians ? new ManyGramSums(shard.width(), lanes) : null;
            heldOut = new double[lanes];
            intercepts = new double[ROWS * lanes];
            targets = new double[ROWS * lanes];
            values = new double[ROWS * lanes];
            derivatives = new double[ROWS * lanes];
            for (int k = 0; k < members.length; k++) {
                models.put(k, members[k].line().coefficients(), shard.width());
                learnt.put(k, members[k].learnt(), parts);
                judged.put(k, members[k].judged(), parts);
                new ManyKernels.Models(intercepts, lanes)
                        .put(k, Vectors.filled(ROWS, members[k].line().intercept()), ROWS);
            }
        }

        void add(int s) {
            Slice slice = shard.slices().get(s);
            int[] parts = shard.parts(s);
            for (int done = 0; done < slice.count(); done += ROWS) {
                add(slice.block(), parts, slice.from() + done, Math.min(ROWS, slice.count() - done));
            }
        }

        private void add(Block block, int[] parts, int from, int count) {
            block.multiply(from, count, models, perRow);
            Kernels.BEST.axpy(1, intercepts, 0, perRow.values(), 0, count * lanes);
            System.arraycopy(block.targets(), from, own, 0, count);
            ManyKernels.BEST.pick(firstRow, 0, own, count, ones, targets);
            loss.evaluate(perRow.values(), targets, count * lanes, values, derivatives);
            double[] given = block.weights();
            if (given == null) {
                Arrays.fill(own, 1);
            } else {
                System.arraycopy(given, from, own, 0, count);
            }
            ManyKernels.BEST.pick(parts, from, own, count, judged, weights.values());
            ManyKernels.BEST.addDots(weights, values, count, heldOut);
            ManyKernels.BEST.pick(parts, from, own, count, learnt, weights.values());
            if (hessians != null) {
                curve(weights.values(), count * lanes);
                hessians.add(block, from, count, new ManyKernels.Models(targets, lanes));
            }
            sums.add(weights, values, derivatives, count, perRow);
            block.addRows(from, count, perRow, gradients);
        }

        /** Writes the rows' weights in the Hessians over their targets. */
        private void curve(double[] rowWeights, int size) {
            double[] seconds = perRow.values();
            for (int at = 0; at < size; at++) {
                targets[at] = rowWeights[at] * loss.newtonCurvature(derivatives[at], seconds[at]);
            }
        }

        Result[] finish(int count) {
            Gram[] grams = hessians == null ? new Gram[count] : hessians.finish(count);
            Result[] results = new Result[count];
            for (int k = 0; k < count; k++) {
                double[] gradient = gradients.take(k, new double[Kernels.padded(shard.width() + 1)], shard.width());
                results[k] = new Result(sums.finish(k, gradient), heldOut[k], grams[k]);
            }
            return results;
        }
    }
}
