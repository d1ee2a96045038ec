package dev.pawl.internal.path;

import dev.pawl.api.Settings;

/**
 * A point of a path, to be solved.
 *
 * @param settings with its penalty and its tolerance
 */
public record PointRequest(Settings settings, Approach approach) {
    /** How a point lies to those before it. */
    public enum Approach {
        /** It begins a path, from the solver's start. */
        FIRST,
        /** It is as far from the last point, on a log scale, as that was from the one before. */
        ONWARDS,
        /** It is the chosen penalty, which may lie anywhere. Only the fit on all rows goes there. */
        CHOSEN
    }

    /** How many folds, from the first, are to be solved. */
    public int folds(Folds folds) {
        return approach == Approach.CHOSEN ? 1 : folds.size();
    }

    /**
     * Ample passes for a fit or a chosen point: nearly equal rows can make a weak penalty need thousands, whatever the
     * method.
     */
    public static int ampleBudget(Settings settings) {
        return settings.givenMaxPasses().orElse(10 * settings.maxPasses());
    }
}
