package dev.pawl.internal.input.schema;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.kernel.Vectors;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How a table's rows become features. A model keeps it, and so predicts from raw rows.
 *
 * @param header all columns of the table, by which a file without a header is read
 * @param words where the target is text, its levels; a row's target is then the place of its word
 */
public record TableSchema(
        List<String> header,
        List<Column> columns,
        String target,
        List<String> words,
        @Nullable String weight,
        ReadOptions.Missing missing,
        MissingMarks marks) {
    /** The name of each feature, spelt when it is asked for. */
    public List<String> features() {
        int[] firsts = firstFeatures();
        return new FeatureNames(width(), feature -> {
            int found = Arrays.binarySearch(firsts, feature);
            int column = found >= 0 ? found : -found - 2;
            return columns.get(column).feature(feature - firsts[column]);
        });
    }

    /** The place of each column's first feature, and at last the width. */
    public int[] firstFeatures() {
        int[] firsts = new int[columns.size() + 1];
        for (int c = 0; c < columns.size(); c++) {
            firsts[c + 1] = firsts[c] + columns.get(c).width();
        }
        return firsts;
    }

    /** The columns that are added to the margin. They come last. */
    public List<Column> offsets() {
        return columns.stream().filter(Column::isOffset).toList();
    }

    /** The number of features. */
    public int width() {
        return columns.stream().mapToInt(Column::width).sum();
    }

    /** The same with other columns. */
    public TableSchema with(List<Column> others) {
        return new TableSchema(header, others, target, words, weight, missing, marks);
    }

    /** The schema with missing numbers filled by the means of that census. */
    public TableSchema filledFrom(Census census) {
        List<Column> refilled = columns.stream()
                .map(column -> column.isText() || column.width() == 0
                        ? column
                        : new Column(column.name(), census.tally(column.name()).mean(), List.of()))
                .toList();
        return with(refilled);
    }

    /** For each text column, its levels' shares of the weight, from the means of all features. */
    public Map<String, double[]> levelWeights(double[] means) {
        Map<String, double[]> weights = new HashMap<>();
        int first = 0;
        for (Column column : columns) {
            double[] shares =
                    Arrays.copyOfRange(means, first, first + column.levels().size());
            double total = Vectors.sum(shares);
            if (total > 0) {
                weights.put(column.name(), Vectors.times(1 / total, shares));
            }
            first += column.width();
        }
        return weights;
    }
}
