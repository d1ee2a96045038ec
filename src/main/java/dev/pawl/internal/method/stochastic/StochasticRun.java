package dev.pawl.internal.method.stochastic;

import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.api.StopReason;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.method.SharedIterate;
import dev.pawl.internal.method.direct.NewtonRun;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.FeatureTerms;
import dev.pawl.internal.problem.GramFactor;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Theta;
import dev.pawl.internal.problem.certificate.Snapshot;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.shard.step.EpochPlan;
import java.util.Locale;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * SVRG-SD and SAGA-SD as Pawl runs them by default. An epoch is asynchronous blocks of steps, then one pass at their
 * mean, which is kept only if the objective fell; then the decrease actor searches the span of the recent snapshots,
 * and a second pass checks its proposal where that promises enough.
 */
public final class StochasticRun {
    private static final double SIGMA = 0.5;
    /** A block and its merge each go over all columns a few times, which its steps must outweigh. */
    private static final double WORK_PER_COLUMN = 32;

    private static final long FEWEST_BLOCKS = 4;

    /** The columns for each row, from which on rows count as very wide. */
    private static final long VERY_WIDE = 4;

    private final Run run;
    private final Settings settings;
    private final Problem problem;
    private final boolean saga;
    private final boolean lazy;
    private final boolean maySwitch;
    private final double[] origin;
    private final HessianTimesPoint rays;
    private final StepSchedule pace;
    private final SplittableRandom seeds;
    private final StallDetector stall = new StallDetector();
    private @Nullable GramFactor factor;
    private @Nullable Subspace subspace;
    private double[] start;
    private boolean onTrust;

    /** A run that, where it may switch, hands over to Newton steps once progress stalls. */
    public StochasticRun(Run run, Columns columns, Solver solver, boolean maySwitch) {
        this.run = run;
        this.settings = run.settings();
        this.lazy = columns.isSparse()
                && settings.l1() == 0
                && isVeryWide(settings, columns.moments().rows(), columns.width());
        Problem.Frame frame = columns.isSparse() ? Problem.Frame.SPARSE : Problem.Frame.BALANCED;
        this.problem = Problem.of(columns, settings, lazy ? Problem.Frame.WIDE : frame);
        this.saga = solver == Solver.SAGA_SD;
        this.maySwitch = maySwitch;
        this.origin = run.begin(solver, problem);
        this.start = origin;
        this.rays = new HessianTimesPoint(problem, origin, decreaseFraction() > 0);
        this.pace = new StepSchedule(settings, problem, lazy);
        this.seeds = new SplittableRandom(settings.seed());
    }

    /** Whether there are so many more columns than rows that going over them would be most of an epoch's work. */
    public static boolean isVeryWide(Settings settings, long rows, int width) {
        return width > VERY_WIDE * rows
                && FeatureTerms.arePlain(settings)
                && !Losses.of(settings).hasClasses();
    }

    public Move start() {
        return run.evaluateStart(origin, rays.needs(), () -> {
            rays.begin(run.best());
            subspace = settings.subspace()
                    ? new Subspace(problem.penalty(), run.tuning().history(), run.best())
                    : null;
            if (decreaseFraction() == 0 || run.verdict(3) != null) {
                return next();
            }
            return GramFactorBuilder.cheap(run).build(built -> {
                factor = built;
                return next();
            });
        });
    }

    private Move next() {
        StopReason reason = run.verdict(1.1);
        if (maySwitch && (reason == StopReason.STALLED || (reason == null && stall.isSeen(run)))) {
            run.notice(String.format(
                    Locale.ROOT,
                    "auto changed to %s after %.0f passes: svrg-sd was making slow progress",
                    NewtonRun.name(Losses.of(settings)),
                    run.passes()));
            return new NewtonRun(run, problem.columns()).start();
        }
        if (reason == StopReason.CONVERGED && problem.penalty().isNone()) {
            // A small gradient proves little, so Newton's method looks at the answer where it can.
            if (maySwitch
                    && problem.columns().width() * problem.classes()
                            <= run.tuning().gramColumns()
                    && run.passesLeft() > 10) {
                return new NewtonRun(run, problem.columns()).start();
            }
            run.noticeUnexamined();
        }
        return reason == null
                ? epoch()
                : new ZeroingStep(run, rays.needs()).finish(reason, () -> {
                    start = run.best().point();
                    onTrust = false;
                    return epoch();
                });
    }

    private Move epoch() {
        Snapshot anchor = run.best();
        long steps = Math.max(1, Math.min(pace.steps(), (long) ((run.passesLeft() - 1) * problem.rows())));
        EpochPlan plan = new EpochPlan(
                run.anchor(anchor),
                anchor.gradient(),
                anchor.curvature(),
                pace.step(),
                1 - settings.sigma().orElse(SIGMA),
                saga,
                lazy);
        SharedIterate.Shape shape = new SharedIterate.Shape(
                run.workers(),
                steps,
                blockSteps(steps),
                run.tuning().stalenessPerWorker() * run.workers(),
                decreaseFraction(),
                seeds.nextLong());
        // Around a snapshot without coefficients, θ would rest on the sampled factor alone.
        Theta theta = factor == null
                        || pace.hasRetreated()
                        || Vectors.isZero(plan.anchor().line().coefficients())
                ? null
                : rays.theta(factor, anchor);
        SharedIterate iterate = new SharedIterate(plan, shape, start, theta, problem.penalty());
        return new Move.Steps(iterate, () -> {
            run.countPasses((double) iterate.rowsRead() / problem.rows());
            return run.evaluate(iterate.mean(), rays.needs(), reached -> judge(anchor, reached, iterate));
        });
    }

    /** Blocks are short, so that workers see each other's progress, but long enough to be worth their messages. */
    private int blockSteps(long steps) {
        Columns columns = problem.columns();
        double stepWork = 64 + (columns.isSparse() ? 8 * columns.storedPerRow() * problem.classes() : problem.size());
        double worthwhile = Math.max(run.tuning().blockWork(), WORK_PER_COLUMN * problem.size()) / stepWork;
        long blocks = Math.max(
                        lazy && decreaseFraction() == 0 ? 1 : FEWEST_BLOCKS,
                        Math.round(steps / worthwhile / run.workers()))
                * run.workers();
        return (int) ((steps + blocks - 1) / blocks);
    }

    private Move judge(Snapshot anchor, Snapshot reached, SharedIterate iterate) {
        double fall = -reached.riseFrom(anchor, problem);
        boolean taken = run.offer(reached);
        if (taken) {
            pace.advance(fall);
        } else if (!onTrust) {
            pace.retreat();
            if (settings.step().isPresent() && !(-fall <= anchor.noise(problem))) {
                run.notice(StepSchedule.TOO_LARGE);
            }
        }
        onTrust = false;
        Snapshot base = run.best();
        start = base.point();
        Subspace span = subspace;
        if (span == null || !(-fall < anchor.objective()) || run.verdict(1) != null) {
            start = taken && span == null ? iterate.last() : start;
            run.record(iterate.meanTheta());
            return next();
        }
        return new Move.Consult<>(
                () -> span.search(anchor, reached, base),
                proposal -> tryOut(proposal, taken ? fall : 0, iterate.meanTheta()));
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
        return run.evaluate(proposal.point(), rays.needs(), trial -> {
            run.offer(trial);
            start = run.best().point();
            run.record(theta);
            return next();
        });
    }

    /** θ scales the start of a later block, and a lazy epoch has just one. The subspace step does its work there. */
    private double decreaseFraction() {
        return lazy && settings.decreaseFraction().isEmpty() ? 0 : StepSchedule.decreaseFraction(settings);
    }
}
