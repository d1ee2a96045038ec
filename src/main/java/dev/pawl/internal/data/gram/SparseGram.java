package dev.pawl.internal.data.gram;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.SparseBlock;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Sums the products of sparse rows. A table with text columns has a few frequent features and many rare ones. The
 * frequent ones go through a dense panel, a rare one times all of those is one SIMD loop, and only pairs of rare ones
 * are scattered one by one.
 */
final class SparseGram {
    /** A column is frequent if this share of the first rows store it. The choice changes the time and not the sums. */
    private static final double FREQUENT = 0.3;

    private static final int SAMPLE_ROWS = 1024;

    /** The frequent columns, and then the target's and the 1's. */
    private final int[] head;

    /** Each column's place in the head, or −1. */
    private final int[] headPlaces;

    private final GramPanel panel;
    private final int crossStride;

    /** For each rare column, its products with the head. */
    private final double[] cross;

    /** The lower triangle of the rare columns' products. */
    private final double[] pairs;

    private final int[] rareColumns;
    private final double[] rareValues;

    /** Sums over that many columns, of rows that are like those of the sample. */
    SparseGram(int width, Block sample) {
        rareColumns = new int[width];
        rareValues = new double[width];
        int rows = Math.min(SAMPLE_ROWS, sample.rows());
        int[] counts = new int[width];
        for (int row = 0; row < rows; row++) {
            count(sample, (int) ((long) row * sample.rows() / rows), counts);
        }
        head = IntStream.range(0, width + 2)
                .filter(j -> j >= width || counts[j] >= FREQUENT * rows)
                .toArray();
        headPlaces = new int[width];
        Arrays.fill(headPlaces, -1);
        for (int k = 0; k < frequent(); k++) {
            headPlaces[head[k]] = k;
        }
        panel = new GramPanel(frequent());
        crossStride = Kernels.tiled(head.length);
        cross = new double[width * crossStride];
        pairs = new double[Gram.place(width, 0)];
    }

    private void count(Block block, int row, int[] counts) {
        for (int k = block.nonzeros(row, rareColumns, rareValues) - 1; k >= 0; k--) {
            counts[rareColumns[k]]++;
        }
    }

    /** The number of frequent columns. */
    int frequent() {
        return head.length - 2;
    }

    void add(Block block, int from, int count, double[] weights) {
        for (int i = 0; i < count; i++) {
            if (weights[i] != 0) {
                addRow(block, from + i, weights[i]);
            }
        }
    }

    private void addRow(Block block, int row, double weight) {
        int at = panel.next();
        int rare = split(block, row, at);
        double root = panel.complete(block.targets()[row], weight);
        for (int k = 0; k < rare; k++) {
            double value = rareValues[k];
            Kernels.BEST.axpy(root * value, panel.rows, at, cross, rareColumns[k] * crossStride, crossStride);
            int first = Gram.place(rareColumns[k], 0);
            for (int l = 0; l <= k; l++) {
                pairs[first + rareColumns[l]] += weight * value * rareValues[l];
            }
        }
        if (panel.advance()) {
            Arrays.fill(panel.rows, 0);
        }
    }

    /** Writes a row's frequent numbers into the panel and lists the others, whose count it gives. */
    private int split(Block block, int row, int at) {
        if (block instanceof SparseBlock sparse) {
            return split(sparse.columns(), sparse.values(), sparse.starts()[row], sparse.starts()[row + 1], at);
        }
        return split(rareColumns, rareValues, 0, block.nonzeros(row, rareColumns, rareValues), at);
    }

    private int split(int[] columns, double[] values, int from, int to, int at) {
        double[] rows = panel.rows;
        int rare = 0;
        for (int k = from; k < to; k++) {
            int place = headPlaces[columns[k]];
            if (place >= 0) {
                rows[at + place] = values[k];
            } else {
                rareColumns[rare] = columns[k];
                rareValues[rare++] = values[k];
            }
        }
        return rare;
    }

    /** Adds the sums to the lower triangle over all columns, the target and the 1. */
    void addTo(double[] triangle) {
        panel.addTo(triangle, head);
        Vectors.add(1, pairs, triangle);
        for (int j = 0; j < headPlaces.length; j++) {
            for (int k = 0; k < head.length; k++) {
                triangle[Gram.place(Math.max(j, head[k]), Math.min(j, head[k]))] += cross[j * crossStride + k];
            }
        }
    }
}
