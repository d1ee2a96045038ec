package dev.pawl.internal.input.text;

import dev.pawl.internal.wording.InputFault;

/** The stated limits of what Pawl reads. */
public final class Limits {
    /** The bytes of one line or record. */
    public static final int LINE_BYTES = 64 << 20;
    /** The highest feature index, and the most features after text columns are spread out. */
    public static final int FEATURES = 1 << 24;
    /** The columns of a table. */
    public static final int COLUMNS = 200_000;
    /** A compressed file may always unpack to this many bytes. */
    public static final long UNPACKED_BYTES = 256L << 20;
    /** Beyond that, it may unpack to this many times its size. */
    public static final int UNPACKED_RATIO = 200;

    /** The files of one table. */
    public static final int FILES = 100_000;

    private Limits() {}

    /** Refuses a source of that stored size which unpacks to that much. */
    public static void checkUnpacked(String source, long unpacked, long stored) {
        if (unpacked < 0 || unpacked > Math.max(UNPACKED_BYTES, UNPACKED_RATIO * stored)) {
            throw new InputFault(source + " unpacks to more than " + UNPACKED_RATIO
                    + " times its size, which is the limit; if that is right, unpack it first, or save it as CSV");
        }
    }
}
