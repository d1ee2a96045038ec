package dev.pawl.internal.data.gram;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.CodedBlock;
import dev.pawl.internal.data.DenseBlock;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Collects a {@link Gram} matrix slice by slice: coded and sparse rows in their own ways, the others by syrk on panels.
 * Each row gets its target and a 1 appended, so the same product yields Aᵀb and the column sums.
 */
public final class GramSums {
    /** A pair of non-zeros costs about as much as this many entries of a panel's square. */
    private static final int SCATTER_COST = 24;

    private final int width;
    private final boolean withTarget;
    private @Nullable GramPanel dense;
    private @Nullable SparseGram sparse;
    private @Nullable CodedGram coded;
    private double[] zeros = new double[0];
    private double[] ones = zeros;

    /** Sums over that many columns, and perhaps the target as one more. */
    public GramSums(int width, boolean withTarget) {
        this.width = width;
        this.withTarget = withTarget;
    }

    /** The work for one row with that many stored numbers, in units of what a pass spends on one number. */
    public static double cost(double stored, int width) {
        return Math.min(stored * stored, (double) width * width / SCATTER_COST) / 4;
    }

    /** Adds the rows of a slice, each with its weight hᵢ ≥ 0. */
    public void add(Slice slice, double[] weights) {
        Block block = slice.block();
        // Single rows come from any block, and each change of the number columns would flush the coded sums.
        if (slice.count() > 1 && block instanceof CodedBlock codes && CodedGram.suits(codes)) {
            coded = coded != null ? coded : new CodedGram(width);
            coded.add(codes, slice.from(), slice.count(), weights);
            return;
        } else if (!(block instanceof DenseBlock)) {
            sparse = sparse != null ? sparse : new SparseGram(width, block);
            double rare = (double) block.stored(slice.from(), slice.count()) / slice.count() - sparse.frequent();
            if (rare <= 0 || SCATTER_COST * rare * rare < (double) width * width) {
                sparse.add(block, slice.from(), slice.count(), weights);
                return;
            }
        }
        if (dense == null) {
            dense = new GramPanel(width);
            zeros = new double[Kernels.padded(width)];
            ones = Vectors.filled(zeros.length, 1);
        }
        for (int i = 0; i < slice.count(); i++) {
            if (weights[i] != 0) {
                addToPanel(dense, slice.block(), slice.from() + i, weights[i]);
            }
        }
    }

    private void addToPanel(GramPanel panel, Block block, int row, double weight) {
        block.affine(row, ones, zeros, panel.rows, panel.next());
        panel.complete(block.targets()[row], weight);
        panel.advance();
    }

    /** The sums of all that was added. */
    public Gram finish() {
        double[] triangle = coded != null ? coded.finish() : new double[Gram.place(width + 2, 0)];
        if (dense != null) {
            dense.addTo(triangle, IntStream.range(0, width + 2).toArray());
        }
        if (sparse != null) {
            sparse.addTo(triangle);
        }
        int size = withTarget ? width + 1 : width;
        int plainAt = Gram.place(width + 1, 0);
        return new Gram(
                Arrays.copyOf(triangle, Gram.place(size, 0)),
                Arrays.copyOfRange(triangle, plainAt, plainAt + size),
                triangle[plainAt + width + 1]);
    }
}
