package dev.pawl.api;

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
        if (rows < 1) {
            throw new BadInputException("window must be 1 row or more, but is " + rows);
        }
        return new Window(OptionalLong.of(rows), OptionalDouble.empty());
    }

    /** The same rows, where each one's weight halves with every so many rows that come after it. */
    public Window withHalfLife(double rowsToHalve) {
        if (!(rowsToHalve > 0) || Double.isInfinite(rowsToHalve)) {
            throw new BadInputException("halfLife must be a finite number of rows above 0, but is " + rowsToHalve);
        }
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
