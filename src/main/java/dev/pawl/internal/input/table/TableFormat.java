package dev.pawl.internal.input.table;

import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.schema.Census;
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
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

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
            Body body = new Body(consumer, notices);
            reader.read(layout.counting(skipped, copies), body);
            notices.addAll(skipped.notices());
            body.end(last -> learning || Census.endsWithSum(last));
        }

        @Override
        public List<Stretch> split(Path file, long bytes, Set<String> notices) throws IOException {
            notices.addAll(layout.notices());
            return reader.plainStart() < 0
                    ? List.of()
                    : ByteRanges.cut(
                            file,
                            (long) reader.plainStart() + layout.skippedBytes(),
                            bytes,
                            layout::beginsRow,
                            (from, to, last) -> new Records(layout, from, to, last));
        }
    }

    /** A range that is believed to hold whole records. Reading it shows whether it does, if the one before it did. */
    public record Records(Layout layout, long from, long to, boolean endsFile) implements Stretch {
        @Override
        public long bytes() {
            return to - from;
        }

        @Override
        public LineCount read(Path file, long linesBefore, Consumer<Chunk> consumer, Set<String> notices) {
            try (Input input = Input.range(layout.source(), file, from, to)) {
                SkippedLines skipped = new SkippedLines();
                Body body = new Body(consumer, notices);
                long lines = new ChunkReader(input)
                        .readRange(layout.counting(skipped), linesBefore + layout.skippedLines() + 1, endsFile, body);
                body.end(last -> endsFile);
                return skipped.among(lines);
            }
        }
    }

    /** Passes chunks on one behind, since the last may end with a row of totals. */
    private static final class Body implements Consumer<Chunk> {
        private final Consumer<Chunk> consumer;
        private final Set<String> notices;
        private @Nullable Cells held;

        Body(Consumer<Chunk> consumer, Set<String> notices) {
            this.consumer = consumer;
            this.notices = notices;
        }

        @Override
        public void accept(Chunk chunk) {
            Optional.ofNullable(held).ifPresent(consumer);
            held = (Cells) chunk;
            held.note(notices);
        }

        /** Totals are left out: for learning by their name alone, and otherwise only where they also add up. */
        void end(Predicate<Cells> mayBeTotals) {
            if (held != null) {
                Cells kept = mayBeTotals.test(held) ? Census.withoutTotals(held) : held;
                if (kept.rows() < held.rows()) {
                    notices.add("dropped the last row, which holds totals");
                } else if (Census.isAllSums(held)) {
                    notices.add(
                            "the last row is the sum of those above it; if it holds totals, remove it, or name it Total");
                }
                consumer.accept(kept);
            }
        }
    }
}
