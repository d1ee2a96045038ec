package dev.pawl.internal.online.tuning;

import dev.pawl.internal.kernel.Vectors;
import java.util.Arrays;

/** The losses of the last rows under the tuner's leader, which say how large a row's loss may reasonably be. */
final class RecentLosses {
    private static final int ROWS = 2048;

    /**
     * A row counts for no more than this many times the loss of the row of that rank, so that rare large ones still do.
     */
    private static final double BOUND = 100;

    private static final int RANK = 4;

    private final double[] losses = new double[ROWS];
    private long count;
    private double bound = Double.MAX_VALUE;

    /** Takes the next rows'. */
    void add(double[] next) {
        for (double loss : next) {
            losses[(int) (count++ % ROWS)] = loss < Double.MAX_VALUE ? loss : Double.MAX_VALUE;
        }
        int[] largest = Vectors.largest(losses, RANK);
        bound = largest.length < RANK
                ? Double.MAX_VALUE
                : Math.min(Double.MAX_VALUE, BOUND * losses[largest[RANK - 1]]);
    }

    /** The sum of some rows' losses, each within the bound. */
    double boundedSum(double[] some) {
        double sum = 0;
        for (double loss : some) {
            sum += loss < bound ? loss : bound;
        }
        return Math.min(sum, Double.MAX_VALUE);
    }

    /** What that many rows lose of late, within the bound. */
    double ofRows(int rows) {
        double[] last = new double[(int) Math.min(count, Math.min(rows, ROWS))];
        Arrays.setAll(last, back -> losses[(int) ((count - 1 - back) % ROWS)]);
        return boundedSum(last) / last.length * rows;
    }
}
