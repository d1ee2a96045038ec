package dev.pawl.internal.input.source;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.text.ChunkReader;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** A way in which rows are stored. */
public interface InputFormat {
    /**
     * Opens a source whose first lines are of this format, and moves its reader to the first row; null for any other.
     */
    @Nullable
    RowSource open(ChunkReader reader, Request request);

    /**
     * What is known of the rows before they are read.
     *
     * @param names those that a table's header is likely to hold, such as a model's columns
     * @param features those of the model of LIBSVM text that the rows are for; otherwise −1
     */
    record Request(ReadOptions options, Collection<String> names, int features) {}
}
