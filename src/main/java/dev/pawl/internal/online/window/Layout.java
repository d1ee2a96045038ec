package dev.pawl.internal.online.window;

import dev.pawl.internal.input.schema.Column;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Where the solver has the features of a table's columns. A column of many levels has them by their codes, with room to
 * spare, so that levels come and go while the encoded rows stay as they are. The solver sees a place without a level
 * as a column of zeros. Any other column lies as in the model.
 */
final class Layout {
    /** Fewer levels than this seldom change, and a Gram matrix would pay for the spare ones. */
    static final int FEWEST_LEVELS = 64;

    /** There is a spare place for every so many levels. Each costs an epoch as much as a level does. */
    private static final int LEVELS_PER_SPARE = 8;

    private final List<Object> keys;
    private final int[] firsts;

    /**
     * A column as the window has it now.
     *
     * @param levels null for numbers
     * @param places the model's place of each level that has rows; empty where they keep their order
     * @param byCode whether the solver has the levels by their codes
     */
    record Entry(Column column, @Nullable WindowLevels levels, int[] places, boolean byCode) {
        /** Two spellings of one level share a feature, and so cannot go by their codes. */
        static Entry of(Column column, WindowLevels levels, int[] places, boolean maySpare) {
            int named = column.levels().size() - (hasMissing(column) ? 1 : 0);
            return new Entry(
                    column, levels, places, maySpare && named >= FEWEST_LEVELS && named == levels.live().length);
        }

        private static boolean hasMissing(Column column) {
            return column.levels().get(column.levels().size() - 1).isEmpty();
        }

        private Object key() {
            return List.of(
                    column.name(), column.role(), levels != null && byCode ? levels.numbering() : column.levels());
        }

        /** The codes that need a place, with that of a missing cell. */
        private int needed() {
            return levels != null && byCode ? levels.size() + 1 : column.width();
        }

        /** As an encoder takes them. */
        int[] placesOfCodes() {
            return levels == null || byCode ? new int[0] : levels.byCode(places);
        }
    }

    /** A layout of those columns, which it compacts. */
    Layout(List<Entry> entries) {
        entries.parallelStream().filter(Entry::byCode).forEach(entry -> Objects.requireNonNull(entry.levels())
                .compact());
        keys = entries.stream().map(Entry::key).toList();
        firsts = new int[entries.size() + 1];
        for (int c = 0; c < entries.size(); c++) {
            int needed = entries.get(c).needed();
            firsts[c + 1] = firsts[c] + needed + (entries.get(c).byCode() ? needed / LEVELS_PER_SPARE : 0);
        }
    }

    /** Whether rows that were encoded for it are still right, and the new levels have room. */
    boolean holds(List<Entry> entries) {
        return keys.equals(entries.stream().map(Entry::key).toList())
                && IntStream.range(0, entries.size())
                        .allMatch(c -> entries.get(c).needed() <= firsts[c + 1] - firsts[c]);
    }

    /** The place of each column's first feature, and at last the width. */
    int[] firsts() {
        return firsts;
    }

    int width() {
        return firsts[keys.size()];
    }

    /** The solver's place of each of the model's features; empty where that is its own. */
    int[] slots(List<Entry> entries) {
        if (entries.stream().noneMatch(Entry::byCode)) {
            return new int[0];
        }
        int[] slots = new int
                [entries.stream().mapToInt(entry -> entry.column().width()).sum()];
        for (int c = 0, first = 0;
                c < entries.size();
                first += entries.get(c++).column().width()) {
            Entry entry = entries.get(c);
            int[] live = entry.byCode() ? Objects.requireNonNull(entry.levels()).live() : new int[0];
            for (int k = 0; k < live.length; k++) {
                slots[first + (entry.places().length == 0 ? k : entry.places()[k])] = firsts[c] + live[k];
            }
            for (int k = live.length; k < entry.column().width(); k++) {
                slots[first + k] = entry.byCode() ? firsts[c + 1] - 1 : firsts[c] + k;
            }
        }
        return slots;
    }
}
