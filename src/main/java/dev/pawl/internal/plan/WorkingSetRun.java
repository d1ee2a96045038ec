package dev.pawl.internal.plan;

import dev.pawl.api.Settings;
import dev.pawl.api.StopReason;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.InlineRunner;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.method.direct.WorkingSet;
import dev.pawl.internal.method.stochastic.StochasticRun;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.FeatureTerms;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.certificate.Snapshot;
import dev.pawl.internal.shard.Shard;
import java.util.List;

/**
 * A stochastic method under l1 on very wide rows, where nearly all coefficients stay 0 and yet every epoch would go
 * over them. The method runs on a copy of a few columns; a pass over all then judges its answer, and finds the columns
 * that must join.
 */
final class WorkingSetRun {
    /** A round is solved to this share of the gap that the whole problem has, and of the tolerance at the end. */
    private static final double FORCING = 0.01;

    private static final double ROOM = 0.5;

    /** Beyond this share of the columns, a copy gains too little. */
    private static final double WIDEST = 0.2;

    /** The passes over its own columns after which a round reports back, so that a cancel is heard. */
    private static final int ROUND_PASSES = 400;

    private final Run run;
    private final Rows rows;
    private final Settings settings;
    private final Problem problem;

    WorkingSetRun(Run run, Columns columns, Rows rows) {
        this.run = run;
        this.settings = run.settings();
        this.rows = settings.unitRows() ? rows.unit() : rows;
        this.problem = Problem.of(columns, settings, Problem.Frame.PLAIN);
    }

    /** Whether the settings and the shape call for it. */
    static boolean suits(Run run, Rows rows) {
        Settings settings = run.settings();
        return settings.l1() > 0
                && StochasticRun.isVeryWide(settings, rows.count(), rows.width())
                && rows.width() > 4 * run.tuning().gramColumns();
    }

    Move start() {
        return run.evaluateStart(run.begin(settings.solver(), problem), Run.Needs.GRADIENT, this::next);
    }

    private Move next() {
        StopReason reason = run.verdict(2);
        if (reason != null) {
            return new Move.Finish(reason);
        }
        Snapshot from = run.best();
        int[] set = WorkingSet.grown(problem, from, (int) Math.min(rows.count() / 2.0 + 1, WIDEST * rows.width()));
        if (set.length == 0 || set.length > WIDEST * rows.width()) {
            return allColumns();
        }
        double budget = run.passesLeft() - 1;
        return new Move.Consult<>(() -> solve(set, from, budget), round -> {
            run.countPasses(round.passes());
            return run.evaluate(round.point(), Run.Needs.GRADIENT, reached -> {
                boolean taken = run.offer(reached);
                run.record(1);
                return taken || run.verdict(2) != null ? next() : allColumns();
            });
        });
    }

    private Move allColumns() {
        return new StochasticRun(run, problem.columns(), settings.solver(), false).start();
    }

    private record Round(double[] point, double passes) {}

    private Round solve(int[] set, Snapshot from, double budget) {
        Rows narrow = rows.on(set);
        double cost = (double) (narrow.stored() + narrow.count()) / (rows.stored() + rows.count());
        LinearModel model = problem.toModel(from.point());
        Settings own = FeatureTerms.on(settings, set).toBuilder()
                .unitRows(false)
                .tol(Math.max(ROOM * settings.tol(), FORCING * from.gap() / from.objective()))
                .maxPasses((int) Math.max(1, Math.min(ROUND_PASSES, budget / cost)))
                .build();
        HeadStart warm =
                new HeadStart(new LinearModel(Vectors.pick(model.coefficients(), set), model.intercept()), null);
        Solution found = new InlineRunner(List.of(new Shard(narrow.slices(), set.length)))
                .run(SolverChoice.run(own, run.tuning(), set.length, 1, warm, epoch -> {}));
        LinearModel wide = new LinearModel(
                Vectors.spread(found.line().coefficients(), set, rows.width()),
                found.line().intercept());
        return new Round(problem.toPoint(wide), cost * found.passes());
    }
}
