package dev.pawl.internal.online;

import akka.actor.typed.DispatcherSelector;
import dev.pawl.api.Settings;
import dev.pawl.api.StopReason;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.engine.Failures;
import dev.pawl.internal.engine.Running;
import dev.pawl.internal.fit.Fitting;
import dev.pawl.internal.input.schema.Encoder;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.model.Scorer;
import dev.pawl.internal.newton.StatisticsSolver;
import dev.pawl.internal.online.intake.Arrival;
import dev.pawl.internal.online.intake.Conventions;
import dev.pawl.internal.online.intake.NumberedChunk;
import dev.pawl.internal.online.intake.ServedMargins;
import dev.pawl.internal.online.intake.StreamDefinition;
import dev.pawl.internal.online.tuning.Choice;
import dev.pawl.internal.online.tuning.Handover;
import dev.pawl.internal.online.tuning.Tuner;
import dev.pawl.internal.online.window.Decay;
import dev.pawl.internal.online.window.Features;
import dev.pawl.internal.online.window.NoOptimum;
import dev.pawl.internal.online.window.WindowProblem;
import dev.pawl.internal.online.window.WindowRows;
import dev.pawl.internal.online.window.WindowSolver;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.certificate.SufficientStatistics;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.Words;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** The state of one stream: its window and its newest version. One refit runs at a time. */
final class Learner {
    private final Engine engine;

    private final Learning.Observer observer;
    private final Executor tuning;
    private final long memoryLimit;
    private final WindowRows window = new WindowRows();
    private StreamDefinition goal;
    private @Nullable Tuner tuner;
    private Conventions conventions = Conventions.NONE;
    private @Nullable Version newest;
    private final WindowSolver solver;
    private RunningError error;
    private final RecentError recent;
    private volatile @Nullable Running running;
    private volatile boolean cancelled;

    Learner(Engine engine, StreamDefinition goal, @Nullable Version resumed, Learning.Observer observer) {
        this.engine = engine;
        this.goal = goal;
        this.observer = observer;
        this.tuning =
                engine.system().dispatchers().lookup(DispatcherSelector.fromConfig("pawl.online.tuner-dispatcher"));
        this.memoryLimit = Learning.memoryLimit(engine.system().settings().config());
        this.tuner = tuner(goal, resumed);
        this.newest = resumed;
        this.solver = new WindowSolver(engine);
        if (resumed != null && resumed.model().converged()) {
            solver.remember(
                    resumed.model().linear(),
                    new Features(resumed.model().schema(), resumed.model().labels()));
        }
        this.recent = new RecentError(resumed == null ? RecentError.Figures.NONE : resumed.recent());

        this.error = resumed == null ? RunningError.NONE : resumed.error();
    }

    private static @Nullable Tuner tuner(StreamDefinition goal, @Nullable Version resumed) {
        Choice choice = resumed != null && resumed.revision() == goal.revision() ? resumed.choice() : null;
        return goal.tune() == null
                ? null
                : new Tuner(goal, goal.tune(), choice, resumed == null ? 0 : resumed.lastRow());
    }

    /** Scores the rows, takes them into the window and refits. A window that cannot be fitted is an update too. */
    CompletableFuture<Learning.Update> learn(List<Arrival> arrivals) {
        return CompletableFuture.runAsync(() -> absorb(arrivals), engine.compute())
                .thenComposeAsync(absorbed -> refit(), job -> (tuner == null ? engine.compute() : tuning).execute(job))
                .exceptionally(failure -> update(Failures.unwrap(failure)));
    }

    /** An update without a version. */
    private Learning.Update update(@Nullable Throwable problem) {
        return new Learning.Update(window.lastRow(), goal.revision(), null, problem, recent.figures(), false);
    }

    /** Ends the refit that is under way, and any later one at its first model. */
    void cancel() {
        cancelled = true;
        Optional.ofNullable(running).ifPresent(run -> run.cancel().run());
    }

    private void absorb(List<Arrival> arrivals) {
        for (Arrival arrival : arrivals) {
            if (arrival.goal() != null) {
                // What has left the window is gone from the store, and a wider window must not find it here.
                window.trim(goal, conventions.clock());
            }
            window.take(arrival);
            conventions = arrival.conventions();
            StreamDefinition next = Objects.requireNonNullElse(arrival.goal(), goal);
            // Deleting rows makes a revision too, which leaves the tuner's scores as good as they were.
            tuner = next.revised(0, 1).equals(goal.revised(0, 1)) ? tuner : tuner(next, null);
            goal = next;
        }
        window.trim(goal, conventions.clock());
        observer.absorbed(arrivals, window.bytes());
        if (newest != null) {
            score(arrivals, newest);
        }
        if (observer.leavesLimitToLearner() && window.bytes() > memoryLimit) {
            throw Learning.overLimit(memoryLimit);
        }
    }

    private void score(List<Arrival> arrivals, Version version) {
        Scorer scorer = new Scorer(version.model(), Encoder.Purpose.SCORE);
        for (Arrival arrival : arrivals) {
            int before = 0;
            for (NumberedChunk rows : arrival.chunks()) {
                // After a restart the window is replayed, and the newest version has seen most of it.
                if (rows.end() > version.lastRow()) {
                    Scorer.Scored scored = scorer.score(rows.chunk());
                    if (!arrival.served().isEmpty()) {
                        scored = ServedMargins.inPlaceOf(
                                scored,
                                version.model().labels(),
                                arrival.served().subList(before, before += rows.rows()));
                    }
                    error = error.plus(scored, version.model().function());
                    recent.add(scored, version.model().function());
                }
            }
        }
    }

    private CompletableFuture<Learning.Update> refit() {
        if (window.lastRow() == 0
                || (newest != null && newest.lastRow() >= window.lastRow() && newest.revision() == goal.revision())) {
            return CompletableFuture.completedFuture(update(null));
        } else if (window.isEmpty()) {
            throw new NoOptimum("the window has no rows left; a new version follows once others have come");
        } else if (Losses.of(goal.settings()).hasLabels()
                && conventions.labels().size() < 2) {
            throw new NoOptimum("all rows so far have the label " + Words.listed(conventions.labels())
                    + "; a model follows once the other label has come");
        }
        if (tuner == null) {
            return refit(new Aim(problem(Decay.of(goal.window())), null));
        }
        WindowProblem problem = problem(tuner.decay());
        Choice choice = tuner.choose(problem, engine.tuning(), this::checkpoint);
        return refit(new Aim(problem.decay().equals(tuner.decay()) ? problem : problem(tuner.decay()), choice));
    }

    private void checkpoint() {
        if (cancelled) {
            throw new CancellationException("the stream has ended");
        }
    }

    private WindowProblem problem(Decay decay) {
        WindowProblem problem = new WindowProblem(goal, decay, window, conventions, engine.tuning());
        if (observer.servesOnlySoundModels()) {
            problem.checkTargets();
        }
        return problem;
    }

    /** A window, with the penalty that the tuner chose for it, if there is a tuner. */
    private record Aim(WindowProblem problem, @Nullable Choice choice) {
        Settings penalised(Settings settings) {
            return choice == null
                    ? settings
                    : settings.toBuilder()
                            .l1(choice.tuned().l1())
                            .l2(choice.tuned().l2())
                            .build();
        }
    }

    private CompletableFuture<Learning.Update> refit(Aim choice) {
        WindowProblem problem = choice.problem();
        SufficientStatistics statistics = problem.statistics();
        LinearModel warm = goal.settings().standardErrors() ? null : solver.warm(problem.features());
        Solution quick = statistics == null
                ? null
                : new StatisticsSolver(statistics).solve(choice.penalised(problem.resolved()), warm);
        if (quick != null) {
            return CompletableFuture.completedFuture(publish(choice, quick));
        }
        Rows rows = problem.rows();
        // A start far out in the flat part of the logistic loss can be worse than none.
        return solve(choice, rows, new HeadStart(warm, statistics))
                .thenCompose(found -> warm != null
                                && (found.reason() == StopReason.STALLED || found.reason() == StopReason.MAX_PASSES)
                        ? solve(choice, rows, new HeadStart(null, statistics))
                        : CompletableFuture.completedFuture(found))
                .thenApplyAsync(found -> publish(choice, found), engine.compute());
    }

    private CompletableFuture<Solution> solve(Aim choice, Rows rows, HeadStart headStart) {
        WindowProblem problem = choice.problem();
        Running run = Fitting.solve(
                solver, rows, choice.penalised(problem.resolved()), problem.origin(), headStart, "the window");
        running = run;
        if (cancelled) {
            run.cancel().run();
        }
        return observer.refitting(nextVersion(), run.trace())
                .thenCombine(run.solution(), (traced, solution) -> solution)
                .toCompletableFuture();
    }

    private Learning.Update publish(Aim choice, Solution found) {
        WindowProblem problem = choice.problem();
        Solution solution = problem.features().gather(found);
        if (solution.reason() == StopReason.SEPARABLE && observer.servesOnlySoundModels()) {
            throw new NoOptimum(
                    "the window's labels are separable, so without a penalty there is no finite optimum; add one, such as "
                            + Setting.L2.as("1e-4"));
        }
        solver.remember(found.reason() == StopReason.CONVERGED ? found.linear() : null, problem.features());
        FittedModel model = problem.origin().model(solution, choice.penalised(problem.settings()), problem.notices());
        Version version = new Version(
                nextVersion(),
                window.firstRow(),
                window.lastRow(),
                model,
                error,
                recent.figures(),
                model.largest(solution.spreads(), Version.LARGEST),
                goal.revision(),
                choice.choice());
        FittedModel incumbent = observer.incumbent();
        boolean takesOver = incumbent != null
                && model.converged()
                && Handover.isDue(
                        incumbent, problem, choice.penalised(problem.resolved()), engine.tuning(), this::checkpoint);
        newest = version;
        return new Learning.Update(window.lastRow(), goal.revision(), version, null, version.recent(), takesOver);
    }

    private long nextVersion() {
        return newest == null ? 1 : newest.version() + 1;
    }
}
