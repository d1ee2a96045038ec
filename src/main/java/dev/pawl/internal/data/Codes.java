package dev.pawl.internal.data;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/**
 * The columns of a block that hold only 0 and 1, as the codes of each row's ones. A row's product is then a sum of
 * look-ups, and a gradient a histogram. A code is just a place in a vector of coefficients, so a basis behind it needs
 * no more than a map of that vector before a pass, and of the histogram after it.
 *
 * @param codes row after row, rising within each
 * @param perRow how many every row has, as in a table; it counts only where there are no starts
 * @param starts where rows differ in that, where each begins, and at last where the final one ends; otherwise empty
 */
public record Codes(int[] codes, int perRow, int[] starts) {

    /** Rows of which each has that many codes. */
    public static Codes regular(int[] codes, int perRow) {
        return new Codes(codes, perRow, new int[0]);
    }

    /** Rows that begin at those starts, which are kept only if their lengths differ. */
    public static Codes of(int[] codes, int[] starts) {
        int perRow = starts.length > 1 ? starts[1] : 0;
        for (int row = 0; row < starts.length; row++) {
            if (starts[row] != row * perRow) {
                return new Codes(codes, 0, starts);
            }
        }
        return regular(codes, perRow);
    }

    /** Where a row's codes begin, and so where those of the row before it end. */
    public int start(int row) {
        return starts.length == 0 ? row * perRow : starts[row];
    }

    long bytes() {
        return 4L * (codes.length + starts.length);
    }

    /** out[i] += the sum of x over row i's codes. */
    void addProducts(int from, int count, double[] x, double[] out) {
        for (int i = 0; i < count; i++) {
            out[i] += sum(start(from + i), start(from + i + 1), x);
        }
    }

    /** Two sums, since one would wait for each addition in turn. */
    private double sum(int from, int to, double[] x) {
        double even = 0;
        double odd = 0;
        int k = from;
        for (; k + 1 < to; k += 2) {
            even += x[codes[k]];
            odd += x[codes[k + 1]];
        }
        return even + odd + (k < to ? x[codes[k]] : 0);
    }

    /** out[code] += factors[i], for each code of row i. */
    void addRows(int from, int count, double[] factors, double[] out) {
        for (int i = 0; i < count; i++) {
            double factor = factors[i];
            if (factor != 0) {
                for (int k = start(from + i), end = start(from + i + 1); k < end; k++) {
                    out[codes[k]] += factor;
                }
            }
        }
    }

    /** Keeps those codes that have a place, and moves them there. */
    Codes moved(int rows, IntUnaryOperator place) {
        int[] kept = new int[start(rows)];
        int[] newStarts = new int[rows + 1];
        int size = 0;
        for (int row = 0; row < rows; row++) {
            for (int k = start(row), end = start(row + 1); k < end; k++) {
                int code = place.applyAsInt(codes[k]);
                kept[size] = code;
                size += ~code >>> 31;
            }
            newStarts[row + 1] = size;
        }
        return of(size == kept.length ? kept : Arrays.copyOf(kept, size), newStarts);
    }
}
