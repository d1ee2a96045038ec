package dev.pawl.internal.plan;

import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.api.StopReason;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.InlineRunner;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.newton.WorkingSet;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.FeaturePenalties;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.certificate.Snapshot;
import dev.pawl.internal.shard.Shard;
import java.util.List;
import java.util.function.Supplier;

/**
 * A stochastic method under l1 on very wide rows, where nearly all coefficients stay 0 and yet every epoch would go
 * over them. The method runs on a copy of a few columns; a pass over all then judges its answer, and finds the columns
 * that must join.
 */
final class WorkingSetRun {
    /** A round is solved to this share of the gap that the whole problem has, and of the tolerance at the end. */
    private static final double FORCING = 0.01;

    private static final double ROOM = 0.5;

    /** A column with this score may well want to join soon. */
    private static final double NEAR = 0.9;

    /** Beyond this share of the columns, a copy gains too little. */
    private static final double WIDEST = 0.2;

    /** The passes over its own columns after which a round reports back, so that a cancel is heard. */
    private static final int ROUND_PASSES = 400;

    private final Run run;
    private final Rows rows;
    private final Settings settings;
    private final Problem problem;
    private final Solver solver;
    private final Supplier<Move> onAllColumns;

    WorkingSetRun(Run run, Columns columns, Solver solver, Rows rows, Supplier<Move> onAllColumns) {
        this.solver = solver;
        this.onAllColumns = onAllColumns;
        this.run = run;
        this.settings = run.settings();
        this.rows = settings.unitRows() ? rows.unit() : rows;
        this.problem = Problem.of(columns, settings, Problem.Frame.PLAIN);
    }

    Move start() {
        return run.evaluateStart(run.begin(solver, problem), Run.Needs.GRADIENT, this::next);
    }

    private Move next() {
        StopReason reason = run.verdict(2);
        if (reason != null) {
            return new Move.Finish(reason);
        }
        Snapshot from = run.best();
        WorkingSet working = WorkingSet.supportOf(problem, from.point());
        int fewest = (int) Math.min(rows.count() / 2.0 + 1, WIDEST * rows.width());
        working.admit(
                List.of(WorkingSet.Scores.at(problem, from)), NEAR, Math.max(fewest - working.size(), working.size()));
        int[] set = working.toArray();
        if (set.length == 0 || set.length > WIDEST * rows.width()) {
            return onAllColumns.get();
        }
        double budget = run.passesLeft() - 1;
        return new Move.Consult<>(() -> solve(set, from, budget), round -> {
            run.countPasses(round.passes());
            return run.evaluate(round.point(), Run.Needs.GRADIENT, reached -> {
                boolean taken = run.offer(reached);
                run.record(1);
                return taken || run.verdict(2) != null ? next() : onAllColumns.get();
            });
        });
    }

    private record Round(double[] point, double passes) {}

    private Round solve(int[] set, Snapshot from, double budget) {
        Rows narrow = rows.on(set);
        double cost = (double) (narrow.stored() + narrow.count()) / (rows.stored() + rows.count());
        LinearModel model = problem.toModel(from.point());
        Settings narrowed = FeaturePenalties.on(settings, set).toBuilder()
                .unitRows(false)
                .tol(Math.max(ROOM * settings.tol(), FORCING * from.gap() / from.objective()))
                .maxPasses((int) Math.max(1, Math.min(ROUND_PASSES, budget / cost)))
                .build();
        HeadStart warm = new HeadStart(model.on(set), null);
        Solution found = new InlineRunner(List.of(new Shard(narrow.slices(), set.length)))
                .run(FitRuns.of(narrowed, run.tuning(), set.length, 1, warm, epoch -> {}));
        return new Round(problem.toPoint(found.linear().spread(set, rows.width())), cost * found.passes());
    }
}
