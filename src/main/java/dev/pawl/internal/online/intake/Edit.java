package dev.pawl.internal.online.intake;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The removal of rows that a stream has taken. The store and the window each apply it to their own chunks.
 *
 * @param rows their numbers, rising
 */
public record Edit(long[] rows) {
    /** Whether it names any row from one number to another. */
    public boolean touches(long first, long last) {
        int found = Arrays.binarySearch(rows, first);
        int next = found >= 0 ? found : -found - 1;
        return next < rows.length && rows[next] <= last;
    }

    /** What is left of a chunk: itself where nothing changes, and null where no row is. */
    public @Nullable NumberedChunk apply(NumberedChunk chunk) {
        return !touches(chunk.firstRow(), chunk.lastRow())
                ? chunk
                : chunk.select(row -> Arrays.binarySearch(rows, chunk.number(row)) < 0);
    }
}
