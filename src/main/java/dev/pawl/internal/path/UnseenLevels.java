package dev.pawl.internal.path;

import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.shard.Gatherer;
import dev.pawl.internal.shard.survey.MeasurePresence;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The levels that one fold is judged on and has not learnt from. As in a prediction, each gets the mean effect of its
 * column's levels, by their weight in training.
 */
public final class UnseenLevels {
    /** Those of a fold that has seen all. */
    public static final UnseenLevels NONE = new UnseenLevels(List.of());

    private final List<TextColumn> columns;

    /** A column's first feature, each of its levels' share of the training weight, and the features that are unseen. */
    private record TextColumn(int first, float[] shares, int[] unseen) {}

    /** Takes the effect of a feature. */
    public interface Effects {
        void put(int feature, double effect);
    }

    private UnseenLevels(List<TextColumn> columns) {
        this.columns = columns;
    }

    /** Those of each fold, where each text column has the features from the first of a pair to before the second. */
    public static List<UnseenLevels> of(Gatherer rows, Folds folds, List<int[]> ranges) {
        if (ranges.isEmpty()) {
            return Collections.nCopies(folds.size(), NONE);
        }
        double[][] parts = rows.gather(new MeasurePresence(folds.parts()));
        List<double[]> learnt = folds.training(List.of(parts), (first, second) -> Vectors.plus(first, 1, second));
        return IntStream.range(0, folds.size())
                .mapToObj(fold -> fold == 0
                        ? NONE
                        : new UnseenLevels(ranges.stream()
                                .map(range -> column(range[0], range[1], learnt.get(fold), parts[folds.heldOut(fold)]))
                                .filter(column -> column.unseen().length > 0)
                                .toList()))
                .toList();
    }

    private static TextColumn column(int from, int to, double[] learnt, double[] judged) {
        double total =
                Math.max(Double.MIN_NORMAL, Arrays.stream(learnt, from, to).sum());
        float[] shares = new float[to - from];
        IntStream.Builder unseen = IntStream.builder();
        for (int j = from; j < to; j++) {
            shares[j - from] = (float) (learnt[j] / total);
            if (learnt[j] == 0 && judged[j] > 0) {
                unseen.add(j);
            }
        }
        return new TextColumn(from, shares, unseen.build().toArray());
    }

    public boolean isEmpty() {
        return columns.isEmpty();
    }

    /** Gives each its effect under those coefficients. */
    public void average(IntToDoubleFunction coefficients, Effects effects) {
        for (TextColumn column : columns) {
            double mean = 0;
            for (int k = 0; k < column.shares().length; k++) {
                mean += column.shares()[k] * coefficients.applyAsDouble(column.first() + k);
            }
            for (int feature : column.unseen()) {
                effects.put(feature, mean);
            }
        }
    }

    /** Writes the effects into a model, which is then the same on the rows that it has learnt from. */
    public LinearModel fill(LinearModel model) {
        double[] x = model.coefficients();
        int classes = model.classes();
        for (int label = 0; label < classes; label++) {
            int mine = label;
            average(j -> x[j * classes + mine], (j, effect) -> x[j * classes + mine] = effect);
        }
        return model;
    }
}
