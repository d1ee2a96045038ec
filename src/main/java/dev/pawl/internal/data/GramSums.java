package dev.pawl.internal.data;

import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Netlib;
import dev.pawl.internal.kernel.Vectors;
import java.util.Arrays;

/**
 * Collects a {@link Gram} matrix slice by slice: sparse rows by their non-zeros, the others by syrk on panels. Each row
 * gets its target and a 1 appended, so the same product yields Aᵀb and the column sums.
 */
public final class GramSums {
    /** A pair of non-zeros costs about as much as this many entries of a panel's square. */
    private static final int SCATTER_COST = 24;
    /** Below this width the call into a native BLAS gains nothing. */
    private static final int NATIVE_WIDTH = 128;
    /** A narrow panel stays in the first-level cache; a wide one is long enough to be worth a sweep of the matrix. */
    private static final int NARROW_PANEL_ROWS = 64;

    private static final int WIDE_PANEL_ROWS = 128;

    private final int width;
    private final boolean withTarget;
    private final int stride;
    private final double[] gram;
    private final double[] zeros;
    private final double[] ones;
    private final boolean useNetlib;
    private final double[] panel;
    private int filled;

    /** Sums over that many columns, and perhaps the target as one more. */
    public GramSums(int width, boolean withTarget) {
        this.width = width;
        this.withTarget = withTarget;
        this.stride = Kernels.tiled(width + 2);
        this.gram = new double[stride * stride];
        this.zeros = new double[Kernels.padded(width)];
        this.ones = Vectors.filled(zeros.length, 1);
        this.panel = new double[(width < NATIVE_WIDTH ? NARROW_PANEL_ROWS : WIDE_PANEL_ROWS) * stride];
        this.useNetlib = width >= NATIVE_WIDTH && Netlib.isNative();
    }

    /** The work for one row with that many stored numbers, in units of what a pass spends on one number. */
    public static double cost(double stored, int width) {
        return Math.min(stored * stored, (double) width * width / SCATTER_COST) / 4;
    }

    /** Adds the rows of a slice, each with its weight hᵢ ≥ 0. */
    public void add(Slice slice, double[] weights) {
        Block block = slice.block();
        double stored = (double) block.stored(slice.from(), slice.count()) / slice.count();
        if (block instanceof SparseBlock sparse && SCATTER_COST * stored * stored < (double) width * width) {
            for (int i = 0; i < slice.count(); i++) {
                if (weights[i] != 0) {
                    scatter(sparse, slice.from() + i, weights[i]);
                }
            }
        } else {
            for (int i = 0; i < slice.count(); i++) {
                if (weights[i] != 0) {
                    addToPanel(block, slice.from() + i, weights[i]);
                }
            }
        }
    }

    private void scatter(SparseBlock block, int row, double weight) {
        int targetAt = width * stride;
        int plainAt = targetAt + stride;
        double target = block.targets()[row];
        block.addOuter(row, weight, gram, stride, plainAt, targetAt);
        gram[targetAt + width] += weight * target * target;
        gram[plainAt + width] += weight * target;
        gram[plainAt + width + 1] += weight;
    }

    private void addToPanel(Block block, int row, double weight) {
        int at = filled * stride;
        block.affine(row, ones, zeros, panel, at);
        panel[at + width] = block.targets()[row];
        panel[at + width + 1] = 1;
        if (weight != 1) {
            double root = Math.sqrt(weight);
            for (int j = at; j < at + width + 2; j++) {
                panel[j] *= root;
            }
        }
        if (++filled * stride == panel.length) {
            flush();
        }
    }

    private void flush() {
        if (useNetlib) {
            Netlib.addGram(panel, stride, width + 2, filled, gram);
        } else {
            Kernels.BEST.addGram(panel, width + 2, filled, gram);
        }
        filled = 0;
    }

    /** The sums of all that was added. */
    public Gram finish() {
        if (filled > 0) {
            flush();
        }
        int size = withTarget ? width + 1 : width;
        double[] products = new double[size * (size + 1) / 2];
        for (int j = 0; j < size; j++) {
            System.arraycopy(gram, j * stride, products, j * (j + 1) / 2, j + 1);
        }
        int plainAt = (width + 1) * stride;
        return new Gram(products, Arrays.copyOfRange(gram, plainAt, plainAt + size), gram[plainAt + width + 1]);
    }
}
