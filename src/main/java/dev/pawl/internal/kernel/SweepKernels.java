package dev.pawl.internal.kernel;

/**
 * The two loops of a step on rows of levels. A step needs only the change since the snapshot, which a float holds well,
 * so a column's whole state is four neighbouring floats for each model.
 */
public interface SweepKernels {
    /** The lanes of several models are a multiple of this: one vector of 128 bits. */
    int TILE = 4;

    /** SIMD where {@link Kernels#BEST} is. */
    SweepKernels BEST = KernelLoader.loadSweep();

    /** The lanes that hold that many models. */
    static int lanes(int models) {
        return models == 1 ? 1 : (models + TILE - 1) / TILE * TILE;
    }

    /** out[i][lane] = Σ value·change over the entries of row first + i, for that many rows. */
    void margins(State state, Entries rows, int first, int count, float[] out);

    /**
     * For each entry of the same rows, change ← prox(change − decay·change − step·value·corrections[i][lane] − drift).
     */
    void move(State state, Entries rows, int first, int count, float[] corrections);

    /** Sparse rows, each between its start and its end. */
    record Entries(int[] starts, int[] ends, int[] columns, float[] values) {}

    /**
     * For each column its fields, and in each field its lanes.
     *
     * @param fields {@link #SMOOTH} or {@link #KINKED}
     */
    record State(float[] numbers, int fields, int lanes) {
        public static final int CHANGE = 0;
        public static final int STEP = 1;
        public static final int DECAY = 2;
        /** What the snapshot's slope takes from the change in each step; under l1, while the coefficient is above 0. */
        public static final int DRIFT = 3;

        public static final int DRIFT_BELOW = 4;
        /** The change at which the coefficient is 0. */
        public static final int KINK = 5;

        public static final int LOWER = 6;
        public static final int UPPER = 7;

        /** The fields without l1 and bounds, and with either. */
        public static final int SMOOTH = 4;

        public static final int KINKED = 8;

        /** Where a field of a column begins. */
        public int at(int column, int field) {
            return (column * fields + field) * lanes;
        }
    }
}
