package dev.pawl.internal.method.stochastic;

import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.api.StopReason;
import dev.pawl.internal.method.Algorithm;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.method.Shortcut;
import dev.pawl.internal.method.direct.NewtonFit;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.certificate.Snapshot;
import dev.pawl.internal.problem.loss.Losses;
import java.util.Locale;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * SVRG-SD and SAGA-SD as Pawl runs them by default. An epoch is asynchronous blocks of steps, then one pass where they
 * led, which is kept only if the objective fell; then the decrease actor searches the span of the recent snapshots, and
 * a second pass checks its proposal where that promises enough.
 */
public final class StochasticRun {
    /** A Newton step has paid if its epoch gains less than this share of the last one's gain, as exact ones do. */
    private static final double NEWTON_RATE = 0.5;

    private final Run run;
    private final Settings settings;
    private final Problem problem;
    private final @Nullable Supplier<Move> newton;
    private final @Nullable SampledNewton sampled;
    private final Epochs epochs;
    private final StepSchedule pace;
    private final StallDetector stall = new StallDetector();
    private @Nullable Subspace subspace;
    private double[] start;
    private @Nullable DiagonalSteps diagonal;
    private boolean onTrust;
    private boolean rolledBack;

    /** A run with those epochs, which hands over to any Newton steps that are given once progress stalls. */
    public StochasticRun(
            Run run, Columns columns, Solver solver, Algorithm algorithm, @Nullable Supplier<Move> newton) {
        this.run = run;
        this.settings = run.settings();
        Problem.Frame frame = algorithm == Algorithm.SWEEPS
                ? Problem.Frame.LEVELS
                : algorithm == Algorithm.LAZY_EPOCHS
                        ? Problem.Frame.WIDE
                        : columns.moments().hasBasis() && settings.l2() > 0
                                ? Problem.Frame.TERMS
                                : columns.isSparse() ? Problem.Frame.SPARSE : Problem.Frame.BALANCED;
        this.problem = Problem.of(columns, settings, frame);
        this.newton = newton;
        this.start = run.begin(solver, problem);
        boolean saga = solver == Solver.SAGA_SD;
        this.sampled = algorithm == Algorithm.AVERAGED_EPOCHS ? SampledNewton.of(run) : null;
        this.epochs = frame == Problem.Frame.LEVELS
                ? new SweepEpochs(run, saga)
                : new AveragedEpochs(run, start, saga, frame == Problem.Frame.WIDE, sampled);
        this.pace = new StepSchedule(settings, problem, frame);
        run.adoptStep(pace.step());
        Shortcut shortcut = run.headStart().diagonal();
        if (frame == Problem.Frame.LEVELS
                && DiagonalSteps.suit(problem, settings)
                && shortcut != null
                && shortcut.isDue()) {
            diagonal = new DiagonalSteps(problem, shortcut);
        }
    }

    public Move start() {
        return run.evaluateStart(start, epochs.needs(), () -> epochs.prepare(this::next));
    }

    private Move next() {
        StopReason reason = run.verdict(1.1);
        if (newton != null && (reason == StopReason.STALLED || (reason == null && stall.isSeen(run)))) {
            run.notice(String.format(
                    Locale.ROOT,
                    "auto changed to %s after %.0f passes: svrg-sd was making slow progress",
                    NewtonFit.name(Losses.of(settings)),
                    run.passes()));
            return newton.get();
        }
        if (reason == StopReason.CONVERGED && problem.penalty().isNone()) {
            // A small gradient proves little, so Newton's method looks at the answer where it can.
            if (newton != null
                    && problem.columns().width() * problem.classes()
                            <= run.tuning().gramColumns()
                    && run.passesLeft() > 10) {
                return newton.get();
            }
            run.noticeUnexamined();
        }
        return reason == null
                ? epoch()
                : new ZeroingStep(run, epochs.needs()).finish(reason, () -> {
                    start = run.best().point();
                    onTrust = false;
                    return epoch();
                });
    }

    /** Once such a step has gained less than a sweep would for the time, the sweeps take over. */
    private Move stepByDiagonal(DiagonalSteps steps, Snapshot anchor) {
        return new Move.Consult<>(
                () -> steps.propose(anchor),
                point -> run.evaluate(point, epochs.needs(), reached -> {
                    run.offer(reached);
                    diagonal = steps.paid(anchor.gap() / run.best().gap()) ? steps : null;
                    start = run.best().point();
                    run.record(1);
                    return next();
                }));
    }

    private Move epoch() {
        Snapshot anchor = run.best();
        if (diagonal != null) {
            return stepByDiagonal(diagonal, anchor);
        }
        SampledNewton due = sampled != null && sampled.isDue() ? sampled : null;
        pace.begin(due != null);
        if (due == null) {
            return takeSteps((reached, led) -> judge(anchor, reached, led));
        }
        return due.propose(point -> {
            start = point;
            onTrust = true;
            return takeSteps((reached, led) -> judgeWithNewtonStep(due, anchor, reached, led));
        });
    }

    private Move takeSteps(BiFunction<Snapshot, Epochs.Reached, Move> then) {
        long steps = Math.max(1, Math.min(pace.steps(), (long) ((run.passesLeft() - 1) * problem.rows())));
        return epochs.run(
                start,
                steps,
                pace,
                led -> run.evaluate(led.point(), epochs.needs(), reached -> then.apply(reached, led)));
    }

    /** Where the two together have raised the objective, a pass at the Newton step alone shows which is to blame. */
    private Move judgeWithNewtonStep(SampledNewton proposer, Snapshot anchor, Snapshot reached, Epochs.Reached led) {
        double fall = -reached.riseFrom(anchor, problem);
        if (fall >= -anchor.noise(problem) || run.passesLeft() < 1) {
            proposer.report(fall > 0 && !(pace.rateOf(fall) > NEWTON_RATE));
            return judge(anchor, reached, led);
        }
        return run.evaluate(start, epochs.needs(), trial -> {
            onTrust = !run.offer(trial);
            proposer.report(!onTrust);
            return judge(anchor, reached, led);
        });
    }

    private Move judge(Snapshot anchor, Snapshot reached, Epochs.Reached led) {
        double fall = -reached.riseFrom(anchor, problem);
        boolean taken = run.offer(reached);
        if (taken) {
            pace.advance(fall);
        } else if (!onTrust || rolledBack) {
            pace.retreat();
            if (settings.step().isPresent() && !(-fall <= anchor.noise(problem))) {
                run.notice(StepSchedule.TOO_LARGE);
            }
        }
        onTrust = false;
        rolledBack = !taken;
        Snapshot base = run.best();
        start = base.point();
        if (subspace == null && settings.subspace() && epochs.wantsSubspace(pace.rate())) {
            subspace = new Subspace(problem.penalty(), run.tuning().history(), anchor);
        }
        Subspace span = subspace;
        if (span == null || !(-fall < anchor.objective()) || run.verdict(1) != null) {
            start = taken && span == null ? led.last() : start;
            run.record(led.theta());
            return next();
        }
        return new Move.Consult<>(
                () -> span.search(anchor, reached, base), proposal -> tryOut(proposal, taken ? fall : 0, led.theta()));
    }

    /**
     * A proposal that promises more than the last epoch gained is checked by a pass of its own. A smaller one is taken
     * on trust as the start of the next epoch, and is rolled back with it unless the objective falls.
     */
    private Move tryOut(Subspace.Proposal proposal, double fall, double theta) {
        if (!(proposal.gain() > fall)) {
            onTrust = proposal.gain() > 0;
            start = onTrust ? proposal.point() : start;
            run.record(theta);
            return next();
        }
        return run.evaluate(proposal.point(), epochs.needs(), trial -> {
            run.offer(trial);
            start = run.best().point();
            run.record(theta);
            return next();
        });
    }
}
