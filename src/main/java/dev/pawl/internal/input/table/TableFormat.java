package dev.pawl.internal.input.table;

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

/** Any text that is nothing else is taken for a delimited table. */
public final class TableFormat implements InputFormat {
    @Override
    public RowSource open(ChunkReader reader, Request request) {
        Layout layout = LayoutFinder.layout(reader.name(), reader.head(), request.options(), request.names());
        reader.skip(layout.skippedBytes(), layout.skippedLines());
        return new Source(reader, layout, new Copies());
    }

    private record Source(ChunkReader reader, Layout layout, Copies copies) implements RowSource {
        @Override
        public boolean copy(int[] columns, Consumer<String> cells) {
            copies.columns = columns;
            copies.cells = cells;
            return true;
        }

        @Override
        public Header header() {
            return layout.header();
        }

        @Override
        public void read(boolean learning, Consumer<Chunk> consumer, Set<String> notices) {
            notices.addAll(layout.notices());
            SkippedLines skipped = new SkippedLines();
            SummaryRows body = new SummaryRows(
                    new SummaryRows.View(learning, true, true), layout.names().size(), consumer, notices);
            reader.read(layout.counting(skipped, copies), body);
            notices.addAll(skipped.notices());
            body.end();
        }

        @Override
        public List<Stretch> split(Path file, long bytes, Set<String> notices) throws IOException {
            notices.addAll(layout.notices());
            long start = (long) reader.plainStart() + layout.skippedBytes();
            return reader.plainStart() < 0
                    ? List.of()
                    : ByteRanges.cut(
                            file,
                            start,
                            bytes,
                            layout::beginsRow,
                            (from, to, last) -> new Records(layout, from, to, from == start, last));
        }
    }

    /** A range that is believed to hold whole records. Reading it shows whether it does, if the one before it did. */
    public record Records(Layout layout, long from, long to, boolean beginsFile, boolean endsFile) implements Stretch {
        @Override
        public long bytes() {
            return to - from;
        }

        @Override
        public LineCount read(Path file, long linesBefore, Consumer<Chunk> consumer, Set<String> notices) {
            try (Input input = Input.range(layout.source(), file, from, to)) {
                SkippedLines skipped = new SkippedLines();
                SummaryRows body = new SummaryRows(
                        new SummaryRows.View(true, beginsFile, endsFile),
                        layout.names().size(),
                        consumer,
                        notices);
                long lines = new ChunkReader(input)
                        .readRange(layout.counting(skipped), linesBefore + layout.skippedLines() + 1, endsFile, body);
                body.end();
                return skipped.among(lines);
            }
        }
    }
}
