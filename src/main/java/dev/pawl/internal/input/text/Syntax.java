package dev.pawl.internal.input.text;

/** A text format, as far as cutting a file into chunks and parsing them in parallel needs it. */
public interface Syntax {
    /** The length of the whole records at the start of the bytes; 0 where the first is not yet whole. */
    int wholeRecords(byte[] bytes, int length);

    /** A parser for one thread. */
    ChunkParser newParser();

    /** The length of the whole lines. A final carriage return waits, since a line feed may follow it. */
    static int wholeLines(byte[] bytes, int length) {
        for (int at = length - 1; at >= 0; at--) {
            if (bytes[at] == '\n' || (bytes[at] == '\r' && at < length - 1)) {
                return at + 1;
            }
        }
        return 0;
    }
}
