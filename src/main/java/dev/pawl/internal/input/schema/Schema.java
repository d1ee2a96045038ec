package dev.pawl.internal.input.schema;

import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;

/** How the user's rows become a model's features. */
public sealed interface Schema {
    /** The number of features. */
    int width();

    /** The columns that are added to the margin as they are. */
    default List<Column> offsets() {
        return this instanceof Named named ? named.table().offsets() : List.of();
    }

    /**
     * Features by index.
     *
     * @param base the index of the first feature, 0 or 1
     */
    record Indexed(int base, int width) implements Schema {
        /** The one that has the indices of all those: an index 0 anywhere makes all of them count from 0. */
        public static Indexed covering(List<Indexed> spans) {
            int base = spans.stream().mapToInt(Indexed::base).min().orElse(1);
            return new Indexed(
                    base,
                    spans.stream()
                            .mapToInt(span -> span.base + span.width - base)
                            .max()
                            .orElse(0));
        }
    }

    /** Features from the named columns of a table. */
    record Named(TableSchema table) implements Schema {
        @Override
        public int width() {
            return table.width();
        }
    }

    /** The name of each feature; empty where they have none. */
    default List<String> features() {
        return this instanceof Named named ? named.table().features() : List.of();
    }

    /** The features that are levels of text columns. */
    default BitSet levels() {
        BitSet levels = new BitSet();
        int first = 0;
        for (Column column : this instanceof Named named ? named.table().columns() : List.<Column>of()) {
            levels.set(first, first + column.levels().size());
            first += column.width();
        }
        return levels;
    }

    /** What to call each feature in a summary. */
    default IntFunction<String> featureNames() {
        List<String> names = features();
        return feature ->
                this instanceof Indexed indexed ? Integer.toString(feature + indexed.base()) : names.get(feature);
    }

    /** Where the target is text, its levels. */
    default List<String> words() {
        return this instanceof Named named ? named.table().words() : List.of();
    }
}
