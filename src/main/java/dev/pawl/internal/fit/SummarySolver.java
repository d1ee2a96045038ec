package dev.pawl.internal.fit;

import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.api.StopReason;
import dev.pawl.internal.method.FeatureFacts;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.newton.QuadraticSolver;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Quadratic;
import dev.pawl.internal.problem.certificate.Snapshot;
import dev.pawl.internal.problem.certificate.SufficientStatistics;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Solves and certifies a penalised squared loss from a {@link SufficientStatistics}, without reading a row. The gap then includes
 * the rounding errors of the sums, and where those are not far below the tolerance the rows must be read after all.
 */
public final class SummarySolver {
    private static final int REFINEMENTS = 3;
    private final SufficientStatistics statistics;
    private final Columns columns;
    private @Nullable QuadraticSolver solver;

    /** A solver for settings that differ in their penalty alone. The statistics must be accurate. */
    public SummarySolver(SufficientStatistics statistics) {
        this.statistics = statistics;
        this.columns = new Columns(Columns.checked(statistics.moments()));
    }

    /** The certified answer, from that start; null where the statistics cannot certify one. */
    public @Nullable Solution solve(Settings settings, @Nullable LinearModel start) {
        // These coordinates do not depend on the penalty, so one Hessian serves a whole path.
        Problem problem = Problem.of(columns, settings, Problem.Frame.PLAIN);
        if (solver == null) {
            solver = new QuadraticSolver(Quadratic.of(
                    problem.scaling(),
                    IntStream.range(0, columns.width()).toArray(),
                    statistics.gram(),
                    problem.weight()));
        }
        Snapshot snapshot = statistics.at(problem, problem.warmStart(start));
        for (int round = 0; round < REFINEMENTS && !problem.penalty().isNone(); round++) {
            snapshot = statistics.at(problem, solver.solve(snapshot.point(), snapshot.gradient(), problem.penalty()));
            Snapshot certified = statistics.certify(problem, snapshot, settings.tol());
            if (certified != null) {
                return new Solution(
                        problem.toModel(certified.point()),
                        certified.objective(),
                        OptionalDouble.of(certified.gap()),
                        StopReason.CONVERGED,
                        Solver.GRAM,
                        0,
                        0,
                        problem.rows(),
                        1,
                        FeatureFacts.of(columns, settings.intercept(), new int[0]),
                        List.of());
            }
        }
        return null;
    }
}
