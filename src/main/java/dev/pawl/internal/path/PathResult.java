package dev.pawl.internal.path;

import dev.pawl.api.CvSettings;
import dev.pawl.api.PathPoint;
import dev.pawl.internal.problem.LinearModel;
import java.util.List;

/**
 * What a path found.
 *
 * @param points strongest first
 * @param whole false after a cancel
 * @param foldTol the gap that the folds were held to, as a share of their objectives
 * @param start a model of all rows at or near the chosen point, in the units of the shared rows
 */
public record PathResult(
        List<PointRecord> points, boolean whole, double foldTol, LinearModel start, List<String> notices) {
    /** The place of the least error. */
    public int best() {
        int best = 0;
        for (int k = 1; k < points.size(); k++) {
            best = error(k) < error(best) ? k : best;
        }
        return best;
    }

    /** The place of the strongest penalty whose error is within one standard error of the least. */
    public int simplest() {
        PathPoint best = points.get(best()).point();
        int simplest = 0;
        while (error(simplest) > best.error() + best.standardError()) {
            simplest++;
        }
        return simplest;
    }

    /** The place of the point to refit at. */
    public int chosen(CvSettings cv) {
        return cv.oneStandardError() ? simplest() : best();
    }

    private double error(int place) {
        return points.get(place).point().error();
    }
}
