package dev.pawl.internal.online.intake;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.terms.DateStyle;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/** Reads the time stamps of rows, as seconds since 1970 in UTC. */
public final class RowTimes {
    /** Fewer seconds than this are those of a counter, since they would be before 1973. */
    static final double COUNTED = 1e8;

    /** More than this would be after the year 5000, and so are milliseconds, microseconds or nanoseconds. */
    private static final double MOST_SECONDS = 1e11;

    private RowTimes() {}

    /** Those of a chunk. It refuses a row that has none. */
    public static double[] of(Chunk chunk, StreamDefinition goal, Conventions conventions) {
        if (!(chunk instanceof Cells cells)) {
            throw new InputFault(
                    "the window goes by the rows' time, and these rows have no columns by name; give it in rows, or send a table");
        }
        String name = conventions.spelling(goal.columns().time().orElseThrow());
        int column = cells.names().indexOf(name);
        DateStyle style = new DateStyle(goal.columns().dateOrder(), 0);
        double now = conventions.clock().now();
        // A counter of seconds passes through such numbers too, so the stream's other rows decide.
        boolean days = Double.isFinite(now)
                ? now < 0 || now >= COUNTED
                : 2
                                * IntStream.range(0, cells.rows())
                                        .filter(row -> isDay(cells.at(row, column), style))
                                        .count()
                        > cells.rows();
        Map<String, Double> known = new HashMap<>();
        double[] times = new double[cells.rows()];
        for (int row = 0; row < times.length; row++) {
            double cell = cells.at(row, column);
            try {
                times[row] = Cells.isText(cell) || (days && isDay(cell, style))
                        ? known.computeIfAbsent(cells.spell(cell), style::seconds)
                        : seconds(cell);
            } catch (BadInputException e) {
                throw cells.place(row, name).fault(InputFault.template(e) + ", or give " + Setting.DATE_ORDER);
            }
            if (Double.isNaN(times[row])) {
                throw cells.place(row, name)
                        .fault(
                                (Cells.isMissing(cell)
                                                ? "the row has no time"
                                                : Words.quoted(cells.spell(cell)) + " is no time")
                                        + ", and the window goes by it; give a date such as 2024-03-31 14:05, or seconds since 1970");
            }
        }
        return times;
    }

    /** Whether a number is a day such as 20240331. */
    private static boolean isDay(double cell, DateStyle style) {
        return cell >= 19_000_101
                && cell < 22_000_101
                && cell == Math.rint(cell)
                && !Double.isNaN(style.seconds(Words.number(cell)));
    }

    private static double seconds(double number) {
        double seconds = number;
        for (int finer = 0; finer < 3 && Math.abs(seconds) >= MOST_SECONDS; finer++) {
            seconds /= 1000;
        }
        return seconds;
    }
}
