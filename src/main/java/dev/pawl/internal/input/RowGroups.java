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
 * The group or the fold that the user gave each row.
 *
 * @param column what messages call the source of the names
 * @param areFolds whether each name is a fold, and not a group to be dealt to one
 * @param ofRow the place of each row's name
 */
public record RowGroups(String column, boolean areFolds, List<String> names, int[] ofRow) {
    /** Collects the names row by row. */
    public static final class Builder {
        private final String column;
        private final boolean areFolds;
        private final Map<String, Integer> places = new LinkedHashMap<>();
        private final IntStream.Builder ofRow = IntStream.builder();

        /** A builder of no rows yet. */
        public Builder(String column, boolean areFolds) {
            this.column = column;
            this.areFolds = areFolds;
        }

        /** The builder for the column that the options name; null where they name none. */
        public static @Nullable Builder of(Header header, ReadOptions options) {
            if (options.group().isPresent() && options.fold().isPresent()) {
                throw new InputFault(Setting.FOLD + " gives the folds, so there is nothing for " + Setting.GROUP
                        + " to keep together; give one of them");
            }
            return options.group()
                    .map(name -> new Builder(Roles.find(header, name, Setting.GROUP), false))
                    .or(() -> options.fold().map(name -> new Builder(Roles.find(header, name, Setting.FOLD), true)))
                    .orElse(null);
        }

        String column() {
            return column;
        }

        void add(Cells cells, int row, int place) {
            double cell = cells.at(row, place);
            if (Cells.isMissing(cell)) {
                throw cells.place(row, column)
                        .fault("the row has no " + (areFolds ? "fold" : "group") + "; fill it in, or remove the row");
            }
            add(cells.spell(cell));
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
                    column,
                    areFolds,
                    List.copyOf(places.keySet()),
                    ofRow.build().toArray());
        }
    }
}
