package dev.pawl.internal.shard.step;

import dev.pawl.internal.data.Moments;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.StepState;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.Penalty;
import dev.pawl.internal.shard.Shard;
import org.jspecify.annotations.Nullable;

/**
 * Steps on all columns with the fused SIMD kernel. Drawn rows are scaled and centred into a small buffer, so the data
 * is neither shuffled nor copied, and short sparse rows are spread out there too.
 */
final class DenseStepper extends Stepper {
    /** The buffer and the state share the first-level cache. */
    private static final int BUFFER_NUMBERS = 2048;

    private final double[] factor;
    private final double[] offset;
    private final double[] part;
    private final int stride;
    private final int bufferRows;
    private final double[] buffer;
    private StepState state = new StepState(0, 0);
    private double[] sum = new double[0];
    private double[] rate = new double[0];
    private double[] tableChange = new double[0];
    private double step;
    private boolean saga;
    private int summed;

    DenseStepper(Shard shard) {
        super(shard);
        factor = problem.scaling().paddedFactor();
        offset = problem.scaling().paddedOffset();
        stride = offset.length;
        bufferRows = Math.max(4, Math.min(16, BUFFER_NUMBERS / stride));
        buffer = new double[(bufferRows + 1) * stride];
        part = Vectors.filled(problem.size(), 1);
        Moments own = shard.moments();
        for (int j = 0; j < shard.width() && own.rows() < problem.rows() && own.weight() > 0; j++) {
            if (factor[j] != 0) {
                double centre = problem.scaling().centre()[j];
                double shifted = centre + problem.columns().offset()[j];
                double ratio =
                        own.meanSquare(j, shifted) / problem.columns().moments().meanSquare(j, centre);
                part[j] = ratio;
            }
        }
    }

    @Override
    void load(RunSteps block, double[] meanGradient, double blockStep, EpochPlan epoch) {
        step = blockStep;
        saga = epoch.saga();
        state = new StepState(problem.size(), epoch.momentum());
        rate = Vectors.times(step, part);
        Penalty penalty = problem.penalty();
        for (int j = 0; j < problem.size(); j++) {
            state.x[j] = block.start()[j];
            state.previous[j] = block.start()[j];
            state.drift[j] = rate[j] * meanGradient[j];
            state.threshold[j] = rate[j] * penalty.l1()[j];
            state.shrink[j] = 1 / (1 + rate[j] * penalty.l2()[j]);
        }
        sum = new double[stride];
        tableChange = new double[stride];
        summed = 0;
    }

    @Override
    double steps(int count, double[] derivatives) {
        double residual = 0;
        for (int from = 0; from < count; from += bufferRows) {
            int rows = Math.min(bufferRows, count - from);
            for (int r = 0; r < rows; r++) {
                batch.blocks[from + r].affine(batch.rows[from + r], factor, offset, buffer, r * stride);
            }
            residual = stepThroughBuffer(from, rows, derivatives);
            // Neighbouring iterates differ little, so a mean of one in each buffer is as good as the mean of all.
            Vectors.add(1, state.x, sum);
            summed++;
        }
        int last = (count - 1) % bufferRows * stride;
        return residual * residual * Kernels.BEST.dot(buffer, last, buffer, last, stride);
    }

    private double stepThroughBuffer(int from, int rows, double[] derivatives) {
        double margin = Kernels.BEST.dot(buffer, 0, state.x, 0, stride);
        double correction = 0;
        for (int r = 0; r < rows; r++) {
            double surprise = surprise(from + r, margin, derivatives, saga);
            correction = surprise * batch.importance[from + r];
            margin = Kernels.BEST.step(state, step * correction, buffer, r * stride, (r + 1) * stride);
            if (saga) {
                followTable(surprise * share(from + r), r * stride);
            }
        }
        return correction;
    }

    private void followTable(double change, int at) {
        Kernels.BEST.axpy(change, buffer, at, tableChange, 0, stride);
        Kernels.BEST.axpy(change * step, buffer, at, state.drift, 0, stride);
    }

    @Override
    void unload(double[] end, double[] mean, double @Nullable [] change) {
        for (int j = 0; j < end.length; j++) {
            end[j] = state.x[j];
            mean[j] = sum[j] / summed;
        }
        if (change != null) {
            System.arraycopy(tableChange, 0, change, 0, change.length);
        }
    }
}
