package dev.pawl.internal.shard.step;

import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.Box;
import dev.pawl.internal.shard.Shard;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Steps that touch only the row's columns. A column that a share q of the rows store takes 1/q of the mean gradient and
 * of the penalty when it is touched, which is right on average, and keeps its own momentum. The intercept and the few
 * centred columns are touched by every step.
 */
final class SparseStepper extends Stepper {
    // A column's state is eight neighbouring numbers, so that touching it costs one cache line and not eight.
    private static final int ITERATE = 0;
    private static final int PREVIOUS = 1;
    private static final int DRIFT = 2;
    private static final int THRESHOLD = 3;
    private static final int RIDGE = 4;
    /** The sum of each change times the steps that were left, from which the mean iterate follows. */
    private static final int LASTING = 5;

    private static final int FACTOR = 6;
    private static final int RATE = 7;
    private static final int FIELDS = 8;

    private final double[] state;
    private final double[] rarity;
    private final int classes;

    /** The numbers of a column's state, over all classes. */
    private final int span;

    private final double[] margins;
    private final Box box;
    /** The coordinates that every step touches, and their values in a row of zeros. */
    private final int[] head;

    private final double[] headValues;
    private final int[] headPlace;
    private final int[] columns;
    private final double[] values;
    private double[] start = new double[0];
    private double[] tableChange = new double[0];
    private double step;
    private double momentum;
    private boolean saga;
    private int total;
    private int left;

    SparseStepper(Shard shard) {
        super(shard);
        int size = shard.width() + 1;
        classes = problem.classes();
        span = classes * FIELDS;
        margins = new double[classes];
        box = problem.penalty().box();
        double[] offset = problem.scaling().paddedOffset();
        head = IntStream.range(0, size).filter(j -> offset[j] != 0).toArray();
        headValues = Vectors.pick(offset, head);
        headPlace = new int[size];
        Arrays.fill(headPlace, -1);
        state = new double[Math.multiplyExact(size, span)];
        rarity = new double[size];
        double[] present = problem.columns().moments().present();
        for (int j = 0; j < shard.width(); j++) {
            state[j * span + FACTOR] = problem.scaling().factor()[j];
            rarity[j] = present[j] > 0 ? problem.weight() / present[j] : 0;
        }
        for (int k = 0; k < head.length; k++) {
            headPlace[head[k]] = k;
            rarity[head[k]] = 1;
        }
        columns = new int[size];
        values = new double[size];
    }

    @Override
    void load(RunSteps block, double[] meanGradient, double blockStep, EpochPlan epoch) {
        start = block.start();
        step = blockStep;
        momentum = epoch.momentum();
        saga = epoch.saga();
        total = block.steps();
        left = total;
        tableChange = new double[saga ? start.length : 0];
        double[] l1 = problem.penalty().l1();
        double[] l2 = problem.penalty().l2();
        for (int j = 0, at = 0; j < start.length; j++, at += FIELDS) {
            double rate = step * rarity[classes == 1 ? j : j / classes];
            state[at + ITERATE] = start[j];
            state[at + PREVIOUS] = start[j];
            state[at + DRIFT] = rate * meanGradient[j];
            state[at + THRESHOLD] = rate * l1[j];
            state[at + RIDGE] = rate * l2[j];
            state[at + LASTING] = 0;
            state[at + RATE] = rate;
        }
    }

    @Override
    double steps(int count, double[] derivatives) {
        if (classes > 1) {
            return stepClasses(count, derivatives);
        }
        int touched = 0;
        double correction = 0;
        for (int k = 0; k < count; k++) {
            touched = batch.blocks[k].nonzeros(batch.rows[k], columns, values);
            double margin = scaleRow(touched);
            if (head.length > 0) {
                touched = joinHead(touched);
                margin += headMargin();
            }
            double difference = difference(k, margin, derivatives, saga);
            correction = difference * batch.importance[k];
            move(touched, step * correction, batch.importance[k]);
            if (saga) {
                followTable(touched, 0, difference * share(k));
            }
            left--;
        }
        return correction * correction * Kernels.BEST.dot(values, 0, values, 0, touched);
    }

    private double stepClasses(int count, double[] derivatives) {
        int touched = 0;
        for (int k = 0; k < count; k++) {
            touched = batch.blocks[k].nonzeros(batch.rows[k], columns, values);
            scaleRow(touched);
            touched = joinHead(touched);
            Arrays.fill(margins, 0);
            for (int c = 0; c < touched; c++) {
                for (int label = 0, at = columns[c] * span; label < classes; label++, at += FIELDS) {
                    margins[label] += values[c] * state[at + ITERATE];
                }
            }
            differences(k, margins, derivatives, saga);
            for (int c = 0; c < touched; c++) {
                moveClasses(columns[c], step * batch.importance[k] * values[c], batch.importance[k]);
            }
            for (int label = 0; saga && label < classes; label++) {
                followTable(touched, label, margins[label] * share(k));
            }
            left--;
        }
        double importance = batch.importance[count - 1];
        return importance
                * importance
                * Vectors.dot(margins, margins)
                * Kernels.BEST.dot(values, 0, values, 0, touched);
    }

    /** Scales the row in place, and gives its product with the iterate. */
    private double scaleRow(int count) {
        double margin = 0;
        for (int k = 0; k < count; k++) {
            int at = columns[k] * span;
            double value = values[k] * state[at + FACTOR];
            values[k] = value;
            margin += value * state[at + ITERATE];
        }
        return margin;
    }

    private double headMargin() {
        double margin = 0;
        for (int k = 0; k < head.length; k++) {
            margin += headValues[k] * state[head[k] * FIELDS + ITERATE];
        }
        return margin;
    }

    /** Makes the row hold each coordinate of the head once, centred. Both lists rise, so they merge from the back. */
    private int joinHead(int count) {
        int joined = count + head.length;
        for (int k = 0; k < count; k++) {
            joined -= headPlace[columns[k]] >= 0 ? 1 : 0;
        }
        int k = count - 1;
        int out = joined - 1;
        for (int h = head.length - 1; h >= 0; h--) {
            for (; k >= 0 && columns[k] > head[h]; k--, out--) {
                columns[out] = columns[k];
                values[out] = values[k];
            }
            values[out] = headValues[h] + (k >= 0 && columns[k] == head[h] ? values[k--] : 0);
            columns[out--] = head[h];
        }
        return joined;
    }

    private void move(int count, double pull, double importance) {
        double stepsLeft = left;
        for (int k = 0; k < count; k++) {
            int at = columns[k] * FIELDS;
            double old = state[at + ITERATE];
            double moved =
                    old + momentum * (old - state[at + PREVIOUS]) - pull * values[k] - importance * state[at + DRIFT];
            double fresh =
                    Vectors.soft(moved, importance * state[at + THRESHOLD]) / (1 + importance * state[at + RIDGE]);
            fresh = box.clamp(columns[k], fresh);
            state[at + ITERATE] = fresh;
            state[at + PREVIOUS] = old;
            state[at + LASTING] += (fresh - old) * stepsLeft;
        }
    }

    /** {@link #move} for all classes of one column, which share their penalty and lie side by side. */
    private void moveClasses(int column, double pull, double importance) {
        double stepsLeft = left;
        double threshold = importance * state[column * span + THRESHOLD];
        double shrink = 1 / (1 + importance * state[column * span + RIDGE]);
        for (int label = 0, at = column * span; label < classes; label++, at += FIELDS) {
            double old = state[at + ITERATE];
            double moved = old
                    + momentum * (old - state[at + PREVIOUS])
                    - pull * margins[label]
                    - importance * state[at + DRIFT];
            double fresh = box.clamp(column * classes, shrink * Vectors.soft(moved, threshold));
            state[at + ITERATE] = fresh;
            state[at + PREVIOUS] = old;
            state[at + LASTING] += (fresh - old) * stepsLeft;
        }
    }

    private void followTable(int count, int label, double change) {
        for (int k = 0; k < count; k++) {
            int at = columns[k] * span + label * FIELDS;
            tableChange[at / FIELDS] += change * values[k];
            state[at + DRIFT] += state[at + RATE] * change * values[k];
        }
    }

    @Override
    void unload(double[] end, double[] mean, double @Nullable [] change) {
        double perStep = 1.0 / total;
        for (int j = 0, at = 0; j < end.length; j++, at += FIELDS) {
            end[j] = state[at + ITERATE];
            mean[j] = start[j] + state[at + LASTING] * perStep;
        }
        if (change != null) {
            System.arraycopy(tableChange, 0, change, 0, change.length);
        }
    }
}
