package dev.pawl.internal.shard.step;

import dev.pawl.internal.data.Moments;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.StepState;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.Box;
import dev.pawl.internal.problem.Penalty;
import dev.pawl.internal.shard.Shard;
import java.util.Arrays;
import java.util.stream.IntStream;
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
    private final int classes;

    /** The columns that have bounds. */
    private final int[] bounded;

    private final StepState[] states;
    private final double[][] sums;
    private final double[][] tableChanges;
    private final double[] margins;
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
        classes = problem.classes();
        bounded = IntStream.range(0, shard.width())
                .filter(j -> problem.penalty().box().bounds(j * classes))
                .toArray();
        states = new StepState[classes];
        sums = new double[classes][];
        tableChanges = new double[classes][];
        margins = new double[classes];
        part = Vectors.filled(shard.width() + 1, 1);
        Moments moments = shard.moments();
        for (int j = 0;
                moments != null && j < shard.width() && moments.rows() < problem.rows() && moments.weight() > 0;
                j++) {
            if (factor[j] != 0) {
                double centre = problem.scaling().centre()[j];
                double shifted = centre + problem.columns().offset()[j];
                double ratio = moments.meanSquare(j, shifted)
                        / problem.columns().moments().meanSquare(j, centre);
                part[j] = ratio;
            }
        }
    }

    @Override
    void load(RunSteps block, double[] meanGradient, double blockStep, EpochPlan epoch) {
        step = blockStep;
        saga = epoch.saga();
        Penalty penalty = problem.penalty();
        for (int label = 0; label < classes; label++) {
            StepState state = new StepState(part.length, epoch.momentum());
            for (int j = 0, at = label; j < part.length; j++, at += classes) {
                double rate = step * part[j];
                state.x[j] = block.start()[at];
                state.previous[j] = block.start()[at];
                state.drift[j] = rate * meanGradient[at];
                state.threshold[j] = rate * penalty.l1()[at];
                state.shrink[j] = 1 / (1 + rate * penalty.l2()[at]);
            }
            states[label] = state;
            sums[label] = new double[stride];
            tableChanges[label] = new double[stride];
        }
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
            residual = classes == 1 ? stepThroughBuffer(from, rows, derivatives) : stepClasses(from, rows, derivatives);
            // Neighbouring iterates differ little, so a mean of one in each buffer is as good as the mean of all.
            for (int label = 0; label < classes; label++) {
                Vectors.add(1, states[label].x, sums[label]);
            }
            summed++;
        }
        int last = (count - 1) % bufferRows * stride;
        return residual * Kernels.BEST.dot(buffer, last, buffer, last, stride);
    }

    /** Gives the square of the last row's correction. */
    private double stepThroughBuffer(int from, int rows, double[] derivatives) {
        StepState state = states[0];
        double margin = Kernels.BEST.dot(buffer, 0, state.x, 0, stride);
        double correction = 0;
        for (int r = 0; r < rows; r++) {
            double difference = difference(from + r, margin, derivatives, saga);
            correction = difference * batch.importance[from + r];
            margin = Kernels.BEST.step(state, step * correction, buffer, r * stride, (r + 1) * stride);
            if (bounded.length > 0) {
                margin += project(state.x, (r + 1) * stride);
            }
            if (saga) {
                followTable(0, difference * share(from + r), r * stride);
            }
        }
        return correction * correction;
    }

    private double stepClasses(int from, int rows, double[] derivatives) {
        Arrays.setAll(margins, label -> Kernels.BEST.dot(buffer, 0, states[label].x, 0, stride));
        double squares = 0;
        for (int r = 0; r < rows; r++) {
            differences(from + r, margins, derivatives, saga);
            squares = 0;
            for (int label = 0; label < classes; label++) {
                double difference = margins[label];
                double correction = difference * batch.importance[from + r];
                squares += correction * correction;
                margins[label] =
                        Kernels.BEST.step(states[label], step * correction, buffer, r * stride, (r + 1) * stride)
                                + project(states[label].x, (r + 1) * stride);
                if (saga) {
                    followTable(label, difference * share(from + r), r * stride);
                }
            }
        }
        return squares;
    }

    /** Brings the iterate within its bounds, and gives what that adds to the margin of the row at that place. */
    private double project(double[] x, int at) {
        Box box = problem.penalty().box();
        double change = 0;
        for (int j : bounded) {
            double inside = Math.max(box.lower()[j * classes], Math.min(box.upper()[j * classes], x[j]));
            change += (inside - x[j]) * buffer[at + j];
            x[j] = inside;
        }
        return change;
    }

    private void followTable(int label, double change, int at) {
        Kernels.BEST.axpy(change, buffer, at, tableChanges[label], 0, stride);
        Kernels.BEST.axpy(change * step, buffer, at, states[label].drift, 0, stride);
    }

    @Override
    void unload(double[] end, double[] mean, double @Nullable [] change) {
        for (int label = 0; label < classes; label++) {
            for (int j = 0, at = label; j < part.length; j++, at += classes) {
                end[at] = states[label].x[j];
                mean[at] = sums[label][j] / summed;
                if (change != null) {
                    change[at] = tableChanges[label][j];
                }
            }
        }
    }
}
