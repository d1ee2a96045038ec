package dev.pawl.internal.input.schema;

import java.util.List;
import java.util.Locale;

/**
 * A column that the model uses.
 *
 * @param fill for numbers, what a missing cell becomes
 * @param levels for text, one for each feature, with "" for a missing cell; empty for numbers
 */
public record Column(String name, double fill, List<String> levels, Role role) {
    /** What a column does in the margin. */
    public enum Role {
        FEATURE,
        /** Terms read its dates. While they are learnt it has its distinct texts as levels, and in a model none. */
        DATE,
        /** The same for free text. */
        WORDS,
        OFFSET,
        /** Its logarithm is an offset. */
        EXPOSURE;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** Keeps the levels in their compact form. */
    public Column {
        levels = LevelNames.of(levels);
    }

    /** A column of features. */
    public Column(String name, double fill, List<String> levels) {
        this(name, fill, levels, Role.FEATURE);
    }

    /** Whether it is added to the margin as it is. */
    public boolean isOffset() {
        return role == Role.OFFSET || role == Role.EXPOSURE;
    }
    /** Whether the column is one feature for each level. */
    public boolean isText() {
        return !levels.isEmpty();
    }

    /** The name of one of its features. */
    public String feature(int place) {
        String level = isText() ? levels.get(place) : null;
        return level == null ? name : name + "=" + (level.isEmpty() ? "(missing)" : level);
    }

    /** The number of its features. */
    public int width() {
        return role == Role.FEATURE ? Math.max(1, levels.size()) : levels.size();
    }
}
