package dev.pawl.internal.data.gram;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.kernel.ManyKernels;
import java.util.Arrays;

/**
 * Collects the {@link Gram} matrices of many models at once, by the rows' non-zeros, with the models in the SIMD lanes.
 */
public final class ManyGramSums {
    private final int width;
    private final int lanes;

    /** The lower triangle, with a last row and column for the 1 that each row has appended. */
    private final double[][] triangle;

    private final int[] places;
    private final double[] values;

    /** Sums over that many columns. */
    public ManyGramSums(int width, int lanes) {
        this.width = width;
        this.lanes = lanes;
        triangle = new double[width + 1][];
        Arrays.setAll(triangle, j -> new double[(j + 1) * lanes]);
        places = new int[width + 1];
        values = new double[width + 1];
    }

    /** Adds some rows of a block, each with a weight for each model. */
    public void add(Block block, int from, int count, ManyKernels.Models weights) {
        for (int i = 0; i < count; i++) {
            int nonzeros = block.nonzeros(from + i, places, values);
            places[nonzeros] = width;
            values[nonzeros] = 1;
            ManyKernels.BEST.addOuter(places, values, nonzeros + 1, weights, i, triangle);
        }
    }

    /** The matrices of the first models. It then begins anew. */
    public Gram[] finish(int models) {
        double[][] products = new double[models][width * (width + 1) / 2];
        for (int j = 0; j < width; j++) {
            for (int lane = 0; lane < models; lane++) {
                copy(triangle[j], lane, products[lane], j * (j + 1) / 2, j + 1);
            }
        }
        Gram[] grams = new Gram[models];
        for (int lane = 0; lane < models; lane++) {
            double[] sums = new double[width];
            copy(triangle[width], lane, sums, 0, width);
            grams[lane] = new Gram(products[lane], sums, triangle[width][width * lanes + lane]);
        }
        Arrays.stream(triangle).forEach(row -> Arrays.fill(row, 0));
        return grams;
    }

    private void copy(double[] row, int lane, double[] out, int outAt, int count) {
        for (int k = 0; k < count; k++) {
            out[outAt + k] = row[k * lanes + lane];
        }
    }
}
