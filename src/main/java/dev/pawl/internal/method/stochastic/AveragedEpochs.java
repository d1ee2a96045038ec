package dev.pawl.internal.method.stochastic;

import dev.pawl.api.Settings;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.method.SharedIterate;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Theta;
import dev.pawl.internal.problem.certificate.Snapshot;
import dev.pawl.internal.shard.step.EpochPlan;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Epochs as the paper has them: one step for all columns, momentum and θ, and a mean iterate as the next snapshot. */
final class AveragedEpochs implements Epochs {
    private static final double SIGMA = 0.5;

    /** A block and its merge each go over all columns a few times, which its steps must outweigh. */
    private static final double WORK_PER_COLUMN = 32;

    private static final long FEWEST_BLOCKS = 4;

    private final Run run;
    private final Settings settings;
    private final Problem problem;
    private final boolean saga;
    private final boolean lazy;
    private final HessianTimesPoint rays;
    private final SplittableRandom seeds;
    private @Nullable Function<Snapshot, Theta> thetas;

    /** Epochs whose θ rests on any samples that the run takes, and otherwise on a factor of its own. */
    AveragedEpochs(Run run, double[] origin, boolean saga, boolean lazy, @Nullable SampledNewton sampled) {
        this.run = run;
        this.settings = run.settings();
        this.problem = run.problem();
        this.saga = saga;
        this.lazy = lazy;
        this.rays = new HessianTimesPoint(problem, origin, decreaseFraction() > 0 && sampled == null);
        this.thetas = sampled == null || decreaseFraction() == 0 ? null : sampled::theta;
        this.seeds = new SplittableRandom(settings.seed());
    }

    @Override
    public Run.Needs needs() {
        return rays.needs();
    }

    @Override
    public Move prepare(Supplier<Move> then) {
        rays.begin(run.best());
        if (decreaseFraction() == 0 || thetas != null || run.verdict(3) != null) {
            return then.get();
        }
        return GramFactorBuilder.cheap(run).build(factor -> {
            thetas = anchor -> rays.theta(factor, anchor);
            return then.get();
        });
    }

    @Override
    public Move run(double[] start, long steps, StepSchedule pace, Function<Reached, Move> then) {
        Snapshot anchor = run.best();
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
        Theta theta = thetas == null
                        || pace.hasRetreated()
                        || Vectors.isZero(plan.anchor().linear().coefficients())
                ? null
                : thetas.apply(anchor);
        SharedIterate iterate = new SharedIterate(plan, shape, start, theta, problem.penalty());
        return run.steps(iterate, () -> then.apply(new Reached(iterate.mean(), iterate.last(), iterate.meanTheta())));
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

    @Override
    public boolean wantsSubspace(double rate) {
        return true;
    }

    /** θ scales the start of a later block, and a lazy epoch has just one. The subspace step does its work there. */
    private double decreaseFraction() {
        return lazy && settings.decreaseFraction().isEmpty() ? 0 : StepSchedule.decreaseFraction(settings);
    }
}
