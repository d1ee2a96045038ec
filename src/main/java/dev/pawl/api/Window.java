package dev.pawl.api;

import dev.pawl.internal.setting.Setting;
import java.util.OptionalDouble;
import java.util.OptionalLong;

/** The rows of a stream that a model is the optimum of. */
public final class Window {
    private final OptionalLong rows;
    private final OptionalDouble halfLife;

    private Window(OptionalLong rows, OptionalDouble halfLife) {
        this.rows = rows;
        this.halfLife = halfLife;
    }

    /** Every row. Past {@code pawl.online.memory-limit} the stream fails with a {@link BadInputException}. */
    public static Window all() {
        return new Window(OptionalLong.empty(), OptionalDouble.empty());
    }

    /** The last rows. */
    public static Window last(long rows) {
        Ranges.check(Setting.WINDOW, rows);
        return new Window(OptionalLong.of(rows), OptionalDouble.empty());
    }

    /** The same rows, where each one's weight halves with every so many rows that come after it. */
    public Window withHalfLife(double rowsToHalve) {
        Ranges.check(Setting.HALF_LIFE, rowsToHalve);
        return new Window(rows, OptionalDouble.of(rowsToHalve));
    }

    /** The number of rows; empty for all. */
    public OptionalLong rows() {
        return rows;
    }

    /** The half-life in rows; empty where all rows weigh alike. */
    public OptionalDouble halfLife() {
        return halfLife;
    }
}
