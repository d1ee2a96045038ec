package dev.pawl.internal.input.text;

/** The stated limits of what Pawl reads. */
public final class Limits {
    /** The bytes of one line or record. */
    public static final int LINE_BYTES = 64 << 20;
    /** The highest feature index, and the most features after text columns are spread out. */
    public static final int FEATURES = 1 << 24;
    /** The columns of a table. */
    public static final int COLUMNS = 200_000;
    /** The levels of one text column. */
    public static final int LEVELS = 10_000;
    /** A compressed file may always unpack to this many bytes. */
    public static final long UNPACKED_BYTES = 256L << 20;
    /** Beyond that, it may unpack to this many times its size. */
    public static final int UNPACKED_RATIO = 200;

    private Limits() {}
}
