package dev.pawl.internal.input.schema;

import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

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

    /** A model, to those who need only its schema. */
    interface Owner {
        Schema schema();
    }

    /** The features that terms make of a table's columns. */
    interface Expansion {
        int width();

        /** The name of one. */
        String feature(int place);

        /** As {@link Schema#units}. */
        double[] units(boolean standardizeLevels);
    }

    /** Features from the named columns of a table: their own numbers and levels, or what terms make of them. */
    record Named(TableSchema table, @Nullable Expansion terms) implements Schema {
        /** Without terms. */
        public Named(TableSchema table) {
            this(table, null);
        }

        @Override
        public int width() {
            return terms == null ? table.width() : terms.width();
        }

        @Override
        public List<String> features() {
            return terms == null ? table.features() : new FeatureNames(terms.width(), terms::feature);
        }

        @Override
        public BitSet levels() {
            BitSet levels = new BitSet();
            if (terms == null) {
                int[] firsts = table.firstFeatures();
                for (int c = 0; c < table.columns().size(); c++) {
                    levels.set(
                            firsts[c],
                            firsts[c] + table.columns().get(c).levels().size());
                }
                return levels;
            }
            double[] raw = terms.units(false);
            double[] standardised = terms.units(true);
            IntStream.range(0, raw.length)
                    .filter(j -> raw[j] != standardised[j])
                    .forEach(levels::set);
            return levels;
        }

        @Override
        public double[] units(boolean standardizeLevels) {
            if (terms != null) {
                return terms.units(standardizeLevels);
            }
            double[] units = new double[standardizeLevels ? 0 : width()];
            levels().stream().limit(units.length).forEach(feature -> units[feature] = 1);
            return units;
        }
    }

    /** The name of each feature; empty where they have none. */
    default List<String> features() {
        return List.of();
    }

    /** The features that are levels of text columns. */
    default BitSet levels() {
        return new BitSet();
    }

    /** For each feature the unit in which the penalty sees it whether or not others are standardised, or 0. */
    default double[] units(boolean standardizeLevels) {
        return new double[0];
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
