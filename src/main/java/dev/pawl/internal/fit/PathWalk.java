package dev.pawl.internal.fit;

import dev.pawl.api.Settings;
import dev.pawl.api.StopReason;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.QuadraticSolver;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.Line;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Quadratic;
import dev.pawl.internal.problem.Snapshot;
import dev.pawl.internal.problem.Summary;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Solves one set of rows for one penalty after another, each from the answer to the last, and certifies each. */
final class PathWalk {
    private static final int REFINEMENTS = 3;

    private final Engine engine;
    private final Part part;
    private final @Nullable Summary summary;
    private @Nullable QuadraticSolver solver;
    private @Nullable Line last;

    /** The answer for one penalty. */
    record Step(Line line, double objective, double gap, boolean converged) {}

    PathWalk(Engine engine, Part part) {
        this.engine = engine;
        this.part = part;
        this.summary = part.summary() != null && part.summary().isAccurate() ? part.summary() : null;
    }

    /** Solves from the summary where that certifies, and on the engine otherwise. */
    CompletableFuture<Step> next(Settings settings) {
        return CompletableFuture.supplyAsync(() -> Optional.ofNullable(fromSummary(settings)), engine.compute())
                .thenCompose(
                        quick -> quick.map(CompletableFuture::completedFuture).orElseGet(() -> fromRows(settings)))
                .thenApply(step -> {
                    last = step.line();
                    return step;
                });
    }

    private CompletableFuture<Step> fromRows(Settings settings) {
        return Fitting.solve(engine, part.rows(), settings, new HeadStart(last, null), "a fold")
                .solution()
                .thenApply(found -> new Step(
                        found.line(),
                        found.objective(),
                        found.gap().orElse(Double.NaN),
                        found.reason() == StopReason.CONVERGED));
    }

    private @Nullable Step fromSummary(Settings settings) {
        if (summary == null || !(summary.moments().weight() > 0)) {
            return null;
        }
        // These coordinates do not depend on the penalty, so one Hessian serves the whole path.
        Problem problem = Problem.of(new Columns(summary.moments()), settings, Problem.Frame.PLAIN);
        if (solver == null) {
            solver = new QuadraticSolver(Quadratic.of(
                    problem.scaling(),
                    IntStream.range(0, part.rows().width()).toArray(),
                    summary.gram(),
                    problem.weight()));
        }
        double[] point = last == null ? problem.origin() : problem.toPoint(last);
        for (int round = 0; round <= REFINEMENTS; round++) {
            Snapshot snapshot = Snapshot.of(
                    0,
                    problem,
                    point,
                    summary.sumsAt(
                            problem.scaling().toLine(point), problem.scaling().targetShift()));
            // The last answer may pass for this one too, but the path is to show the exact one.
            if ((round > 0 || last == null) && snapshot.shortfall(problem, settings.tol()) <= 1) {
                return new Step(problem.toModel(point), snapshot.objective(), snapshot.gap(), true);
            }
            point = solver.solve(point, snapshot.gradient(), problem.penalty());
        }
        return null;
    }
}
