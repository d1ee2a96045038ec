package dev.pawl.internal.online;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.BlockBuilder;
import dev.pawl.internal.data.RowCopier;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.CellsBuilder;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.schema.IndexedChunk;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.text.Chunk;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The raw rows of a window, as segments of a useful size whatever the size of the batches was. */
final class WindowRows {
    /** Segments below this many rows are joined, once this many of them are at the end. */
    private static final int SMALL_ROWS = 512;

    private static final int JOINED_AT = 16;
    /** Joined cells are a rectangle, so rows with ever new names stay apart beyond this many cells. */
    private static final long JOINED_CELLS = 1 << 20;

    private final StreamDefinition goal;
    private final Deque<Segment> segments = new ArrayDeque<>();

    WindowRows(StreamDefinition goal) {
        this.goal = goal;
    }

    /** Appends rows. Those that leave the window stay until {@link #trim}. */
    void add(Chunk chunk, long lastRow) {
        segments.add(new Segment(goal, chunk, lastRow));
        Deque<Segment> small = new ArrayDeque<>();
        for (Iterator<Segment> backwards = segments.descendingIterator();
                backwards.hasNext() && small.size() < JOINED_AT; ) {
            Segment segment = backwards.next();
            if (segment.chunk().rows() >= SMALL_ROWS) {
                break;
            }
            small.addFirst(segment);
        }
        Chunk joined = small.size() == JOINED_AT
                ? join(small.stream().map(Segment::chunk).toList())
                : null;
        if (joined != null) {
            small.forEach(segment -> segments.removeLast());
            segments.add(new Segment(goal, joined, lastRow));
        }
    }

    /** Drops the rows before the window. */
    void trim() {
        long first = goal.firstRow(lastRow());
        while (segments.getFirst().lastRow() < first) {
            segments.removeFirst();
        }
        Segment oldest = segments.getFirst();
        if (oldest.firstRow() < first) {
            segments.removeFirst();
            segments.addFirst(new Segment(
                    goal,
                    oldest.chunk()
                            .range(
                                    (int) (first - oldest.firstRow()),
                                    oldest.chunk().rows()),
                    oldest.lastRow()));
        }
    }

    Collection<Segment> segments() {
        return segments;
    }

    long lastRow() {
        return segments.getLast().lastRow();
    }

    long bytes() {
        return segments.stream().mapToLong(Segment::bytes).sum();
    }

    private static @Nullable Chunk join(List<Chunk> chunks) {
        if (chunks.get(0) instanceof Cells first) {
            long names = chunks.stream()
                    .flatMap(chunk -> ((Cells) chunk).names().stream())
                    .distinct()
                    .count();
            if (names * chunks.stream().mapToInt(Chunk::rows).sum() > JOINED_CELLS) {
                return null;
            }
            CellsBuilder cells = new CellsBuilder(first.source(), MissingMarks.USUAL);
            chunks.forEach(chunk -> cells.addAll((Cells) chunk));
            return cells.build();
        }
        List<IndexedChunk> indexed =
                chunks.stream().map(IndexedChunk.class::cast).toList();
        Schema.Indexed schema = IndexedChunk.schemaOf(indexed);
        BlockBuilder builder = new BlockBuilder();
        for (IndexedChunk chunk : indexed) {
            Block block = chunk.inBase(schema.base(), schema.width());
            RowCopier copier = RowCopier.of(block);
            IntStream.range(0, block.rows()).forEach(row -> copier.copy(block, row, builder));
        }
        return new IndexedChunk(builder.build(), schema.base());
    }
}
