package dev.pawl.internal.input.source;

import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.text.Chunk;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The rows of a source whose format is known. They can be read once. */
public interface RowSource {
    /** The columns; null where features have numbers and no names. */
    @Nullable
    Header header();

    /**
     * Reads all rows.
     *
     * @param learning whether they are to be learnt from, and so need their targets
     * @param notices takes what was assumed or skipped
     */
    void read(boolean learning, Consumer<Chunk> consumer, Set<String> notices);

    /**
     * Has the coming read pass on the cells of those columns as they are written, row after row and ahead of their
     * chunk. Says whether the format can.
     */
    default boolean copy(int[] columns, Consumer<String> cells) {
        return false;
    }
}
