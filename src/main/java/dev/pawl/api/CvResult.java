package dev.pawl.api;

import java.util.List;
import java.util.OptionalDouble;

/** What cross-validation found. */
public interface CvResult {
    /** The penalties, strongest first. After a cancel, those that had been tried. */
    List<PathPoint> path();

    /** The penalty with the least error. */
    PathPoint best();

    /** The strongest penalty whose error is within one standard error of the least. */
    PathPoint oneStandardError();

    /** The model of all rows at the chosen one of those two. */
    Model model();

    /**
     * Where the terms were chosen, the error of that choice on rows that had no part in it, in the unit of a point's.
     * The points' own errors have chosen, and so are too low.
     */
    default OptionalDouble expectedError() {
        return OptionalDouble.empty();
    }

    /** The gap that the fits along the path met, as a share of their objectives. The model meets the settings' own. */
    default double foldTol() {
        return Settings.builder().build().tol();
    }

    /** What the search found that may change how the choice is read, such as a least error at an end of the path. */
    default List<String> notices() {
        return List.of();
    }
}
