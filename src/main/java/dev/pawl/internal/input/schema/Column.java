package dev.pawl.internal.input.schema;

import java.util.List;

/**
 * A column that the model uses.
 *
 * @param fill for numbers, what a missing cell becomes
 * @param levels for text, one for each feature, with "" for a missing cell; empty for numbers
 */
public record Column(String name, double fill, List<String> levels) {
    /** Whether the column is one feature for each level. */
    public boolean isText() {
        return !levels.isEmpty();
    }

    /** The names of its features. */
    public List<String> features() {
        return isText()
                ? levels.stream()
                        .map(level -> name + "=" + (level.isEmpty() ? "(missing)" : level))
                        .toList()
                : List.of(name);
    }
}
