package dev.pawl.internal.online;

import dev.pawl.api.ReadOptions;
import dev.pawl.api.Settings;
import dev.pawl.api.Window;

/** What is learnt from a stream: the problem, the window, and the roles of a table's columns. */
public record StreamDefinition(Settings settings, Window window, ReadOptions columns) {
    /** The first row of the window that ends at that row. */
    public long firstRow(long lastRow) {
        return Math.max(1, lastRow - window.rows().orElse(Long.MAX_VALUE) + 1);
    }

    /** What a row's weight is multiplied by once that many rows have come after it. */
    double decay(long age) {
        return window.halfLife().isPresent()
                ? Math.pow(0.5, age / window.halfLife().getAsDouble())
                : 1;
    }
}
