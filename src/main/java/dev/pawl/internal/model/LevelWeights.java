package dev.pawl.internal.model;

import dev.pawl.internal.input.schema.Column;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.schema.TableSchema;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.problem.LinearModel;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** For each text column of one model, its levels' shares of the training weight. Older models have none. */
public final class LevelWeights {
    private final Map<String, double[]> shares;
    private volatile @Nullable List<LinearModel> averaged;

    /** Those shares, by the columns' names. */
    public LevelWeights(Map<String, double[]> shares) {
        this.shares = shares;
    }

    public boolean isEmpty() {
        return shares.isEmpty();
    }

    /** Those of a column; empty where it has none. */
    public double[] of(Column column) {
        return shares.getOrDefault(column.name(), new double[0]);
    }

    /**
     * For each class the model's coefficients, and then for each column of a table the mean effect of its levels. They
     * are worked out once, so that predicting a row costs that row and not the model's width.
     */
    List<LinearModel> withAverages(LinearModel model, Schema schema) {
        List<LinearModel> byClass = averaged;
        if (byClass == null) {
            byClass = IntStream.range(0, model.classes())
                    .mapToObj(model::only)
                    .map(linear -> isEmpty() || !(schema instanceof Schema.Named named)
                            ? linear
                            : extended(linear, named.table()))
                    .toList();
            averaged = byClass;
        }
        return byClass;
    }

    private LinearModel extended(LinearModel linear, TableSchema table) {
        int[] firsts = table.firstFeatures();
        int columns = table.columns().size();
        double[] x = Arrays.copyOf(linear.coefficients(), firsts[columns] + columns);
        for (int c = 0; c < columns; c++) {
            double[] weights = of(table.columns().get(c));
            x[firsts[columns] + c] = Kernels.BEST.dot(weights, 0, x, firsts[c], weights.length);
        }
        return new LinearModel(x, linear.intercept());
    }
}
