package dev.pawl.internal.newton;

import dev.pawl.api.StopReason;
import dev.pawl.internal.method.Move;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What {@link ProxNewton} minimises, and within which budget.
 *
 * @param <P> its points
 */
public interface Objective<P extends Evaluated<P>> {
    /** The passes that a step needs at least: one for its model, and one to judge it. */
    int STEP_PASSES = 2;

    /** Evaluates the nearest point within the bounds. */
    Move evaluate(double[] point, Function<P, Move> then);

    /** What the budget still allows. */
    double passesLeft();

    /** Why the steps should end at that point; null if they should go on. */
    default @Nullable StopReason verdict(P at) {
        return at.gapRatio() <= 1 ? StopReason.CONVERGED : passesLeft() < STEP_PASSES ? StopReason.MAX_PASSES : null;
    }

    /** Hears where a step has led, and whether that point was taken. */
    default void observe(P reached, boolean taken) {}
}
