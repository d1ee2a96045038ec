package dev.pawl.internal.data.gram;

import dev.pawl.internal.data.CodedBlock;
import dev.pawl.internal.data.Codes;
import dev.pawl.internal.data.DenseBlock;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.ManyKernels;
import java.util.Arrays;

/**
 * Sums the products of coded rows with a few dense numbers. The numbers, the target and a 1 lie in the SIMD lanes, so
 * one product gives every column's sums with all of those, and only the pairs of codes are counted one by one.
 */
final class CodedGram {
    /**
     * With more numbers a panel is faster, which uses their symmetry. So it is with more codes, most of them frequent.
     */
    private static final int MOST_NUMBERS = 2 * ManyKernels.TILE - 2;

    private static final int MOST_CODES = 10;

    private final int width;
    /** The lower triangle over all columns, the target and the 1. */
    private final double[] triangle;

    private int[] numberColumns = new int[0];
    private ManyKernels.Models lanes = ManyKernels.Models.zeros(Slice.MAX_ROWS, 2);
    private ManyKernels.Models sums;

    CodedGram(int width) {
        this.width = width;
        triangle = new double[Gram.place(width + 2, 0)];
        sums = ManyKernels.Models.zeros(width, 2);
    }

    static boolean suits(CodedBlock block) {
        return block.numberColumns().length <= MOST_NUMBERS
                && block.numbers() instanceof DenseBlock
                && block.codes().start(block.rows()) <= (long) MOST_CODES * block.rows();
    }

    void add(CodedBlock block, int from, int count, double[] weights) {
        if (!Arrays.equals(block.numberColumns(), numberColumns)) {
            flush();
            numberColumns = block.numberColumns();
            lanes = ManyKernels.Models.zeros(Slice.MAX_ROWS, numberColumns.length + 2);
            sums = ManyKernels.Models.zeros(width, numberColumns.length + 2);
        }
        for (int done = 0; done < count; done += Slice.MAX_ROWS) {
            int rows = Math.min(Slice.MAX_ROWS, count - done);
            weigh((DenseBlock) block.numbers(), from + done, rows, weights, done);
            block.addRows(from + done, rows, lanes, sums);
        }
        for (int i = 0; i < count; i++) {
            addPairs(block.codes(), from + i, weights[i]);
        }
    }

    /** Writes each row's 1, target and numbers, times its weight, and sums what no column has a part in. */
    private void weigh(DenseBlock numbers, int from, int count, double[] weights, int firstWeight) {
        double[] out = lanes.values();
        double[] values = numbers.values();
        int stored = numbers.width();
        double total = 0;
        double targets = 0;
        double squares = 0;
        for (int i = 0, at = 0; i < count; i++, at += lanes.lanes()) {
            double weight = weights[firstWeight + i];
            double target = numbers.targets()[from + i];
            out[at] = weight;
            out[at + 1] = weight * target;
            for (int k = 0; k < numberColumns.length; k++) {
                out[at + 2 + k] = k < stored ? weight * values[(from + i) * stored + k] : 0;
            }
            total += weight;
            targets += weight * target;
            squares += weight * target * target;
        }
        triangle[Gram.place(width, width)] += squares;
        triangle[Gram.place(width + 1, width)] += targets;
        triangle[Gram.place(width + 1, width + 1)] += total;
    }

    private void addPairs(Codes codes, int row, double weight) {
        int[] all = codes.codes();
        for (int start = codes.start(row), k = start + 1, end = codes.start(row + 1); k < end; k++) {
            int first = Gram.place(all[k], 0);
            for (int l = start; l < k; l++) {
                triangle[first + all[l]] += weight;
            }
        }
    }

    private void flush() {
        double[] totals = sums.values();
        for (int j = 0, at = 0; j < width; j++, at += sums.lanes()) {
            boolean coded = Arrays.binarySearch(numberColumns, j) < 0;
            triangle[Gram.place(width + 1, j)] += totals[at];
            triangle[Gram.place(width, j)] += totals[at + 1];
            triangle[Gram.place(j, j)] += coded ? totals[at] : 0;
            for (int k = 0; k < numberColumns.length && (coded || numberColumns[k] <= j); k++) {
                triangle[Gram.place(Math.max(j, numberColumns[k]), Math.min(j, numberColumns[k]))] +=
                        totals[at + 2 + k];
            }
        }
    }

    /** The lower triangle over all columns, the target and the 1. Call it once. */
    double[] finish() {
        flush();
        return triangle;
    }
}
