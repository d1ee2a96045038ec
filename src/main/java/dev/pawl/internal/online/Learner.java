package dev.pawl.internal.online;

import dev.pawl.api.StopReason;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.engine.Failures;
import dev.pawl.internal.engine.Running;
import dev.pawl.internal.fit.Fitting;
import dev.pawl.internal.fit.ModelOrigin;
import dev.pawl.internal.fit.SummarySolver;
import dev.pawl.internal.input.schema.Encoder;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.model.Labels;
import dev.pawl.internal.model.Scorer;
import dev.pawl.internal.problem.Line;
import dev.pawl.internal.problem.certificate.Summary;
import dev.pawl.internal.problem.loss.Losses;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The state of one stream: its window and its newest version. One refit runs at a time. */
final class Learner {
    private final Engine engine;
    private final StreamDefinition goal;
    private final Learning.Observer observer;
    private final long memoryLimit;
    private final WindowRows window;
    private @Nullable Version newest;
    private RunningError error;
    private volatile @Nullable Running running;
    private volatile boolean cancelled;

    Learner(Engine engine, StreamDefinition goal, @Nullable Version resumed, Learning.Observer observer) {
        this.engine = engine;
        this.goal = goal;
        this.observer = observer;
        this.memoryLimit = Learning.memoryLimit(engine.system().settings().config());
        this.window = new WindowRows(goal);
        this.newest = resumed;
        this.error = resumed == null ? RunningError.NONE : resumed.error();
    }

    /** Scores the rows, takes them into the window and refits. A window that cannot be fitted is an update too. */
    CompletableFuture<Learning.Update> learn(List<Arrival> arrivals) {
        Arrival last = arrivals.get(arrivals.size() - 1);
        return CompletableFuture.runAsync(() -> absorb(arrivals), engine.compute())
                .thenCompose(absorbed -> refit(last))
                .exceptionally(failure -> new Learning.Update(last.lastRow(), null, Failures.unwrap(failure)));
    }

    /** Ends the refit that is under way, and any later one at its first model. */
    void cancel() {
        cancelled = true;
        Optional.ofNullable(running).ifPresent(run -> run.cancel().run());
    }

    private void absorb(List<Arrival> arrivals) {
        arrivals.forEach(arrival -> window.add(arrival.chunk(), arrival.lastRow()));
        window.trim();
        observer.absorbed(arrivals);
        if (newest != null) {
            Scorer scorer = new Scorer(newest.model(), Encoder.Purpose.SCORE);
            for (Arrival arrival : arrivals) {
                // After a restart the window is replayed, and the newest version has seen most of it.
                error = arrival.lastRow() <= newest.lastRow()
                        ? error
                        : error.plus(
                                scorer.score(arrival.chunk()), newest.model().function());
            }
        }
        if (observer.leavesLimitToLearner() && window.bytes() > memoryLimit) {
            throw Learning.overLimit(memoryLimit);
        }
    }

    private CompletableFuture<Learning.Update> refit(Arrival last) {
        boolean oneLabel = Losses.of(goal.settings()).hasLabels()
                && last.conventions().labels().size() < 2;
        if (oneLabel
                || last.lastRow() < observer.lastReplayedRow()
                || (newest != null && newest.lastRow() >= last.lastRow())) {
            return CompletableFuture.completedFuture(new Learning.Update(
                    last.lastRow(),
                    null,
                    oneLabel ? new Learning.OneLabel(last.conventions().labels()) : null));
        }
        WindowProblem problem = new WindowProblem(goal, window, last.conventions(), engine.tuning());
        Summary summary = problem.summary();
        Line warm =
                newest == null || !newest.model().converged() || goal.settings().standardErrors()
                        ? null
                        : carriedOver(newest.model(), problem.origin());
        Solution quick = summary == null ? null : new SummarySolver(summary).solve(problem.resolved(), warm);
        if (quick != null) {
            return CompletableFuture.completedFuture(publish(problem, quick));
        }
        Rows rows = problem.rows();
        // A start far out in the flat part of the logistic loss can be worse than none.
        return solve(problem, rows, new HeadStart(warm, summary))
                .thenCompose(found -> warm != null
                                && (found.reason() == StopReason.STALLED || found.reason() == StopReason.MAX_PASSES)
                        ? solve(problem, rows, new HeadStart(null, summary))
                        : CompletableFuture.completedFuture(found))
                .thenApply(found -> publish(problem, found));
    }

    private CompletableFuture<Solution> solve(WindowProblem problem, Rows rows, HeadStart headStart) {
        Running run =
                Fitting.solve(engine, rows, problem.resolved(), problem.origin().classes(), headStart, "the window");
        running = run;
        if (cancelled) {
            run.cancel().run();
        }
        return observer.refitting(nextVersion(), run.trace())
                .thenCombine(run.solution(), (traced, solution) -> solution)
                .toCompletableFuture();
    }

    private Learning.Update publish(WindowProblem problem, Solution solution) {
        long lastRow = window.lastRow();
        newest = new Version(
                nextVersion(),
                goal.firstRow(lastRow),
                lastRow,
                problem.origin().model(solution, problem.settings(), problem.notices()),
                error,
                solution.spreads());
        return new Learning.Update(lastRow, newest, null);
    }

    private long nextVersion() {
        return newest == null ? 1 : newest.version() + 1;
    }

    /** The old coefficients at their places in the new schema. A new feature starts from 0, and a new class afresh. */
    private static @Nullable Line carriedOver(FittedModel old, ModelOrigin origin) {
        Labels labels = origin.labels();
        if (labels != null && !labels.signs() && !labels.names().equals(old.classes())) {
            return null;
        }
        return Line.joined(
                origin.classes(),
                origin.schema().width(),
                own -> carriedOver(old, old.line().only(own), origin.schema()));
    }

    private static Line carriedOver(FittedModel old, Line line, Schema schema) {
        double[] before = line.coefficients();
        double[] after = new double[schema.width()];
        if (old.schema() instanceof Schema.Indexed from && schema instanceof Schema.Indexed to) {
            int shift = to.base() - from.base();
            Arrays.setAll(after, j -> j + shift >= 0 && j + shift < before.length ? before[j + shift] : 0);
        } else {
            Map<String, Double> byName = new HashMap<>();
            List<String> oldNames = old.features();
            IntStream.range(0, oldNames.size()).forEach(j -> byName.put(oldNames.get(j), before[j]));
            List<String> names = schema.features();
            Arrays.setAll(after, j -> j < names.size() ? byName.getOrDefault(names.get(j), 0.0) : 1);
        }
        return new Line(after, line.intercept());
    }
}
