package dev.pawl.internal.online.window;

import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.online.intake.Arrival;
import dev.pawl.internal.online.intake.Clock;
import dev.pawl.internal.online.intake.NumberedChunk;
import dev.pawl.internal.online.intake.StreamDefinition;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The raw rows of a window, as segments of a useful size whatever the size of the batches was. */
public final class WindowRows {
    /** Segments below this many rows are joined, once this many of them are at the end. */
    private static final int SMALL_ROWS = 512;

    private static final int JOINED_AT = 16;

    /** Work on fewer bytes of rows than this is over before another core has joined in. */
    private static final int SLIGHT_BYTES = 1 << 22;

    private final List<Segment> segments = new ArrayList<>();
    private final WindowTable table = new WindowTable(this);
    private long lastRow;

    /** Edits earlier rows, and appends the new ones. Those that leave the window stay until {@link #trim}. */
    public void take(Arrival arrival) {
        arrival.edits().forEach(edit -> replace(segment -> edit.apply(segment.rows())));
        arrival.chunks().forEach(this::add);
        lastRow = arrival.lastRow();
    }

    private void add(NumberedChunk chunk) {
        segments.add(new Segment(chunk));
        List<Segment> last = segments.subList(Math.max(0, segments.size() - JOINED_AT), segments.size());
        NumberedChunk joined = last.size() == JOINED_AT
                        && last.stream().allMatch(segment -> segment.rows().rows() < SMALL_ROWS)
                ? NumberedChunk.join(last.stream().map(Segment::rows).toList())
                : null;
        if (joined != null) {
            last.clear();
            segments.add(new Segment(joined));
        }
    }

    /** Drops the rows that are outside the window. */
    public void trim(StreamDefinition goal, Clock clock) {
        replace(segment ->
                segment.rows().firstRow() >= goal.firstRow(lastRow) && segment.oldest() > clock.cutoff(goal.window())
                        ? segment.rows()
                        : segment.rows().select(goal.holds(segment.rows(), lastRow, clock)));
    }

    /** A segment whose rows stay the same keeps what it has worked out. */
    @SuppressWarnings("ReferenceEquality")
    private void replace(Function<Segment, @Nullable NumberedChunk> change) {
        List<Segment> changed = new ArrayList<>();
        for (Segment segment : segments) {
            NumberedChunk rows = change.apply(segment);
            if (rows != null) {
                changed.add(rows == segment.rows() ? segment : new Segment(rows));
            }
        }
        segments.clear();
        segments.addAll(changed);
    }

    public boolean isEmpty() {
        return segments.isEmpty();
    }

    Collection<Segment> segments() {
        return segments;
    }

    WindowTable table() {
        return table;
    }

    /** Those pieces of some work on the window, on all cores unless it is slight. */
    <T> Stream<T> onCores(Collection<T> pieces) {
        return bytes() < SLIGHT_BYTES ? pieces.stream() : List.copyOf(pieces).parallelStream();
    }

    /** The least number of its rows. */
    public long firstRow() {
        return segments.get(0).rows().firstRow();
    }

    /** That of the last row that the stream has taken, which may have been deleted since. */
    public long lastRow() {
        return lastRow;
    }

    /** How many of its rows have a number above that. */
    public long rowsAfter(long number) {
        return segments.stream()
                .map(Segment::rows)
                .mapToLong(rows -> rows.firstRow() > number
                        ? rows.rows()
                        : rows.lastRow() <= number
                                ? 0
                                : IntStream.range(0, rows.rows())
                                        .filter(row -> rows.number(row) > number)
                                        .count())
                .sum();
    }

    /** The last that many of its rows, in order. */
    public List<Chunk> newest(long rows) {
        Deque<Chunk> chunks = new ArrayDeque<>();
        long left = rows;
        for (int s = segments.size() - 1;
                s >= 0 && left > 0;
                left -= segments.get(s--).chunk().rows()) {
            Chunk chunk = segments.get(s).chunk();
            chunks.addFirst(left >= chunk.rows() ? chunk : chunk.range(chunk.rows() - (int) left, chunk.rows()));
        }
        return List.copyOf(chunks);
    }

    /** Where its newest row stands, in the decay's unit. */
    double end(Decay decay) {
        return segments.stream()
                .mapToDouble(segment -> segment.end(decay))
                .max()
                .orElseThrow();
    }

    public long bytes() {
        return segments.stream().mapToLong(segment -> segment.rows().heap()).sum();
    }
}
