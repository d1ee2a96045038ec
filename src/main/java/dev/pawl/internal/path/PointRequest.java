package dev.pawl.internal.path;

import dev.pawl.api.Settings;
import dev.pawl.internal.problem.loss.Losses;

/**
 * A point of a path, to be solved.
 *
 * @param settings with its penalty and its tolerance
 * @param isKnot whether the folds' models are wanted, for a {@link Segment}
 */
public record PointRequest(Settings settings, Approach approach, boolean isKnot) {
    /** A point that is no knot. */
    public PointRequest(Settings settings, Approach approach) {
        this(settings, approach, false);
    }

    /**
     * Where it lies, on the scale along which answers change most evenly. The Lasso's are straight between its kinks.
     */
    public double place() {
        return settings.l2() == 0 && Losses.of(settings).isQuadratic()
                ? settings.l1()
                : Math.log(settings.l1() + settings.l2());
    }

    /** How a point lies to those before it. */
    public enum Approach {
        /** It begins a path, from the solver's start. */
        FIRST,
        /** It is on the same path as the last point, and as a rule a little weaker. */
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
