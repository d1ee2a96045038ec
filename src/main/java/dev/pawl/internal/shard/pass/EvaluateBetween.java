package dev.pawl.internal.shard.pass;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.ClassLosses;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;
import org.jspecify.annotations.Nullable;

/**
 * The held-out losses of mixes of each fold's two models. A row meets only the fold that holds it out, so this costs a
 * small part of an {@link EvaluateMany}. It sums them for each of those shares of the second model, fold after fold.
 *
 * @param firstPart the part that the first fold is judged on; the next is judged on the next
 */
public record EvaluateBetween(
        LossFunction loss, LinearModel[] first, LinearModel[] second, int firstPart, double[] shares)
        implements Task<double[]> {
    @Override
    public double[] run(Shard shard) {
        Pass pass = new Pass(this, shard.width());
        for (int s = 0; s < shard.slices().size(); s++) {
            pass.add(shard.slices().get(s), shard.parts(s));
        }
        return pass.sums;
    }

    @Override
    public double[] merge(double[] one, double[] other) {
        return Vectors.plus(one, 1, other);
    }

    private static final class Pass {
        private final EvaluateBetween task;
        private final int classes;
        private final double[] sums;
        private final int[] columns;
        private final double[] numbers;

        /** A slice's margins under the first models, what the second add to those, and a mix. */
        private final double[] start;

        private final double[] change;
        private final double[] mixed;

        private final double[] targets = new double[Slice.MAX_ROWS];
        private final double[] derivatives = new double[Slice.MAX_ROWS];
        private final @Nullable ClassLosses classLosses;
        private final double[] values;

        Pass(EvaluateBetween task, int width) {
            this.task = task;
            classes = task.first[0].classes();
            sums = new double[task.first.length * task.shares.length];
            columns = new int[width];
            numbers = new double[width];
            start = new double[Slice.MAX_ROWS * classes];
            change = new double[start.length];
            mixed = new double[start.length];
            classLosses = classes > 1 ? new ClassLosses(task.loss, classes, classes, Slice.MAX_ROWS) : null;
            values = classLosses == null ? new double[Slice.MAX_ROWS] : classLosses.values;
        }

        void add(Slice slice, int[] parts) {
            for (int i = 0; i < slice.count(); i++) {
                place(
                        slice.block(),
                        slice.from() + i,
                        Math.max(0, parts[slice.from() + i] - task.firstPart),
                        i * classes);
            }
            System.arraycopy(slice.block().targets(), slice.from(), targets, 0, slice.count());
            for (int k = 0; k < task.shares.length; k++) {
                System.arraycopy(start, 0, mixed, 0, start.length);
                Vectors.add(task.shares[k], change, mixed);
                if (classLosses == null) {
                    task.loss.evaluate(mixed, targets, slice.count(), values, derivatives);
                } else {
                    classLosses.evaluate(mixed, targets, 0, slice.count());
                }
                sum(slice, parts, k);
            }
        }

        private void place(Block block, int row, int fold, int at) {
            int count = block.nonzeros(row, columns, numbers);
            double[] one = task.first[fold].coefficients();
            double[] other = task.second[fold].coefficients();
            for (int label = 0; label < classes; label++) {
                double from = task.first[fold].intercept(label);
                double to = task.second[fold].intercept(label);
                for (int k = 0; k < count; k++) {
                    from += numbers[k] * one[columns[k] * classes + label];
                    to += numbers[k] * other[columns[k] * classes + label];
                }
                start[at + label] = from + block.offset(row);
                change[at + label] = to - from;
            }
        }

        private void sum(Slice slice, int[] parts, int share) {
            for (int i = 0, row = slice.from(); i < slice.count(); i++, row++) {
                if (parts[row] >= task.firstPart) {
                    sums[(parts[row] - task.firstPart) * task.shares.length + share] +=
                            slice.block().weight(row) * values[i];
                }
            }
        }
    }
}
