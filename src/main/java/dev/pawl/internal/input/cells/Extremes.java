package dev.pawl.internal.input.cells;

import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The two ends of a column's numbers, by which one value that lies far from all others is found. */
public record Extremes(End low, End high) {
    /** Those of no number. */
    public static final Extremes NONE = new Extremes(End.NONE, End.NONE);

    /** A value is far where its distance from the next is this many times the range of the others. */
    private static final double FAR = 8;

    private static final int FEWEST_ROWS = 10;

    /**
     * The high end, or the low one with its signs turned.
     *
     * @param next the nearest other value
     * @param count the rows that have the value, of which the first stands at the place
     */
    public record End(double value, double next, long count, @Nullable Place place) {
        static final End NONE = new End(Double.NEGATIVE_INFINITY, Double.NEGATIVE_INFINITY, 0, null);

        public End after(long lines) {
            return new End(value, next, count, Place.after(place, lines));
        }

        End plus(End later) {
            if (value == later.value) {
                return new End(
                        value,
                        Math.max(next, later.next),
                        count + later.count,
                        place == null
                                        || (later.place != null
                                                && later.place.source().equals(place.source())
                                                && Math.abs(later.place.line()) < Math.abs(place.line()))
                                ? later.place
                                : place);
            }
            End outer = value > later.value ? this : later;
            return new End(outer.value, Math.max(outer.next, Math.min(value, later.value)), outer.count, outer.place);
        }
    }

    /** Those of a column in the first rows of a list. */
    public static Extremes of(Cells cells, int column, int[] rows, int count) {
        return new Extremes(end(cells, column, rows, count, -1), end(cells, column, rows, count, 1));
    }

    private static End end(Cells cells, int column, int[] rows, int count, double sign) {

        double value = Double.NEGATIVE_INFINITY;
        double next = value;
        int times = 0;
        int first = -1;
        for (int k = 0; k < count; k++) {
            double cell = sign * cells.at(rows[k], column);
            times += cell == value ? 1 : 0;
            if (cell != value && cell > next) {
                next = Math.min(cell, value);
                times = cell > value ? 1 : times;
                first = cell > value ? rows[k] : first;
                value = Math.max(cell, value);
            }
        }
        return first < 0
                ? End.NONE
                : new End(value, next, times, cells.place(first, cells.names().get(column)));
    }

    public Extremes plus(Extremes later) {
        return new Extremes(low.plus(later.low), high.plus(later.high));
    }

    /** What to say of a column of that many numbers. */
    public List<String> notices(String column, long numbers) {
        List<String> notices = new ArrayList<>();
        double range = high.next + low.next;
        for (int sign = -1; sign <= 1 && range > 0 && numbers >= FEWEST_ROWS; sign += 2) {
            End end = sign < 0 ? low : high;
            if (end.value - end.next > FAR * range && end.count <= numbers / FEWEST_ROWS) {
                String value = Words.number(sign * end.value + 0.0);
                notices.add(end.place + ": " + value
                        + (end.count > 1 ? ", which " + Words.count(end.count, "row") + " have," : "")
                        + " lies far from all other values, the nearest of which is "
                        + Words.number(sign * end.next + 0.0)
                        + ", and may decide the model; correct it, or count it as missing with "
                        + Setting.NA.as(Words.plain(column) + "=" + value));
            }
        }
        return notices;
    }
}
