package dev.pawl.internal.shard.step;

import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.StepState;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.shard.Shard;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Steps on very wide rows, without l1. Every step moves every column by the mean gradient and the penalty, as in the
 * paper, but a rare column catches up on those moves in closed form only when a row touches it. That needs one penalty
 * for all rare columns. There is no momentum to carry: a step has at once the whole effect that momentum would give it.
 */
final class LazyStepper extends Stepper {
    // A column's state is four neighbouring numbers, in one cache line.
    private static final int ITERATE = 0;
    private static final int DRIFT = 1;

    /** The steps that the iterate has taken. */
    private static final int TAKEN = 2;

    /** 0 for a column of the head, which so drops out of the loops over the rare ones. */
    private static final int FACTOR = 3;

    private static final int FIELDS = 4;

    private final double[] state;

    /** The intercept and the frequent columns, which have their own scales and take every step when it is due. */
    private final int[] head;

    private final double[] headOffset;
    private final double[] headRow;
    private final int[] columns;
    private final double[] values;

    private final double l2;
    private StepState headState = new StepState(0, 0);

    /** After k steps: what is left of an iterate, and the sum of what is left of each step's move. */
    private double[] decays = new double[0];

    private double[] sums = new double[0];
    private double[] tableChange = new double[0];
    private double step;
    private boolean saga;
    private int taken;

    LazyStepper(Shard shard) {
        super(shard);
        int width = shard.width();
        double[] factor = problem.scaling().factor();
        state = new double[Math.multiplyExact(width + 1, FIELDS)];
        IntStream.Builder frequent = IntStream.builder();
        int rare = width;
        for (int j = 0; j < width; j++) {
            if (factor[j] != 0 && problem.columns().isFrequent(j)) {
                frequent.add(j);
            } else if (factor[j] != 0) {
                state[j * FIELDS + FACTOR] = factor[j];
                rare = j;
            }
        }
        head = frequent.add(width).build().toArray();
        headOffset = Vectors.pick(problem.scaling().paddedOffset(), head);
        headRow = new double[Kernels.padded(head.length)];

        l2 = problem.penalty().l2()[rare];
        columns = new int[width];
        values = new double[width];
    }

    @Override
    void load(RunSteps block, double[] meanGradient, double blockStep, EpochPlan epoch) {
        step = blockStep / Math.max(1 - epoch.momentum(), 0.5);
        saga = epoch.saga();
        taken = 0;
        double[] start = block.start();
        tableChange = new double[saga ? start.length : 0];
        for (int j = 0, at = 0; j < start.length; j++, at += FIELDS) {
            state[at + ITERATE] = start[j];
            state[at + DRIFT] = step * meanGradient[j];
            state[at + TAKEN] = 0;
        }
        decays = new double[block.steps() + 2];
        sums = new double[decays.length];
        decays[0] = 1;
        for (int k = 1; k < decays.length; k++) {
            decays[k] = decays[k - 1] > 1e-100 ? decays[k - 1] / (1 + step * l2) : 0;
            sums[k] = sums[k - 1] + decays[k];
        }
        headState = new StepState(head.length, 0);
        for (int h = 0; h < head.length; h++) {
            headState.x[h] = start[head[h]];
            headState.drift[h] = step * meanGradient[head[h]];

            headState.shrink[h] = 1 / (1 + step * problem.penalty().l2()[head[h]]);
        }
    }

    @Override
    double steps(int count, double[] derivatives) {
        double residual = 0;
        for (int k = 0; k < count; k++) {
            int stored = batch.blocks[k].nonzeros(batch.rows[k], columns, values);
            fillHead(stored);
            double margin = catchUp(stored) + Vectors.dot(headRow, headState.x);
            double difference = difference(k, margin, derivatives, saga);
            double correction = difference * batch.importance[k];
            move(stored, step * correction);
            Kernels.BEST.step(headState, step * correction, headRow, 0, 0);
            if (saga) {
                followTable(stored, difference * share(k));
            }
            if (k == count - 1) {
                residual = correction
                        * correction
                        * (Kernels.BEST.dot(values, 0, values, 0, stored) + Vectors.dot(headRow, headRow));
            }
        }
        return residual;
    }

    /** Both lists of columns rise, so one walk finds the row's numbers in the head. */
    private void fillHead(int stored) {
        System.arraycopy(headOffset, 0, headRow, 0, head.length);
        for (int h = 0, k = 0; h < head.length - 1; h++) {
            while (k < stored && columns[k] < head[h]) {
                k++;
            }
            if (k < stored && columns[k] == head[h]) {
                headRow[h] += values[k] * problem.scaling().factor()[head[h]];
            }
        }
    }

    /** Scales the row in place, brings its columns up to date, and gives its product with them. */
    private double catchUp(int stored) {
        // A loop of its own, so that the cache misses overlap.
        for (int k = 0; k < stored; k++) {
            values[k] *= state[columns[k] * FIELDS + FACTOR];
        }
        double margin = 0;
        for (int k = 0; k < stored; k++) {
            int at = columns[k] * FIELDS;
            state[at + ITERATE] = current(at);
            margin += values[k] * state[at + ITERATE];
        }
        return margin;
    }

    private double current(int at) {
        int missed = taken - (int) state[at + TAKEN];
        return decays[missed] * state[at + ITERATE] - sums[missed] * state[at + DRIFT];
    }

    private void move(int stored, double pull) {
        taken++;
        for (int k = 0; k < stored; k++) {
            int at = columns[k] * FIELDS;
            state[at + ITERATE] = decays[1] * (state[at + ITERATE] - pull * values[k] - state[at + DRIFT]);
            state[at + TAKEN] = taken;
        }
    }

    private void followTable(int stored, double change) {
        for (int k = 0; k < stored; k++) {
            tableChange[columns[k]] += change * values[k];
            state[columns[k] * FIELDS + DRIFT] += step * change * values[k];
        }
        for (int h = 0; h < head.length; h++) {
            tableChange[head[h]] += change * headRow[h];
            headState.drift[h] += step * change * headRow[h];
        }
    }

    /** A block touches most columns once or not at all, so there is little noise to average: its end is its mean. */
    @Override
    void unload(double[] end, double[] mean, double @Nullable [] change) {
        for (int j = 0; j < end.length; j++) {
            end[j] = current(j * FIELDS);
        }
        for (int h = 0; h < head.length; h++) {
            end[head[h]] = headState.x[h];
        }
        System.arraycopy(end, 0, mean, 0, end.length);
        if (change != null) {
            System.arraycopy(tableChange, 0, change, 0, change.length);
        }
    }
}
