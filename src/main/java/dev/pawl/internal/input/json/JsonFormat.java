package dev.pawl.internal.input.json;

import dev.pawl.internal.input.cells.CellReader;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.source.ByteRanges;
import dev.pawl.internal.input.source.InputFormat;
import dev.pawl.internal.input.source.RowSource;
import dev.pawl.internal.input.source.Stretch;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.ChunkReader;
import dev.pawl.internal.input.text.Input;
import dev.pawl.internal.input.text.LineCount;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** JSON Lines, an array of objects, or a {@link JsonDocument}. */
public final class JsonFormat implements InputFormat {
    @Override
    public @Nullable RowSource open(ChunkReader reader, Request request) {
        String start = reader.start().stripLeading();
        if ((!start.startsWith("{") && !start.startsWith("["))
                || !start.matches(
                        "(?s)(\\[\\s*+)?\\{\\s*+(\"(\\\\.|[^\"\\\\]++)*+\"\\s*+:|}).*|\\[\\s*+(\\[.*|]\\s*+)")) {
            return null;
        }
        InputStream stored = new BufferedInputStream(reader.rest());
        Optional<InputStream> inner =
                start.startsWith("{") ? JsonDocument.rows(stored, reader.name(), request.names()) : Optional.empty();
        InputStream text = inner.orElse(stored);
        return new Source(
                text,
                JsonHeader.of(text, reader.name()),
                CellReader.Rules.of(request.options()),
                start.startsWith("{") && inner.isEmpty() ? reader.plainStart() : -1);
    }

    private static final class Source implements RowSource {
        private final InputStream text;
        private final Header header;
        private final CellReader.Rules rules;
        private final int plainStart;
        private Consumer<JsonTable> copying = table -> {};

        Source(InputStream text, Header header, CellReader.Rules rules, int plainStart) {
            this.text = text;
            this.header = header;
            this.rules = rules;
            this.plainStart = plainStart;
        }

        @Override
        public Header header() {
            return header;
        }

        @Override
        public boolean isOpenEnded() {
            return true;
        }

        @Override
        public boolean copy(int[] columns, Consumer<String> cells) {
            copying = table -> table.copy(columns, cells);
            return true;
        }

        @Override
        public void read(boolean learning, Consumer<Chunk> consumer, Set<String> notices) {
            noteNested(notices);
            JsonTable table = new JsonTable(header, rules, 0, consumer, notices);
            copying.accept(table);
            JsonObjects.walk(text, header.source(), 0, true, table);
            if (learning && table.count() == 1 && !header.useless().isEmpty()) {
                throw new InputFault(header.source() + " is one object, whose rows may be inside "
                        + Words.listed(header.useless()) + "; save that list alone");
            }
            table.flush();
        }

        private void noteNested(Set<String> notices) {
            header.useless()
                    .forEach(name ->
                            notices.add("left out the column " + Words.quoted(name) + ": it holds lists or objects"));
        }

        @Override
        public List<Stretch> split(Path file, long bytes, Set<String> notices) throws IOException {
            noteNested(notices);
            return plainStart < 0
                    ? List.of()
                    : ByteRanges.cut(
                            file,
                            plainStart,
                            bytes,
                            JsonFormat::partsObjects,
                            (from, to, last) -> new Lines(header, rules, from, to));
        }
    }

    /** Inside an object or a text, nothing but a comma can stand between two braces. */
    private static boolean partsObjects(byte[] window, int at) {
        return at > 2 && window[at] == '{' && window[at - (window[at - 2] == '\r' ? 3 : 2)] == '}';
    }

    /** A range of whole objects. */
    public record Lines(Header header, CellReader.Rules rules, long from, long to) implements Stretch {
        @Override
        public long bytes() {
            return to - from;
        }

        @Override
        public LineCount read(Path file, long linesBefore, Consumer<Chunk> consumer, Set<String> notices) {
            try (Input input = Input.range(header.source(), file, from, to)) {
                JsonTable table = new JsonTable(header, rules, linesBefore, consumer, notices);
                long lines = JsonObjects.walk(new ChunkReader(input).rest(), header.source(), linesBefore, true, table);
                table.flush();
                return LineCount.of(lines);
            }
        }
    }
}
