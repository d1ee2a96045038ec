package dev.pawl.internal.path;

import dev.pawl.internal.shard.Gatherer;
import dev.pawl.internal.shard.survey.MeasureParts;
import java.util.Arrays;
import java.util.List;

/**
 * What a path must know of its rows, where it sees them through tasks alone.
 *
 * @param width the number of features
 * @param marked those that have a marker column, as {@link FoldFilling} describes
 * @param partWeights the weight of each part
 * @param meanPairs the mean number of pairs of non-zeros in a row
 * @param unseen each fold's
 */
public record PathShape(
        int width, int[] marked, Folds folds, double[] partWeights, double meanPairs, List<UnseenLevels> unseen) {
    /** Measures the rows. */
    public static PathShape of(Gatherer rows, int width, int[] marked, Folds folds, List<UnseenLevels> unseen) {
        double[] sums = rows.gather(new MeasureParts(folds.parts()));
        return new PathShape(
                width,
                marked,
                folds,
                Arrays.copyOf(sums, folds.parts()),
                sums[folds.parts()] / folds.partOfRow().length,
                unseen);
    }

    /** The number of rows. */
    public long count() {
        return folds.partOfRow().length;
    }
}
