package dev.pawl.internal.shard.pass;

import dev.pawl.internal.data.Accumulator;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Multiplier;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.data.gram.Gram;
import dev.pawl.internal.data.gram.ManyGramSums;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.FrameSums;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.ManyLossSums;
import dev.pawl.internal.problem.Subframe;
import dev.pawl.internal.problem.Sums;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.LossTable;
import dev.pawl.internal.shard.RowLosses;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The full-gradient pass for many models at once. A row is read once, and the models fill the SIMD lanes. Each model
 * weights the parts of the rows in its own way, so none needs a copy of them.
 *
 * @param hessians whether to sum each model's Hessian too, which costs a row's non-zeros squared
 */
public record EvaluateMany(LossFunction loss, Fold[] folds, boolean hessians) implements Task<EvaluateMany.Result[]> {
    /**
     * One of the models.
     *
     * @param learnt by how much it multiplies the weights of each part, and {@code judged} the same for its held-out
     *     loss
     * @param free its columns without a penalty
     */
    public record Fold(LinearModel linear, double[] learnt, double[] judged, @Nullable Subframe free) {}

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

        if (loss.hasClasses()) {
            return ofClasses(shard);
        }
        Pass pass = new Pass(shard, loss, folds, hessians);
        for (int s = 0; s < shard.slices().size(); s++) {
            pass.add(s);
        }
        return pass.finish(folds);
    }

    /** The classes fill the lanes, so the models take each slice in turn. */
    private Result[] ofClasses(Shard shard) {
        List<SlicedTask<Result>> tasks = Arrays.stream(folds)
                .<SlicedTask<Result>>map(fold -> new OfClasses(loss, fold))
                .toList();
        return new ForFolds<>(tasks, Arrays.stream(folds).map(Fold::learnt).toArray(double[][]::new))
                .run(shard)
                .toArray(Result[]::new);
    }

    private record OfClasses(LossFunction loss, Fold fold) implements SlicedTask<Result> {
        @Override
        public Sum<Result> begin(Shard shard, boolean alone) {
            ClassPass pass = new ClassPass(
                    new Anchor(0, loss, fold.linear(), 0),
                    new Evaluate.Wants(LossTable.Kind.NONE, Evaluate.Positive.NO, false, fold.free()),
                    shard.width());
            double[] judged = new double[Slice.MAX_ROWS];
            return new Sum<>() {
                private double heldOut;

                @Override
                public void add(int number, Slice slice) {
                    RowLosses losses = pass.add(slice);
                    shard.shared(number, shard.slices().get(number).weights(judged), fold.judged(), judged);
                    for (int i = 0; i < slice.count(); i++) {
                        heldOut += judged[i] * losses.value(i);
                    }
                }

                @Override
                public Result finish() {
                    return new Result(pass.finish(), heldOut, null);
                }
            };
        }

        @Override
        public Result merge(Result first, Result second) {
            return first.plus(second);
        }
    }

    @Override
    public Result[] merge(Result[] first, Result[] second) {
        Arrays.setAll(first, k -> first[k].plus(second[k]));
        return first;
    }

    /** The arrays that grow with the columns, which a worker uses again. Spare lanes keep an earlier model. */
    private static final class Matrices {
        ManyKernels.Models models = ManyKernels.Models.zeros(0, 0);
        ManyKernels.Models gradients = models;
        private @Nullable ManyGramSums hessians;

        void prepare(int width, int lanes) {
            if (models.lanes() == lanes) {
                Arrays.fill(gradients.values(), 0);
            } else {
                models = ManyKernels.Models.zeros(width, lanes);
                gradients = ManyKernels.Models.zeros(width, lanes);
                hessians = null;
            }
        }

        ManyGramSums hessians(int width) {
            hessians = hessians != null ? hessians : new ManyGramSums(width, models.lanes());
            return hessians;
        }
    }

    private static final class Pass {
        /** The rows taken at a time, whose numbers for all models then stay in the first-level cache. */
        private static final int ROWS = 48;

        private final Shard shard;
        private final LossFunction loss;
        private final int lanes;
        private final Multiplier models;
        private final Accumulator gradients;
        private final ManyKernels.Models learnt;
        private final ManyKernels.Models judged;
        private final ManyKernels.Models ones;
        private final ManyKernels.Models weights;

        /** The margins of some rows, and then in their place the weighted derivatives. */
        private final ManyKernels.Models perRow;

        private final ManyLossSums sums;
        private final @Nullable ManyGramSums hessians;
        private final @Nullable ManyFrameSummer frames;
        private final double[] heldOut;
        private final int[] firstRow = new int[ROWS];
        private final double[] scalars = new double[ROWS];
        private final double[] intercepts;
        private final double[] targets;
        private final double[] values;
        private final double[] derivatives;

        Pass(Shard shard, LossFunction loss, Fold[] folds, boolean withHessians) {
            this.shard = shard;
            this.loss = loss;
            int parts = folds[0].learnt().length;
            lanes = ManyKernels.lanes(folds.length);
            Matrices matrices = shard.keep(Matrices.class, Matrices::new);
            matrices.prepare(shard.width(), lanes);
            models = new Multiplier(matrices.models);
            gradients = new Accumulator(matrices.gradients);
            matrices.models.putAll(
                    Arrays.stream(folds)
                            .map(fold -> fold.linear().coefficients())
                            .toArray(double[][]::new),
                    shard.width());
            learnt = ManyKernels.Models.zeros(parts, lanes);
            judged = ManyKernels.Models.zeros(parts, lanes);
            ones = new ManyKernels.Models(Vectors.filled(lanes, 1), lanes);
            weights = ManyKernels.Models.zeros(ROWS, lanes);
            perRow = ManyKernels.Models.zeros(ROWS, lanes);
            sums = new ManyLossSums(loss, lanes, ROWS);
            hessians = withHessians ? matrices.hessians(shard.width()) : null;
            int[] free = Arrays.stream(folds)
                    .map(Fold::free)
                    .filter(Objects::nonNull)
                    .flatMapToInt(frame -> Arrays.stream(frame.sources()))
                    .distinct()
                    .sorted()
                    .toArray();
            frames = free.length == 0 ? null : new ManyFrameSummer(shard, loss, free, lanes, ROWS);
            heldOut = new double[lanes];
            intercepts = new double[ROWS * lanes];
            targets = new double[ROWS * lanes];
            values = new double[ROWS * lanes];
            derivatives = new double[ROWS * lanes];
            for (int k = 0; k < folds.length; k++) {

                learnt.put(k, folds[k].learnt(), parts);
                judged.put(k, folds[k].judged(), parts);
                new ManyKernels.Models(intercepts, lanes)
                        .put(k, Vectors.filled(ROWS, folds[k].linear().intercept()), ROWS);
            }
        }

        void add(int s) {
            int count = shard.slices().get(s).count();
            for (int done = 0; done < count; done += ROWS) {
                add(s, done, Math.min(ROWS, count - done));
            }
        }

        private void add(int s, int within, int count) {
            Block block = shard.slices().get(s).block();
            int from = shard.slices().get(s).from() + within;

            int[] parts = shard.parts(s);
            models.apply(block, from, count, perRow);
            Kernels.BEST.axpy(1, intercepts, 0, perRow.values(), 0, count * lanes);
            double[] offsets = block.offsets();
            if (offsets != null) {
                System.arraycopy(offsets, from, scalars, 0, count);
                ManyKernels.BEST.pick(firstRow, 0, scalars, count, ones, targets);
                Kernels.BEST.axpy(1, targets, 0, perRow.values(), 0, count * lanes);
            }
            System.arraycopy(block.targets(), from, scalars, 0, count);
            ManyKernels.BEST.pick(firstRow, 0, scalars, count, ones, targets);
            loss.evaluate(perRow.values(), targets, count * lanes, values, derivatives);
            double[] given = block.weights();
            if (given == null) {
                Arrays.fill(scalars, 1);
            } else {
                System.arraycopy(given, from, scalars, 0, count);
            }
            ManyKernels.BEST.pick(parts, from, scalars, count, judged, weights.values());
            ManyKernels.BEST.addDots(weights, values, count, heldOut);
            ManyKernels.BEST.pick(parts, from, scalars, count, learnt, weights.values());
            if (hessians != null) {
                curve(weights.values(), count * lanes);
                hessians.add(block, from, count, new ManyKernels.Models(targets, lanes));
            }
            if (frames != null) {
                frames.add(s, within, count, weights.values(), derivatives, perRow.values());
            }
            sums.add(weights, values, derivatives, count, perRow);
            gradients.add(block, from, count, perRow);
        }

        /** Writes the rows' weights in the Hessians over their targets. */
        private void curve(double[] rowWeights, int size) {
            double[] seconds = perRow.values();
            for (int at = 0; at < size; at++) {
                targets[at] = rowWeights[at] * loss.newtonCurvature(derivatives[at], seconds[at]);
            }
        }

        Result[] finish(Fold[] folds) {
            int count = folds.length;
            @Nullable
            FrameSums[] free = frames == null
                    ? new FrameSums[count]
                    : frames.finish(Arrays.stream(folds).map(Fold::free).toArray(Subframe[]::new));
            Gram[] grams = hessians == null ? new Gram[count] : hessians.finish(count);
            Result[] results = new Result[count];
            double[][] columns = new double[count][Kernels.padded(shard.width() + 1)];
            new ManyKernels.Models(gradients.finish(), lanes).takeAll(columns, shard.width());
            Arrays.setAll(
                    results,
                    k -> new Result(sums.finish(k, columns[k]).with(new double[0], free[k]), heldOut[k], grams[k]));
            return results;
        }
    }
}
