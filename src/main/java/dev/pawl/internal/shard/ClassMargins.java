package dev.pawl.internal.shard;

import dev.pawl.internal.data.Multiplier;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.problem.LinearModel;

/** The margins of one slice after another under a model of several classes, which lie in the SIMD lanes. */
public final class ClassMargins {
    private final LinearModel linear;
    private final Multiplier model;
    private final ManyKernels.Models margins;

    public ClassMargins(LinearModel linear) {
        int classes = linear.classes();
        int width = linear.coefficients().length / classes - 1;
        this.linear = linear;
        ManyKernels.Models coefficients = ManyKernels.Models.zeros(width, classes);
        model = new Multiplier(coefficients);
        margins = ManyKernels.Models.zeros(Slice.MAX_ROWS, classes);
        for (int j = 0; j < width; j++) {
            System.arraycopy(linear.coefficients(), j * classes, coefficients.values(), j * lanes(), classes);
        }
    }

    /** The places from one row's margins to the next's. */
    public int lanes() {
        return margins.lanes();
    }

    /** The margins, in an array that the next call overwrites. */
    public double[] of(Slice slice) {
        model.apply(slice.block(), slice.from(), slice.count(), margins);
        int classes = linear.classes();
        for (int i = 0; i < slice.count(); i++) {
            for (int k = 0; k < classes; k++) {
                margins.values()[i * lanes() + k] += linear.intercept(k);
            }
        }
        return margins.values();
    }
}
