package dev.pawl.internal.data;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.wording.InputFault;

/** Tells in advance that data will not fit in the heap, and how large a heap it needs. */
public final class Heap {
    /** What a solver keeps for each row: two tables of derivatives, the norm, the importance and the sampling deck. */
    private static final int BYTES_PER_ROW = 36;
    /** And for each column: snapshots, their differences, the factor, and the workers' state. */
    private static final int BYTES_PER_COLUMN = 700;
    /** Sweeps over codes keep floats, and no factor. */
    private static final int BYTES_PER_LEVEL = 350;

    /** The share of the heap that can hold lasting data while the collector still has room to work. */
    private static final double USABLE = 0.8;

    private static final long BASE_BYTES = 16L << 20;

    private Heap() {}

    /** The heap that solving those rows takes, with the rows themselves. */
    public static double toSolve(long dataBytes, long rows, long columns) {
        return dataBytes + (double) BYTES_PER_ROW * rows + (double) BYTES_PER_COLUMN * columns;
    }

    /** What that many columns of those rows count as in {@link #toSolve}. */
    public static long columns(Rows rows, long columns) {
        boolean coded = columns <= rows.count() && rows.blocks().stream().allMatch(CodedBlock.class::isInstance);
        return coded ? columns * BYTES_PER_LEVEL / BYTES_PER_COLUMN : columns;
    }

    /** Whether that much fits. */
    public static boolean holds(double bytes) {
        return left(bytes) >= 0;
    }

    /** What is left beside that much. */
    public static double left(double bytes) {
        return USABLE * (double) Runtime.getRuntime().maxMemory() - BASE_BYTES - bytes;
    }

    /** The refusal of data that needs that much. */
    public static BadInputException tooSmall(String source, double bytes) {
        long needed = (long) Math.ceil(1.25 * (BASE_BYTES + bytes) / USABLE / (64 << 20)) * 64;
        return new InputFault(source + " needs a heap of about " + needed + " MB, and there are " + megabytes()
                + "; give it with PAWL_OPTS=-Xmx" + needed
                + "m, or share the rows among the nodes of a cluster");
    }

    /** What to say when the heap ran out all the same. */
    public static String ranOut() {
        return "the heap of " + megabytes() + " MB is too small for this data; it needs more, so try PAWL_OPTS=-Xmx"
                + 2 * megabytes() + "m";
    }

    private static long megabytes() {
        return Runtime.getRuntime().maxMemory() >> 20;
    }
}
