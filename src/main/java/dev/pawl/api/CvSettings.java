package dev.pawl.api;

import dev.pawl.internal.setting.Setting;
import java.util.OptionalDouble;
import java.util.OptionalInt;

/**
 * How to choose the penalty. The path runs over a strength λ, with l1 = λ·ratio and l2 = λ·(1 − ratio). Each method
 * gives new settings, and refuses a value out of range with a {@link BadInputException}.
 */
public final class CvSettings {
    /** Empty unless they were set, since a choice of terms has other defaults. */
    private final OptionalDouble l1Ratio;

    private final OptionalInt folds;
    private final int points;
    private final OptionalDouble depth;
    private final boolean timeOrdered;
    private final boolean oneStandardError;

    private CvSettings(
            OptionalDouble l1Ratio,
            OptionalInt folds,
            int points,
            OptionalDouble depth,
            boolean timeOrdered,
            boolean oneStandardError) {
        l1Ratio.ifPresent(value -> Ranges.check(Setting.L1_RATIO, value));
        folds.ifPresent(value -> Ranges.check(Setting.FOLDS, value));
        Ranges.check(Setting.POINTS, points);
        depth.ifPresent(value -> Ranges.check(Setting.DEPTH, value));
        this.l1Ratio = l1Ratio;
        this.folds = folds;
        this.points = points;
        this.depth = depth;
        this.timeOrdered = timeOrdered;
        this.oneStandardError = oneStandardError;
    }

    /** A Lasso path of 100 points and 10 random folds, refitted at the least error. */
    public static CvSettings defaults() {
        return new CvSettings(OptionalDouble.empty(), OptionalInt.empty(), 100, OptionalDouble.empty(), false, false);
    }

    /** For a choice of terms, which reaches this by name: a ridge and five folds, unless others were set. */
    CvSettings forTerms() {
        return withL1Ratio(l1Ratio.orElse(0)).withFolds(folds.orElse(5));
    }

    /** The share of l1 in the penalty: 1 is the Lasso and 0 is ridge. */
    public double l1Ratio() {
        return l1Ratio.orElse(1);
    }

    /** The number of folds, unless the rows bring their own. */
    public int folds() {
        return folds.orElse(10);
    }

    /** The number of penalties on the path. */
    public int points() {
        return points;
    }

    /** The last λ over the first; by default the path ends where the error has turned or flattened. */
    public OptionalDouble depth() {
        return depth;
    }

    /** Whether each fold is a later run of rows, predicted from all rows before it. */
    public boolean timeOrdered() {
        return timeOrdered;
    }

    /** Whether to refit at the strongest penalty whose error is within one standard error of the least. */
    public boolean oneStandardError() {
        return oneStandardError;
    }

    /** Sets {@link #l1Ratio()}. */
    public CvSettings withL1Ratio(double value) {
        return new CvSettings(OptionalDouble.of(value), folds, points, depth, timeOrdered, oneStandardError);
    }

    /** Sets {@link #folds()}. */
    public CvSettings withFolds(int value) {
        return new CvSettings(l1Ratio, OptionalInt.of(value), points, depth, timeOrdered, oneStandardError);
    }

    /** Sets {@link #points()}. */
    public CvSettings withPoints(int value) {
        return new CvSettings(l1Ratio, folds, value, depth, timeOrdered, oneStandardError);
    }

    /** Sets {@link #depth()}. */
    public CvSettings withDepth(double value) {
        return new CvSettings(l1Ratio, folds, points, OptionalDouble.of(value), timeOrdered, oneStandardError);
    }

    /** Sets {@link #timeOrdered()}. */
    public CvSettings withTimeOrdered(boolean value) {
        return new CvSettings(l1Ratio, folds, points, depth, value, oneStandardError);
    }

    /** Sets {@link #oneStandardError()}. */
    public CvSettings withOneStandardError(boolean value) {
        return new CvSettings(l1Ratio, folds, points, depth, timeOrdered, value);
    }
}
