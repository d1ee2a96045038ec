package dev.pawl.internal.input;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.schema.Roles;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The group, the fold or the time that the user gave each row.
 *
 * @param column what messages call the source of the names
 * @param ofRow the place of each row's name
 */
public record RowGroups(String column, Kind kind, List<String> names, int[] ofRow) {
    /** What each name is. A time that is missing is "". */
    public enum Kind {
        GROUP,
        FOLD,
        TIME;

        /** The setting that names such a column. */
        public Setting setting() {
            return Setting.valueOf(name());
        }
    }

    /** Those of no rows, from the column that the options name; null where they name none. */
    public static @Nullable RowGroups named(Header header, ReadOptions options) {
        if (options.group().isPresent() && options.fold().isPresent()) {
            throw new InputFault(Setting.FOLD + " gives the folds, so there is nothing for " + Setting.GROUP
                    + " to keep together; give one of them");
        }
        for (Kind kind : Kind.values()) {
            if (kind.setting().in(options) instanceof String name) {
                return new RowGroups(Roles.find(header, name, kind.setting()), kind, List.of(), new int[0]);
            }
        }
        return null;
    }

    /** A builder of no rows yet, for the same column. */
    public Builder builder() {
        return new Builder(column, kind);
    }

    /** Collects the names row by row. */
    public static final class Builder {
        private final String column;
        private final Kind kind;
        private final Map<String, Integer> places = new LinkedHashMap<>();
        private final IntStream.Builder ofRow = IntStream.builder();

        Builder(String column, Kind kind) {
            this.column = column;
            this.kind = kind;
        }

        String column() {
            return column;
        }

        void add(Cells cells, int row, int place) {
            double cell = cells.at(row, place);
            if (Cells.isMissing(cell) && kind != Kind.TIME) {
                throw cells.place(row, column)
                        .fault("the row has no " + kind.setting().field() + "; fill it in, or remove the row");
            }
            add(cells.key(row, place));
        }

        void add(String name) {
            ofRow.add(places.computeIfAbsent(name, unseen -> places.size()));
        }

        /** Adds the next rows. */
        public void addAll(RowGroups next) {
            Arrays.stream(next.ofRow()).mapToObj(next.names()::get).forEach(this::add);
        }

        /** The groups of all rows. Call it once. */
        public RowGroups build() {
            return new RowGroups(
                    column, kind, List.copyOf(places.keySet()), ofRow.build().toArray());
        }
    }
}
