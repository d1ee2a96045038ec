package dev.pawl.internal.online.window;

import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.online.intake.Joiner;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;

/** The raw rows of a window, as segments of a useful size whatever the size of the batches was. */
public final class WindowRows {
    /** Segments below this many rows are joined, once this many of them are at the end. */
    private static final int SMALL_ROWS = 512;

    private static final int JOINED_AT = 16;

    /** Work on fewer bytes of rows than this is over before another core has joined in. */
    private static final int SLIGHT_BYTES = 1 << 22;

    private final Deque<Segment> segments = new ArrayDeque<>();
    private final WindowTable table = new WindowTable(this);

    /** Appends rows. Those that leave the window stay until {@link #trim}. */
    public void add(Chunk chunk, long lastRow) {
        segments.add(new Segment(chunk, lastRow));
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
                ? Joiner.join(small.stream().map(Segment::chunk).toList())
                : null;
        if (joined != null) {
            small.forEach(segment -> segments.removeLast());
            segments.add(new Segment(joined, lastRow));
        }
    }

    /** Drops the rows before that one, which is no later than the last. */
    public void trim(long first) {
        while (segments.getFirst().lastRow() < first) {
            segments.removeFirst();
        }
        Segment oldest = segments.getFirst();
        if (oldest.firstRow() < first) {
            segments.removeFirst();
            segments.addFirst(new Segment(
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

    WindowTable table() {
        return table;
    }

    /** Those pieces of some work on the window, on all cores unless it is slight. */
    <T> Stream<T> onCores(Collection<T> pieces) {
        return bytes() < SLIGHT_BYTES ? pieces.stream() : List.copyOf(pieces).parallelStream();
    }

    long lastRow() {
        return segments.getLast().lastRow();
    }

    public long bytes() {
        return segments.stream().mapToLong(Segment::bytes).sum();
    }
}
