package dev.pawl.internal.data;

import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;

/** A run of rows in a block: the unit that is dealt to workers, and that a pass holds in cache. */
public record Slice(Block block, int from, int count) {
    /** log₂ of {@link #MAX_ROWS}. */
    public static final int BITS = 8;
    /** No slice is longer. */
    public static final int MAX_ROWS = 1 << BITS;

    private static final double[] ONES = Vectors.filled(MAX_ROWS, 1);

    /** The weights from place 0 on, in the scratch array or in a shared one that must not be written. */
    public double[] weights(double[] scratch) {
        double[] weights = block.weights();
        if (weights == null) {
            return ONES;
        }
        System.arraycopy(weights, from, scratch, 0, count);
        return scratch;
    }

    /** The sum of the first {@code count} places. */
    public double sum(double[] perRow) {
        return Kernels.BEST.dot(perRow, 0, ONES, 0, count);
    }

    /** out[i] = rowᵢ·x + intercept. */
    public void margins(double[] x, double intercept, double[] out) {
        block.multiply(from, count, x, out);
        for (int i = 0; i < count; i++) {
            out[i] += intercept;
        }
    }

    /** out += Σ factors[i]·rowᵢ. */
    public void addRows(double[] factors, double[] out) {
        block.addRows(from, count, factors, out);
    }
}
