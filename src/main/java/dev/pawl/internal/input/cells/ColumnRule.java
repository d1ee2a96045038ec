package dev.pawl.internal.input.cells;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How the cells of one column are read, beyond what holds for all.
 *
 * @param missing its own marks for missing cells
 * @param unit that which its numbers carry, and which is dropped
 */
public record ColumnRule(Kind kind, List<String> missing, @Nullable Unit unit) {
    /** That of any other column. */
    public static final ColumnRule NONE = new ColumnRule(Kind.ANY, List.of(), null);

    /** What the user has said that the column holds. */
    public enum Kind {
        ANY,
        /** Levels, which are compared by value where they are numbers. */
        LEVELS,
        /** Levels as they are written. */
        VERBATIM,
        /** Numbers, and any other cell is missing. */
        NUMBERS;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** The rule of a column of that kind. */
    public static ColumnRule of(Kind kind) {
        return new ColumnRule(kind, List.of(), null);
    }

    /** This rule and that one. */
    public ColumnRule with(ColumnRule more) {
        return new ColumnRule(
                kind.compareTo(more.kind) >= 0 ? kind : more.kind,
                Stream.concat(missing.stream(), more.missing.stream())
                        .distinct()
                        .toList(),
                unit == null ? more.unit : unit);
    }

    /** Whether rows that a model is applied to need it. */
    public boolean lasts() {
        return kind == Kind.VERBATIM || kind == Kind.NUMBERS || !missing.isEmpty() || unit != null;
    }

    /**
     * Rewrites a chunk's column, in place.
     *
     * @param settled whether the column's unit is known. Until then a number with any unit stays a text.
     * @return the words that it made missing
     */
    int apply(Cells cells, int column, boolean settled) {
        if (kind != Kind.NUMBERS && missing.isEmpty() && unit == null) {
            return 0;
        }
        double[] marks = new MissingMarks(missing, List.of()).numbers();
        Map<Integer, Double> meanings = new HashMap<>();

        int words = 0;
        for (int row = 0; row < cells.rows(); row++) {
            double cell = cells.at(row, column);
            if (Cells.isText(cell)) {
                cell = meanings.computeIfAbsent(Cells.textNumber(cell), text -> read(cells, Cells.text(text), settled));
                words += Cells.isMissing(cell) && kind == Kind.NUMBERS ? 1 : 0;
            }
            for (double mark : marks) {
                cell = cell == mark ? Double.NaN : cell;
            }
            cells.grid().set(row, column, cell);
        }
        return words;
    }

    private double read(Cells cells, double cell, boolean settled) {
        String text = cells.spell(cell);
        double number = unit == null ? Double.NaN : unit.read(text);
        if (!Double.isNaN(number) && !missing.contains(text)) {
            return number;
        }
        boolean absent = missing.contains(text)
                || (unit != null && unit.isMissing(text))
                || (kind == Kind.NUMBERS && (settled || Unit.of(text).isEmpty()));
        return absent ? Double.NaN : cell;
    }
}
