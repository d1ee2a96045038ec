package dev.pawl.internal.input.table;

import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.schema.Census;
import dev.pawl.internal.input.source.InputFormat;
import dev.pawl.internal.input.source.RowSource;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.ChunkReader;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Set;
import java.util.function.Consumer;

/** Any text that is nothing else is taken for a delimited table. */
public final class TableFormat implements InputFormat {
    @Override
    public RowSource open(ChunkReader reader, byte[] head, Request request) {
        Layout layout = LayoutFinder.layout(reader.name(), head, request.options(), request.names());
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

        /**
         * A final row of totals is left out: for learning by its name alone, and otherwise only where it also adds up.
         */
        @Override
        public void read(boolean learning, Consumer<Chunk> consumer, Set<String> notices) {
            notices.addAll(layout.notices());
            Deque<Cells> held = new ArrayDeque<>();
            SkippedLines skipped = new SkippedLines();
            reader.read(layout.counting(skipped, copies), chunk -> {
                held.add(noted((Cells) chunk, notices));
                if (held.size() > 1) {
                    consumer.accept(held.remove());
                }
            });
            notices.addAll(skipped.notices());
            for (Cells last : held) {
                Cells kept = learning || Census.endsWithSum(last) ? Census.withoutTotals(last) : last;
                if (kept.rows() < last.rows()) {
                    notices.add("dropped the last row, which holds totals");
                }
                consumer.accept(kept);
            }
        }

        private static Cells noted(Cells cells, Set<String> notices) {
            if (cells.percent()) {
                notices.add("read numbers with a percent sign as hundredths");
            }
            if (cells.hasLegacyText()) {
                notices.add(LayoutFinder.legacyNotice());
            }
            return cells;
        }
    }
}
