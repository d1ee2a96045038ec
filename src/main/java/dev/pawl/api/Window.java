package dev.pawl.api;

import dev.pawl.internal.setting.Setting;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;

/**
 * The rows of a stream that a model is the optimum of. A window and a half-life each go by the number of rows, or by
 * the rows' own time, which is in the column that {@link ReadOptions#time} names.
 */
public final class Window {
    private final OptionalLong rows;
    private final Optional<Duration> span;
    private final OptionalDouble halfLife;
    private final Optional<Duration> halfLifeSpan;

    private Window(
            OptionalLong rows, Optional<Duration> span, OptionalDouble halfLife, Optional<Duration> halfLifeSpan) {
        this.rows = rows;
        this.span = span;
        this.halfLife = halfLife;
        this.halfLifeSpan = halfLifeSpan;
    }

    /** Every row. Past {@code pawl.online.memory-limit} the stream fails with a {@link BadInputException}. */
    public static Window all() {
        return new Window(OptionalLong.empty(), Optional.empty(), OptionalDouble.empty(), Optional.empty());
    }

    /** The last rows. */
    public static Window last(long rows) {
        Ranges.check(Setting.WINDOW, rows);
        return new Window(OptionalLong.of(rows), Optional.empty(), OptionalDouble.empty(), Optional.empty());
    }

    /** The rows that are less than that much older than the newest, in whatever order they come. */
    public static Window last(Duration span) {
        return new Window(
                OptionalLong.empty(), checked(Setting.WINDOW, span), OptionalDouble.empty(), Optional.empty());
    }

    /** The same rows, where each one's weight halves with every so many rows that come after it. */
    public Window withHalfLife(double rowsToHalve) {
        Ranges.check(Setting.HALF_LIFE, rowsToHalve);
        return new Window(rows, span, OptionalDouble.of(rowsToHalve), Optional.empty());
    }

    /** The same rows, where each one's weight halves for every such time by which it is older than the newest. */
    public Window withHalfLife(Duration timeToHalve) {
        return new Window(rows, span, OptionalDouble.empty(), checked(Setting.HALF_LIFE, timeToHalve));
    }

    private static Optional<Duration> checked(Setting setting, Duration span) {
        if (span.compareTo(Duration.ofMillis(1)) < 0) {
            throw new BadInputException(setting.field() + " must be a millisecond or more, but is " + span);
        }
        return Optional.of(span);
    }

    /** The number of rows; empty for all, or where the window goes by time. */
    public OptionalLong rows() {
        return rows;
    }

    /** The length of a window that goes by time. */
    public Optional<Duration> span() {
        return span;
    }

    /** The half-life in rows; empty where all rows weigh alike, or where it goes by time. */
    public OptionalDouble halfLife() {
        return halfLife;
    }

    /** The half-life, where it goes by time. */
    public Optional<Duration> halfLifeSpan() {
        return halfLifeSpan;
    }
}
