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
        /** It begins a path, from the model without coefficients. */
        FIRST,
        /** It is as far from the last point, on a log scale, as that was from the one before. */
        ONWARDS,
        /** It is the chosen penalty, which may lie anywhere. Only the fit on all rows goes there. */
        CHOSEN
    }

    /** How many members, from the first, are to be solved. */
    public int members(Folds folds) {
        return approach == Approach.CHOSEN ? 1 : folds.size();
    }
}
