package dev.pawl.internal.newton;

import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import java.util.function.Function;

/**
 * Minimises the quadratic model of the loss around a point, plus the penalty.
 *
 * @param <P> the points
 */
public interface StepSolver<P extends Evaluated<P>> {
    /** Finds the way from the point to that minimum. */
    Move step(P from, Function<double[], Move> then);

    /** The point at that share of a step. */
    default double[] along(P from, double[] step, double length) {
        return Vectors.plus(from.point(), length, step);
    }

    /** Hears where the line search along its step has ended. */
    default void observe(P from, P reached, double length) {}

    /** Whether its last step was the best that it can find, so that after a failure another would fail too. */
    default boolean isExact() {
        return false;
    }
}
