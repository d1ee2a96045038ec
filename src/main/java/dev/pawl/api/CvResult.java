package dev.pawl.api;

import java.util.List;

/** What cross-validation found. */
public interface CvResult {
    /** The penalties, strongest first. After a cancel, those that every fold had reached. */
    List<PathPoint> path();

    /** The penalty with the least error. */
    PathPoint best();

    /** The strongest penalty whose error is within one standard error of the least. */
    PathPoint oneStandardError();

    /** The model of all rows at the chosen one of those two. */
    Model model();
}
