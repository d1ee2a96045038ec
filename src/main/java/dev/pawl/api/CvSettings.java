package dev.pawl.api;

import dev.pawl.internal.setting.Setting;
import java.util.OptionalDouble;

/**
 * How to choose the penalty. The path runs over a strength λ, with l1 = λ·ratio and l2 = λ·(1 − ratio). Each method
 * gives new settings, and refuses a value out of range with a {@link BadInputException}.
 */
public final class CvSettings {
    private final double l1Ratio;
    private final int folds;
    private final int points;
    private final OptionalDouble depth;
    private final boolean timeOrdered;
    private final boolean oneStandardError;

    private CvSettings(
            double l1Ratio,
            int folds,
            int points,
            OptionalDouble depth,
            boolean timeOrdered,
            boolean oneStandardError) {
        Ranges.check(Setting.L1_RATIO, l1Ratio);
        Ranges.check(Setting.FOLDS, folds);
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
        return new CvSettings(1, 10, 100, OptionalDouble.empty(), false, false);
    }

    /** The share of l1 in the penalty: 1 is the Lasso and 0 is ridge. */
    public double l1Ratio() {
        return l1Ratio;
    }

    /** The number of folds, unless the rows bring their own. */
    public int folds() {
        return folds;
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
        return new CvSettings(value, folds, points, depth, timeOrdered, oneStandardError);
    }

    /** Sets {@link #folds()}. */
    public CvSettings withFolds(int value) {
        return new CvSettings(l1Ratio, value, points, depth, timeOrdered, oneStandardError);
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
