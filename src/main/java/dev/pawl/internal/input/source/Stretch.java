package dev.pawl.internal.input.source;

import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.LineCount;
import java.nio.file.Path;
import java.util.Set;
import java.util.function.Consumer;

/** A part of a file that can be read by itself. It is a record of plain values, so it can cross a network. */
public interface Stretch {
    /** The stored bytes that reading it takes. */
    long bytes();

    /**
     * Reads its rows, to learn from.
     *
     * @param linesBefore those of the file's earlier stretches, or 0 where that is not yet known
     */
    LineCount read(Path file, long linesBefore, Consumer<Chunk> consumer, Set<String> notices);
}
