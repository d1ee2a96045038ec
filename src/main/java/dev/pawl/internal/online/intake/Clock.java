package dev.pawl.internal.online.intake;

import dev.pawl.api.Window;
import dev.pawl.internal.store.Fields;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.wording.Words;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The present, by the time stamps of a stream's rows, in seconds. It follows the newest row, but only across gaps that
 * are shorter than a window. It crosses a longer one once several rows bear it out. Until then such a row counts as of
 * the present, so one wrong stamp neither empties the window nor takes all its weight.
 *
 * @param now −∞ until enough rows have come
 * @param early the latest rows that are ahead of it, which get their own time back if it reaches them
 */
public record Clock(double now, List<Early> early) {
    /** That of a stream without rows. */
    public static final Clock NONE = new Clock(Double.NEGATIVE_INFINITY, List.of());

    /** A leap takes one witness for each thousand rows so far, within these bounds. */
    private static final int FEWEST_WITNESSES = 3;

    private static final int MOST_WITNESSES = 100;
    private static final int ROWS_PER_WITNESS = 1000;

    /** Witnesses come in a row, or are one in so many of a batch. */
    private static final int BATCH_PER_WITNESS = 10;

    /** A row that is this many half-lives ahead would outweigh hundreds of others. */
    private static final int HALF_LIVES = 8;

    /** A row with its own time, and the one that it counts as. */
    public record Early(long row, double time, double counted) {}

    /**
     * The clock after some rows.
     *
     * @param counted the time that each of them counts as
     * @param retimed what changes for earlier rows
     */
    public record Step(Clock clock, double[] counted, Edit retimed) {}

    /** The seconds by which a row may be ahead, and still move the clock by itself. */
    public static double reach(Window window) {
        return Math.min(seconds(window.span()), HALF_LIVES * seconds(window.halfLifeSpan()));
    }

    /** A span in seconds; ∞ for none. */
    public static double seconds(Optional<Duration> span) {
        return span.map(some -> (double) some.getSeconds() + some.getNano() / 1e9)
                .orElse(Double.POSITIVE_INFINITY);
    }

    /** The latest time that has left the window. */
    public double cutoff(Window window) {
        return now - seconds(window.span());
    }

    /** Takes the next rows, which have those numbers and times. There is at least one. */
    public Step advance(long[] rows, double[] times, Window window) {
        double next = reached(Math.max(now, witnessed(rows, times)), times, reach(window));
        double limit = Double.isFinite(next) ? next : Double.POSITIVE_INFINITY;
        double[] counted =
                Arrays.stream(times).map(time -> Math.min(time, limit)).toArray();
        List<Early> before = early.stream()
                .map(row -> new Early(
                        row.row(), row.time(), row.time() <= limit ? row.time() : Math.min(row.counted(), limit)))
                .toList();
        List<Early> changed =
                before.stream().filter(row -> !early.contains(row)).toList();
        double cutoff = next - seconds(window.span());
        List<Early> ahead = Stream.concat(
                        before.stream(),
                        IntStream.range(0, rows.length)
                                .filter(k -> times[k] > next)
                                .mapToObj(k -> new Early(rows[k], times[k], counted[k])))
                .filter(row -> row.time() > next && row.counted() > cutoff)
                .toList();
        return new Step(
                new Clock(next, List.copyOf(ahead.subList(Math.max(0, ahead.size() - MOST_WITNESSES), ahead.size()))),
                counted,
                new Edit(
                        changed.stream().mapToLong(Early::row).toArray(),
                        changed.stream().mapToDouble(Early::counted).toArray()));
    }

    /** The latest time that enough rows have reached. */
    private double witnessed(long[] rows, double[] times) {
        int needed =
                (int) Math.max(FEWEST_WITNESSES, Math.min(MOST_WITNESSES, rows[rows.length - 1] / ROWS_PER_WITNESS));
        double[] latest = DoubleStream.concat(
                        early.stream()
                                .filter(row -> row.row() >= rows[0] + times.length - needed)
                                .mapToDouble(Early::time),
                        Arrays.stream(times, Math.max(0, times.length - needed), times.length))
                .sorted()
                .toArray();
        double inARow = latest.length < needed ? Double.NEGATIVE_INFINITY : latest[0];
        int others = times.length - Math.max(needed, times.length / BATCH_PER_WITNESS);
        return others < 0
                ? inARow
                : Math.max(inARow, Arrays.stream(times).sorted().toArray()[others]);
    }

    /** Where steps shorter than the reach lead from there. */
    private double reached(double from, double[] times, double reach) {
        return DoubleStream.concat(early.stream().mapToDouble(Early::time), Arrays.stream(times))
                .filter(time -> time > from)
                .sorted()
                .reduce(from, (at, time) -> time < at + reach ? time : at);
    }

    /** The clock once those rows are deleted, where the newest that is left has that time. */
    public Clock without(Edit deleted, double newest) {
        return new Clock(
                Math.min(now, newest),
                early.stream()
                        .filter(row -> !deleted.touches(row.row(), row.row()))
                        .toList());
    }

    /** A time for people. One before 1973 is more likely a count of seconds. */
    public static String spell(double time) {
        return Math.abs(time) < RowTimes.COUNTED || Math.abs(time) > 1e15
                ? Words.number(time)
                : Instant.ofEpochMilli(Math.round(1000 * time)).toString();
    }

    /** As JSON, for the store. */
    Json json() {
        return new Json()
                .put("now", now)
                .put(
                        "early",
                        early.stream()
                                .map(row -> new double[] {(double) row.row(), row.time(), row.counted()})
                                .toList());
    }

    static Clock of(Fields fields) {
        return new Clock(
                fields.has("now") ? fields.number("now") : Double.NEGATIVE_INFINITY,
                fields.lists("early").stream()
                        .map(row -> new Early((long) row[0], row[1], row[2]))
                        .toList());
    }
}
