package dev.pawl.internal.input.libsvm;

import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.source.ByteRanges;
import dev.pawl.internal.input.source.InputFormat;
import dev.pawl.internal.input.source.RowSource;
import dev.pawl.internal.input.source.Stretch;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.ChunkReader;
import dev.pawl.internal.input.text.Input;
import dev.pawl.internal.input.text.LineCount;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** {@link Libsvm} text, unless the options say that the rows are a table's. */
public final class LibsvmFormat implements InputFormat {
    @Override
    public @Nullable RowSource open(ChunkReader reader, Request request) {
        // For a model of LIBSVM text a lone number is a label, unless the model has just one feature.
        int loneLabels = request.features() > 1
                ? 1
                : request.features() < 0 && request.names().isEmpty() ? Libsvm.LINES_JUDGED : Integer.MAX_VALUE;
        boolean table = request.options().separator().isPresent()
                || request.options().header().isPresent();
        return table || !Libsvm.recognises(reader.head(), loneLabels) ? null : new Source(reader);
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

        @Override
        public List<Stretch> split(Path file, long bytes, Set<String> notices) throws IOException {
            return reader.plainStart() < 0
                    ? List.of()
                    : ByteRanges.cut(
                            file,
                            reader.plainStart(),
                            bytes,
                            (window, at) -> true,
                            (from, to, last) -> new Lines(reader.name(), from, to));
        }
    }

    /** A range of whole lines. */
    public record Lines(String name, long from, long to) implements Stretch {
        @Override
        public long bytes() {
            return to - from;
        }

        @Override
        public LineCount read(Path file, long linesBefore, Consumer<Chunk> consumer, Set<String> notices) {
            try (Input input = Input.range(name, file, from, to)) {
                return LineCount.of(
                        new ChunkReader(input).readRange(new Libsvm(true), linesBefore + 1, true, consumer));
            }
        }
    }
}
