package dev.pawl.internal.input.arff;

import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.source.InputFormat;
import dev.pawl.internal.input.source.RowSource;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.ChunkReader;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Files that begin with an {@link Arff} header. */
public final class ArffFormat implements InputFormat {
    @Override
    public @Nullable RowSource open(ChunkReader reader, Request request) {
        if (!Arff.recognises(reader.head())) {
            return null;
        }
        Arff arff = new Arff(reader.name(), reader.head(Arff::isWhole), MissingMarks.of(request.options()));
        arff.skipHeader(reader);
        return new Source(reader, arff);
    }

    private record Source(ChunkReader reader, Arff arff) implements RowSource {
        @Override
        public Header header() {
            return arff.header();
        }

        @Override
        public void read(boolean learning, Consumer<Chunk> consumer, Set<String> notices) {
            notices.addAll(arff.notices());
            reader.read(arff, consumer);
        }
    }
}
