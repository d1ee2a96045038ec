package dev.pawl.internal.newton;

import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.api.StopReason;
import dev.pawl.internal.method.Algorithm;
import dev.pawl.internal.method.FeatureFacts;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Quadratic;
import dev.pawl.internal.problem.certificate.SufficientStatistics;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Solves and certifies a penalised squared loss from its {@link SufficientStatistics}, without reading a row. The gap
 * then includes the rounding errors of the sums, and where those are not far below the tolerance the rows must be read
 * after all.
 */
public final class StatisticsSolver {
    /** The first step is exact, so two more only mend its rounding. */
    private static final int MOST_STEPS = 3;

    private final SufficientStatistics statistics;
    private final Columns columns;
    private @Nullable QuadraticSolver solver;

    /** A solver for settings that differ in their penalty alone. The statistics must be accurate. */
    public StatisticsSolver(SufficientStatistics statistics) {
        this.statistics = statistics;
        this.columns = new Columns(Columns.checked(statistics.moments()));
    }

    /** The certified answer, from that start; null where the statistics cannot certify one. */
    public @Nullable Solution solve(Settings settings, @Nullable LinearModel start) {
        // These coordinates do not depend on the penalty, so one Hessian serves a whole path.
        Problem problem = Problem.of(columns, settings, Problem.Frame.PLAIN);
        if (problem.penalty().isNone()) {
            return null;
        }
        QuadraticSolver kept = solver != null
                ? solver
                : new QuadraticSolver(Quadratic.of(problem.scaling(), statistics.gram(), problem.weight()));
        solver = kept;
        Objective<Evaluation> objective = new Objective<>() {
            private int evaluations;

            @Override
            public Move evaluate(double[] point, Function<Evaluation, Move> then) {
                evaluations++;
                return then.apply(Evaluation.of(
                        statistics,
                        problem,
                        settings.tol(),
                        problem.penalty().box().clamp(point)));
            }

            @Override
            public double passesLeft() {
                return MOST_STEPS + STEP_PASSES - evaluations;
            }
        };
        ProxNewton<Evaluation> newton = new ProxNewton<>(objective, (from, then) -> then.apply(kept.step(from, 0)), 1);
        newton.from(problem.warmStart(start), 0, null).afterJobs();
        Evaluation best = newton.best();
        return best.gapRatio() <= 1
                ? new Solution(
                        problem.toModel(best.point()),
                        best.objective(),
                        OptionalDouble.of(best.snapshot().gap()),
                        StopReason.CONVERGED,
                        Solver.GRAM,
                        Algorithm.GRAM,
                        OptionalDouble.empty(),
                        0,
                        0,
                        problem.rows(),
                        1,
                        FeatureFacts.of(columns, settings.intercept(), new int[0]),
                        List.of())
                : null;
    }
}
