package dev.pawl.internal.path;

import dev.pawl.internal.shard.Gatherer;
import dev.pawl.internal.shard.survey.MeasureParts;
import java.util.Arrays;

/**
 * What a walk must know of its rows, where it sees them through tasks alone.
 *
 * @param width the number of features
 * @param marked those that have a marker column, as {@link FoldFilling} describes
 * @param partWeights the weight of each part
 * @param meanPairs the mean number of pairs of non-zeros in a row
 */
public record RowShape(int width, int[] marked, Folds folds, double[] partWeights, double meanPairs) {
    /** Measures the rows. */
    public static RowShape of(Gatherer rows, int width, int[] marked, Folds folds) {
        double[] sums = rows.gather(new MeasureParts(folds.parts()));
        return new RowShape(
                width,
                marked,
                folds,
                Arrays.copyOf(sums, folds.parts()),
                sums[folds.parts()] / folds.partOfRow().length);
    }

    /** The number of rows. */
    public long count() {
        return folds.partOfRow().length;
    }
}
