package dev.pawl.internal.input.cells;

import java.util.Locale;

/** What a term is a function of: a column, or a part of a column of dates. */
public record Variable(String column, Part part) {
    /**
     * The column itself, or what is taken from its dates. A part that comes round again runs from one number to
     * another.
     */
    public enum Part {
        WHOLE(0, 0),
        /** Days since 1970. */
        TREND(0, 0),
        HOUR(0, 24),
        /** Monday is 1. */
        WEEKDAY(1, 8),
        /** The day of the year as a leap year counts it, so that a holiday has the same number in every year. */
        YEARDAY(1, 367);

        public final int from;
        public final int to;

        Part(int from, int to) {
            this.from = from;
            this.to = to;
        }

        /** Whether its last value is next to its first. */
        public boolean isPeriodic() {
            return to > from;
        }

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** A whole column. */
    public Variable(String column) {
        this(column, Part.WHOLE);
    }

    /** Such as {@code age} or {@code when.hour}. */
    public String name() {
        return part == Part.WHOLE ? column : column + "." + part;
    }
}
