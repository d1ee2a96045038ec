package dev.pawl.internal.path.wide;

import java.util.Arrays;
import java.util.BitSet;

/** Columns that are in a fold's model, or near to entering it, each with the l1 that would just keep it at 0. */
final class Candidates {
    private int[] columns = new int[16];
    private double[] urges = new double[16];
    private int size;

    void add(int column, double urge) {
        if (size == columns.length) {
            columns = Arrays.copyOf(columns, 2 * size);
            urges = Arrays.copyOf(urges, 2 * size);
        }
        columns[size] = column;
        urges[size++] = urge;
    }

    int size() {
        return size;
    }

    /** Adds those of another list that are not among the members, and whose urge is above the least. */
    void addFrom(Candidates other, BitSet members, double least) {
        for (int k = 0; k < other.size; k++) {
            if (other.urges[k] > least && !members.get(other.columns[k])) {
                add(other.columns[k], other.urges[k]);
            }
        }
    }

    /** Puts up to that many, the keenest first, among the members. */
    void admit(int most, BitSet members) {
        double least = 0;
        if (size > most) {
            double[] sorted = Arrays.copyOf(urges, size);
            Arrays.sort(sorted);
            least = sorted[size - most];
        }
        for (int k = 0; k < size; k++) {
            if (urges[k] >= least) {
                members.set(columns[k]);
            }
        }
    }
}
