package dev.pawl.internal.newton;

import dev.pawl.api.StopReason;
import dev.pawl.internal.method.Move;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The proximal Newton method: minimise a quadratic model of the loss plus the penalty, search along that step until the
 * objective falls, and repeat until the duality gap meets the tolerance. Every fit, fold and refit that is not
 * stochastic runs this loop. They differ in how the {@link Objective} reads the rows, and in the {@link StepSolver}.
 * Its moves finish with the reason why it ended.
 *
 * @param <P> the points
 */
public final class ProxNewton<P extends Evaluated<P>> {
    /** A step that is too long is mostly far too long, as under a log link, so it is cut by more than half. */
    private static final double BACKTRACK = 0.3;

    /** Only a step that overflows gets this far: others end sooner, where the rise is lost in rounding. */
    private static final double SHORTEST_STEP = 1e-12;

    /** A step gains if it lowers the objective beyond rounding, or leaves less than this share of the gap. */
    private static final double GAIN = 0.9;

    /** Steps in a row without a gain, after which the loop has stalled. */
    private static final int PATIENCE = 8;

    private final Objective<P> objective;
    private final StepSolver<P> solver;
    private final int fewestSteps;
    private @Nullable P at;
    private int steps;
    private int idleSteps;
    private boolean lastWasTaken = true;

    /** A loop that takes that many steps even from a point that is certified, while they succeed. */
    public ProxNewton(Objective<P> objective, StepSolver<P> solver, int fewestSteps) {
        this.objective = objective;
        this.solver = solver;
        this.fewestSteps = fewestSteps;
    }

    /** Starts from a guess, unless that is worse than a point whose objective has that value. */
    public Move from(double[] point, double value, double @Nullable [] guess) {
        if (guess == null) {
            return objective.evaluate(point, this::from);
        }
        return objective.evaluate(
                guess,
                guessed -> guessed.objective() - guessed.noise() <= value
                        ? from(guessed)
                        : objective.evaluate(point, this::from));
    }

    /** Starts from a point that has been evaluated. */
    public Move from(P start) {
        at = start;
        return next();
    }

    private Move next() {
        StopReason reason = objective.verdict(best());
        boolean owed = reason == StopReason.CONVERGED
                && steps < fewestSteps
                && lastWasTaken
                && objective.passesLeft() >= Objective.STEP_PASSES;
        if (reason != null && !owed) {
            return new Move.Finish(reason);
        }
        return idleSteps >= PATIENCE || (!lastWasTaken && solver.isExact())
                ? new Move.Finish(StopReason.STALLED)
                : step();
    }

    /** Takes a step whatever the gap, and goes on from there. */
    public Move step() {
        steps++;
        return solver.step(best(), step -> search(step, 1));
    }

    private Move search(double[] step, double length) {
        P from = best();
        return objective.evaluate(solver.along(from, step, length), reached -> {
            double rise = reached.riseFrom(from);
            boolean level = rise <= from.noise();
            if (!level && length > SHORTEST_STEP && objective.passesLeft() >= 1) {
                return search(step, BACKTRACK * length);
            }
            lastWasTaken = rise <= 0 || (level && reached.gapRatio() < from.gapRatio());
            boolean gained = lastWasTaken && (-rise > from.noise() || reached.gapRatio() < GAIN * from.gapRatio());
            idleSteps = gained ? 0 : idleSteps + 1;
            at = lastWasTaken ? reached : from;
            solver.observe(from, reached, length);
            objective.observe(reached, lastWasTaken);
            return next();
        });
    }

    /** The best point so far. */
    public P best() {
        return Objects.requireNonNull(at);
    }

    /** The steps so far. */
    public int steps() {
        return steps;
    }

    /** Whether the last step led to the best point. */
    public boolean lastWasTaken() {
        return lastWasTaken;
    }
}
