package dev.pawl.internal.method;

import dev.pawl.api.Solver;
import dev.pawl.api.StopReason;
import dev.pawl.internal.problem.LinearModel;
import java.util.List;
import java.util.OptionalDouble;

/**
 * What a run found.
 *
 * @param linear in the user's units
 * @param gap empty where there is no penalty
 * @param solver the method that ran last
 * @param step the usual step that a default stochastic method chose, in units of 1/L; otherwise empty
 */
public record Solution(
        LinearModel linear,
        double objective,
        OptionalDouble gap,
        StopReason reason,
        Solver solver,
        Algorithm algorithm,
        OptionalDouble step,
        double passes,
        int epochs,
        long rows,
        int workers,
        FeatureFacts features,
        List<String> notices) {
    /** The deviation of each column. */
    public double[] spreads() {
        return features.spreads();
    }

    /** The same answer over other columns. */
    public Solution with(LinearModel moved, FeatureFacts facts) {
        return new Solution(
                moved, objective, gap, reason, solver, algorithm, step, passes, epochs, rows, workers, facts, notices);
    }
}
