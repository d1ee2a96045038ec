package dev.pawl.internal.data.gram;

import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Netlib;

/** Collects dense rows, each with its target and a 1 appended, and sums their products a panel at a time. */
final class GramPanel {
    /** Below this width the call into a native BLAS gains nothing. */
    private static final int NATIVE_WIDTH = 128;

    /** Enough to be worth a sweep of the matrix. With half as many, narrow rows took a fifth longer. */
    private static final int ROWS = 128;

    final double[] rows;
    private final int width;
    private final int stride;
    private final double[] gram;
    private final boolean useNetlib;
    private int next;

    GramPanel(int width) {
        this.width = width;
        this.stride = Kernels.tiled(width + 2);
        this.gram = new double[stride * stride];
        this.rows = new double[ROWS * stride + Kernels.PAD];
        this.useNetlib = width >= NATIVE_WIDTH && Netlib.isNative();
    }

    /** Where the next row is to be written. */
    int next() {
        return next;
    }

    /** Appends the target and the 1 to that row, and multiplies it by the root of its weight, which it gives. */
    double complete(double target, double weight) {
        rows[next + width] = target;
        rows[next + width + 1] = 1;
        if (weight == 1) {
            return 1;
        }
        double root = Math.sqrt(weight);
        for (int j = next; j < next + width + 2; j++) {
            rows[j] *= root;
        }
        return root;
    }

    /** Goes on to the next row, and says whether the panel has begun anew. */
    boolean advance() {
        next += stride;
        if (next == ROWS * stride) {
            flush();
        }
        return next == 0;
    }

    private void flush() {
        if (useNetlib) {
            Netlib.addGram(rows, stride, width + 2, next / stride, gram);
        } else {
            Kernels.BEST.addGram(rows, width + 2, next / stride, gram);
        }
        next = 0;
    }

    /** Adds the sums to a lower triangle, in which the panel's columns have those rising places. */
    void addTo(double[] triangle, int[] places) {
        if (next > 0) {
            flush();
        }
        for (int j = 0; j < places.length; j++) {
            addRow(j, triangle, Gram.place(places[j], 0), places);
        }
    }

    private void addRow(int j, double[] triangle, int at, int[] places) {
        for (int k = 0; k <= j; k++) {
            triangle[at + places[k]] += gram[j * stride + k];
        }
    }
}
