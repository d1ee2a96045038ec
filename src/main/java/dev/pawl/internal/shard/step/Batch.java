package dev.pawl.internal.shard.step;

import dev.pawl.internal.data.Block;

/** Rows that were drawn for the next steps. */
public final class Batch {
    public static final int SIZE = 64;

    final int[] cards = new int[SIZE];
    public final Block[] blocks = new Block[SIZE];
    /** Each row's place in its block. */
    public final int[] rows = new int[SIZE];
    /** Each row's place in the shard's tables. */
    public final int[] places = new int[SIZE];

    public final double[] targets = new double[SIZE];
    final double[] offsets = new double[SIZE];
    /** The row's share of the weight over its chance to be drawn, which keeps the estimate unbiased. */
    final double[] importance = new double[SIZE];
    /** Keeps the compiler from dropping the loads that fetch the rows early. */
    double touched;

    /** Fetches the rows' entries of a table early. */
    public void touch(double[] table, int count) {
        double sum = 0;
        for (int k = 0; k < count; k++) {
            sum += table[places[k]];
        }
        touched += sum;
    }
}
