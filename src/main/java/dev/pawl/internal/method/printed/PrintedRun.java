package dev.pawl.internal.method.printed;

import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.api.StopReason;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.method.stochastic.GramFactorBuilder;
import dev.pawl.internal.method.stochastic.HessianTimesPoint;
import dev.pawl.internal.method.stochastic.StepSchedule;
import dev.pawl.internal.method.stochastic.ZeroingStep;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.GramFactor;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Theta;
import dev.pawl.internal.problem.certificate.Snapshot;
import dev.pawl.internal.shard.printed.MeasureSmoothness;
import dev.pawl.internal.shard.printed.MethodParts;
import dev.pawl.internal.shard.printed.PrintedEpoch;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The outer loop of the papers' sequential methods. They go on from their own snapshots whatever the objective does,
 * and the run keeps the best of those. One that blows up has diverged; without {@code --paper} it starts again from the
 * best snapshot with half the step.
 */
public final class PrintedRun {
    /** An objective this many times the first one is taken for divergence. */
    private static final double BLOWN_UP = 100;

    /** Catalyst's momentum piles up the errors of its inner epochs. After this many without a gain, it starts anew. */
    private static final int CATALYST_PATIENCE = 3;

    private final Run run;
    private final Settings settings;
    private final Problem problem;
    private final MethodParts recipe;
    private final double[] origin;
    private final HessianTimesPoint rays;
    private final int steps;
    private final int decreases;
    private final SplittableRandom seeds;
    private @Nullable GramFactor factor;
    private @Nullable Catalyst catalyst;
    private double[][] carried;
    private double[] snapshotSum;
    private double smoothness;
    private double step;
    private double firstObjective;
    private int index;
    private int fruitless;

    public PrintedRun(Run run, Columns columns) {
        this.run = run;
        this.settings = run.settings();
        this.problem = Problem.of(columns, settings, Problem.Frame.PLAIN);
        this.recipe = PrintedMethods.of(settings);
        this.origin = run.begin(settings.solver(), problem);
        this.steps = (int) Math.max(
                1, Math.round(Math.min(Integer.MAX_VALUE, PrintedMethods.epochLength(settings) * problem.rows())));
        this.decreases = recipe.momentum() == MethodParts.Momentum.DECREASE
                ? (int) (steps * StepSchedule.decreaseFraction(settings))
                : 0;
        this.rays = new HessianTimesPoint(problem, origin, decreases > 0);
        this.seeds = new SplittableRandom(settings.seed());
        this.step = PrintedMethods.step(settings);
        this.carried = new double[][] {origin};
        this.snapshotSum = new double[origin.length];
    }

    public Move start() {
        return run.evaluateStart(
                origin,
                rays.needs(),
                () -> run.gather(new MeasureSmoothness(), measured -> {
                    smoothness = measured;
                    firstObjective = run.best().objective();
                    rays.begin(run.best());
                    return decreases == 0
                            ? beginAtBest()
                            : GramFactorBuilder.full(run).build(built -> {
                                factor = built;
                                return beginAtBest();
                            });
                }));
    }

    private Move beginAtBest() {
        double[] point = run.best().point();
        index = 0;
        fruitless = 0;
        carried = new double[][] {point};
        snapshotSum = new double[point.length];
        catalyst =
                settings.solver() == Solver.CATALYST ? new Catalyst(problem, smoothness, settings.l2(), point) : null;
        return next(run.best());
    }

    private Move next(Snapshot snapshot) {
        boolean needsExtraPass = catalyst != null || recipe.restart() == MethodParts.Restart.UNWOUND;
        StopReason reason = run.verdict((double) steps / problem.rows() + (needsExtraPass ? 2 : 1));
        if (reason == null) {
            return chooseAnchor(snapshot);
        }
        if (reason == StopReason.CONVERGED && problem.penalty().isNone()) {
            run.noticeUnexamined();
        }
        Supplier<Move> finish = () -> new ZeroingStep(run, rays.needs()).finish(reason, () -> chooseAnchor(snapshot));
        if (reason == StopReason.CONVERGED || recipe.restart() != MethodParts.Restart.UNWOUND || index < 2) {
            return finish.get();
        }
        // The output rule of Algorithm 1 without strong convexity: the mean of all snapshots, where that is better.
        return run.evaluate(Vectors.times(1.0 / index, snapshotSum), rays.needs(), mean -> {
            run.offer(mean);
            run.record(1);
            return finish.get();
        });
    }

    private Move chooseAnchor(Snapshot snapshot) {
        Catalyst outer = catalyst;
        double[] other = outer == null ? null : outer.extrapolatedStart();
        if (outer == null || other == null) {
            return epoch(snapshot);
        }
        return run.evaluate(
                other,
                rays.needs(),
                rival -> epoch(outer.innerObjective(rival) < outer.innerObjective(snapshot) ? rival : snapshot));
    }

    private Move epoch(Snapshot anchor) {
        PrintedEpoch.Numbers numbers = new PrintedEpoch.Numbers(
                index++, steps, step, PrintedMethods.sigma(settings), decreases, seeds.nextLong());
        Theta theta = factor == null ? null : rays.theta(factor, anchor);
        PrintedEpoch task = catalyst == null
                ? new PrintedEpoch(
                        recipe, numbers, run.anchor(anchor), anchor.gradient(), carried, problem.penalty(), theta)
                : new PrintedEpoch(
                        recipe,
                        numbers,
                        run.anchor(anchor),
                        catalyst.innerGradient(anchor),
                        new double[][] {anchor.point()},
                        catalyst.innerPenalty(),
                        null);
        return run.gather(task, outcome -> {
            run.countPasses((double) outcome.rowsRead() / problem.rows());
            carried = outcome.carried();
            Vectors.add(1, outcome.snapshot(), snapshotSum);
            if (catalyst != null) {
                catalyst.advance(outcome.snapshot());
            }
            return run.evaluate(outcome.snapshot(), rays.needs(), reached -> judge(reached, outcome.meanTheta()));
        });
    }

    private Move judge(Snapshot reached, double theta) {
        boolean taken = run.offer(reached);
        run.record(Double.isFinite(theta) ? theta : 1);
        fruitless = taken ? 0 : fruitless + 1;
        if (catalyst != null && !settings.paper() && fruitless >= CATALYST_PATIENCE) {
            return beginAtBest();
        }
        if (reached.objective() <= BLOWN_UP * firstObjective) {
            return next(reached);
        }
        if (settings.paper()) {
            return new Move.Finish(StopReason.DIVERGED);
        }
        run.notice(StepSchedule.TOO_LARGE);
        step = StepSchedule.shrunk(step);
        return beginAtBest();
    }
}
