package dev.pawl.internal.shard.pass;

import dev.pawl.internal.data.Accumulator;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.problem.RowSum;

/** Collects a {@link RowSum} slice by slice. */
final class RowSummer {
    private final Accumulator columns;
    private final double[] products = new double[Slice.MAX_ROWS];
    private double plain;

    RowSummer(int width) {
        columns = new Accumulator(new double[Kernels.padded(width + 1)]);
    }

    /** Adds each row times its weight and its factor. */
    void add(Slice slice, double[] weights, double[] factors) {
        for (int i = 0; i < slice.count(); i++) {
            products[i] = weights[i] * factors[i];
        }
        plain += slice.sum(products);
        columns.add(slice, products);
    }

    RowSum finish() {
        return new RowSum(columns.finish(), plain);
    }
}
