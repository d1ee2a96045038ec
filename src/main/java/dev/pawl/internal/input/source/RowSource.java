package dev.pawl.internal.input.source;

import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.text.Chunk;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The rows of a source whose format is known. They can be read once. */
public interface RowSource extends AutoCloseable {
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

    /** Lets the coming read leave out all other columns, where the format can pass over them. */
    default void only(Predicate<String> wanted) {}

    /** Whether the rows name their own cells, so that the header has only those of the first. */
    default boolean isOpenEnded() {
        return false;
    }

    /**
     * In place of a read: stretches of about that size, where the rows are that file's; none where it cannot be cut.
     */
    default List<Stretch> split(Path file, long bytes, Set<String> notices) throws IOException {
        return List.of();
    }

    /** The share of the rows that has been read, where the source knows; otherwise 0. */
    default double progress() {
        return 0;
    }

    @Override
    default void close() {}
}
