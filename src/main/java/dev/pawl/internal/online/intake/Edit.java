package dev.pawl.internal.online.intake;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The removal of rows that a stream has taken, or new times for them. The store and the window each apply it to their
 * own chunks.
 *
 * @param rows their numbers, rising
 * @param times one for each; empty where they are removed
 */
public record Edit(long[] rows, double[] times) {
    /** The removal of those rows. */
    public Edit(long[] rows) {
        this(rows, new double[0]);
    }

    /** Whether it names any row from one number to another. */
    public boolean touches(long first, long last) {
        int found = Arrays.binarySearch(rows, first);
        int next = found >= 0 ? found : -found - 1;
        return next < rows.length && rows[next] <= last;
    }

    /** What is left of a chunk: itself where nothing changes, and null where no row is. */
    public @Nullable NumberedChunk apply(NumberedChunk chunk) {
        if (!touches(chunk.firstRow(), chunk.lastRow())) {
            return chunk;
        } else if (times.length == 0) {
            return chunk.select(row -> Arrays.binarySearch(rows, chunk.number(row)) < 0);
        }
        double[] changed = Arrays.copyOf(chunk.times(), chunk.rows());
        for (int row = 0; row < changed.length; row++) {
            int place = Arrays.binarySearch(rows, chunk.number(row));
            changed[row] = place < 0 ? changed[row] : times[place];
        }
        return chunk.at(changed);
    }
}
