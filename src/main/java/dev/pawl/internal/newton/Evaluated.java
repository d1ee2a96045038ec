package dev.pawl.internal.newton;

/**
 * A point whose objective is known.
 *
 * @param <P> the class itself
 */
public interface Evaluated<P extends Evaluated<P>> {
    /** Its coordinates, which are never written. */
    double[] point();

    double objective();

    /** The duality gap over what the tolerance allows: 1 or less means converged. */
    double gapRatio();

    /** How far rounding errors can move the objective. */
    double noise();

    /** The objective here less that there. */
    default double riseFrom(P other) {
        return objective() - other.objective();
    }
}
