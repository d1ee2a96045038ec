package dev.pawl.internal.input.libsvm;

import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.source.InputFormat;
import dev.pawl.internal.input.source.RowSource;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.ChunkReader;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** {@link Libsvm} text, unless the options say that the rows are a table's. */
public final class LibsvmFormat implements InputFormat {
    @Override
    public @Nullable RowSource open(ChunkReader reader, byte[] head, Request request) {
        // For a model of LIBSVM text a lone number is a label, unless the model has just one feature.
        int loneLabels = request.features() > 1
                ? 1
                : request.features() < 0 && request.names().isEmpty() ? Libsvm.LINES_JUDGED : Integer.MAX_VALUE;
        boolean table = request.options().separator().isPresent()
                || request.options().header().isPresent();
        return table || !Libsvm.recognises(head, loneLabels) ? null : new Source(reader);
    }

    private record Source(ChunkReader reader) implements RowSource {
        @Override
        public @Nullable Header header() {
            return null;
        }

        @Override
        public void read(boolean learning, Consumer<Chunk> consumer, Set<String> notices) {
            reader.read(new Libsvm(learning), consumer);
        }
    }
}
