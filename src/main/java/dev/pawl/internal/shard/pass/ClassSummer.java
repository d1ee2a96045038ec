package dev.pawl.internal.shard.pass;

import dev.pawl.internal.data.Accumulator;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.problem.RowSum;

/** Collects a {@link RowSum} for each class, slice by slice. */
final class ClassSummer {
    private final int classes;
    private final int width;
    private final Accumulator columns;
    private final ManyKernels.Models factors;
    private final double[] plain;

    ClassSummer(int width, int classes) {
        this.classes = classes;
        this.width = width;
        columns = new Accumulator(ManyKernels.Models.zeros(width, classes));
        factors = ManyKernels.Models.zeros(Slice.MAX_ROWS, classes);
        plain = new double[classes];
    }

    /** Where the factors of the next slice go, with the classes in the lanes. */
    double[] factors() {
        return factors.values();
    }

    void add(Slice slice) {
        columns.add(slice.block(), slice.from(), slice.count(), factors);
        for (int i = 0; i < slice.count(); i++) {
            for (int k = 0; k < classes; k++) {
                plain[k] += factors.values()[i * factors.lanes() + k];
            }
        }
    }

    /** Adds each row times its weight, its Hessian and those changes of its margins. Its slopes begin at that row. */
    void addCurved(Slice slice, double[] weights, ManyKernels.Models slopes, int firstRow, double[] changes) {
        double[] out = factors.values();
        for (int i = 0, at = 0; i < slice.count(); i++, at += factors.lanes()) {
            int from = (firstRow + i) * slopes.lanes();
            int label = (int) slice.block().targets()[slice.from() + i];
            // Changes are taken from the label's, so that a row which is all but certain keeps its digits.
            double ofLabel = changes[at + label];
            double mean = 0;
            for (int k = 0; k < classes; k++) {
                mean += slopes.values()[from + k] * (changes[at + k] - ofLabel);
            }
            for (int k = 0; k < classes; k++) {
                out[at + k] = weights[i] * slopes.values()[from + k] * (changes[at + k] - ofLabel - mean);
            }
            out[at + label] -= weights[i] * mean;
        }
        add(slice);
    }

    RowSum finish() {
        double[] inLanes = columns.finish();
        double[] sums = new double[(width + 1) * classes];
        for (int j = 0; j < width; j++) {
            System.arraycopy(inLanes, j * factors.lanes(), sums, j * classes, classes);
        }
        System.arraycopy(plain, 0, sums, width * classes, classes);
        return new RowSum(sums, 0);
    }
}
