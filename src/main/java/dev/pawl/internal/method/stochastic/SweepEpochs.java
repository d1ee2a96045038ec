package dev.pawl.internal.method.stochastic;

import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.certificate.Snapshot;
import dev.pawl.internal.shard.sweep.ProxTerms;
import dev.pawl.internal.shard.sweep.SweepPlan;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Epochs on rows of levels. Every worker sweeps its rows with a step for each column, and the decrease actor then takes
 * the {@link LevelShift}.
 */
public final class SweepEpochs implements Epochs {
    /** A block touches at least this many numbers for each column, or its exchange would cost more than it gains. */
    private static final double WORK_PER_COLUMN = 16;

    private static final int MOST_BLOCKS = 8;

    /** Where an epoch gains less than this share of the last one's gain, there is no slow direction to search. */
    public static final double FAST = 0.1;

    private final Run run;
    private final Problem problem;
    private final boolean saga;
    private final SplittableRandom seeds;

    SweepEpochs(Run run, boolean saga) {
        this.run = run;
        this.problem = run.problem();
        this.saga = saga;
        this.seeds = new SplittableRandom(run.settings().seed());
    }

    @Override
    public Run.Needs needs() {
        return Run.Needs.MARGINS;
    }

    @Override
    public Move prepare(Supplier<Move> then) {
        return then.get();
    }

    @Override
    public Move run(double[] start, long steps, StepSchedule pace, Function<Reached, Move> then) {
        Snapshot anchor = run.best();
        SweepPlan plan = new SweepPlan(
                run.anchor(anchor),
                new SweepPlan.Layout(problem.scaling()),
                new ProxTerms[] {ProxTerms.of(problem, problem.columns(), anchor, start)},
                new double[0][],
                pace.step(),
                (double) steps / (double) problem.rows(),
                saga);
        double work = (double) steps * problem.columns().storedPerRow() / run.workers();
        double worthwhile = Math.max(
                run.tuning().blockWork(), WORK_PER_COLUMN * problem.columns().width());
        int blocks = (int) Math.max(1, Math.min(run.workers() == 1 ? 1 : MOST_BLOCKS, work / worthwhile));
        SweepIterate iterate = new SweepIterate(plan, run.workers(), blocks, seeds.nextLong());
        boolean shifts = run.settings().decreaseFraction().isEmpty();
        return run.steps(
                iterate,
                () -> new Move.Consult<>(
                        () -> {
                            double[] point = iterate.reached(
                                    anchor.point(), problem.penalty().box());
                            return shifts ? new LevelShift(problem, anchor).settle(point, problem.penalty()) : point;
                        },
                        point -> then.apply(new Reached(point, point, 1))));
    }

    @Override
    public boolean wantsSubspace(double rate) {
        return rate > FAST;
    }
}
