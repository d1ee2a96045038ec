package dev.pawl.internal.method;

import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.Penalty;
import dev.pawl.internal.problem.Theta;
import dev.pawl.internal.shard.step.EpochPlan;
import dev.pawl.internal.shard.step.RunSteps;
import java.util.Arrays;
import java.util.Objects;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * The iterate of one asynchronous epoch. Workers take blocks of steps from it and their changes are merged as they
 * arrive, so none waits for another and a slow one just does fewer. The coordinator owns it. The vector is replaced and
 * never written, so blocks and θ requests share it without a copy.
 */
public final class SharedIterate implements Iterate {
    /**
     * The mean of the workers' changes is always stable, and their sum is not. With changes that are one round late,
     * the limit lies between 1.57 and 2 times the mean, by the number of workers.
     */
    private static final double BOOST = 1.3;
    /** Later blocks are nearer the optimum, so a block counts in the snapshot by this power of its place. */
    private static final int RAMP = 4;

    private final EpochPlan plan;
    private final Shape shape;
    private final @Nullable Theta theta;
    private final Penalty penalty;
    private final SplittableRandom seeds;
    private final @Nullable Lease[] leases;
    private final boolean[] briefed;
    private final double[] sum;
    private double[] x;
    private double[] lastEnd;
    private double @Nullable [] tableMean;
    private @Nullable Scaling scaling;
    private int version;
    private long issued;
    private long merged;
    private long rowsRead;
    private double sumWeight;
    private double stiffness;
    private double thetaCredit;
    private boolean thetaAsked;
    private double thetaSum;
    private int thetas;

    /**
     * The sizes of an epoch.
     *
     * @param maxStaleness the merges after which a block or a θ is too stale
     * @param decreaseFraction m₁/m
     */
    public record Shape(
            int workers, long steps, int blockSteps, int maxStaleness, double decreaseFraction, long seed) {}

    /** A request for θ at the iterate of some version. */
    public record ThetaQuery(Theta theta, double[] x, double stiffness, Penalty penalty, int version) {
        /** The work of the decrease actor. */
        public double answer() {
            return theta.at(x, stiffness, penalty);
        }
    }

    private record Scaling(double[] of, double theta) {}

    private record Lease(double[] start, int version, int steps) {}

    /** An epoch that begins at that point. */
    public SharedIterate(EpochPlan plan, Shape shape, double[] start, @Nullable Theta theta, Penalty penalty) {
        this.plan = plan;
        this.shape = shape;
        this.theta = theta;
        this.penalty = penalty;
        this.seeds = new SplittableRandom(shape.seed());
        this.leases = new Lease[shape.workers()];
        this.briefed = new boolean[shape.workers()];
        this.sum = new double[start.length];
        this.x = start;
        this.lastEnd = start;
        this.tableMean = plan.saga() ? plan.gradient() : null;
    }

    @Override
    public @Nullable RunSteps nextBlock(int worker) {
        if (issued >= shape.steps()) {
            return null;
        }
        int steps = (int) Math.min(shape.blockSteps(), shape.steps() - issued);
        issued += steps;
        leases[worker] = new Lease(x, version, steps);
        // θ moves the start of one block, and reaches the shared iterate through that block's change. Added to the
        // iterate itself, it would repeat a correction that the blocks under way are making, and overshoot.
        double[] start = scaling == null ? x : Vectors.plus(x, scaling.theta() - 1, scaling.of());
        scaling = null;
        RunSteps block = new RunSteps(briefed[worker] ? null : plan, start, tableMean, steps, seeds.nextLong());
        briefed[worker] = true;
        return block;
    }

    @Override
    public void revoke(int worker) {
        issued -= release(worker).steps();
        briefed[worker] = false;
    }

    /** Merges a worker's block. One that is too stale counts only in the coordinates that nobody has moved since. */
    @Override
    public void merge(int worker, Object result) {
        RunSteps.Outcome outcome = (RunSteps.Outcome) result;
        Lease lease = release(worker);
        boolean fresh = version - lease.version() <= shape.maxStaleness();
        version++;
        merged += lease.steps();
        rowsRead += outcome.rowsRead();
        double weight = Math.min(1, BOOST * outcome.share());
        double[] end = outcome.end();
        double[] moved = fresh ? end : unlessMoved(lease.start(), end);
        x = shape.workers() == 1 ? end : shifted(weight, lease.start(), moved);
        double[] change = outcome.tableChange();
        if (tableMean != null && change != null) {
            tableMean = Vectors.plus(tableMean, 1, change);
        }
        double importance = lease.steps() * outcome.share() * Math.pow((double) merged / shape.steps(), RAMP);
        Vectors.add(importance, fresh ? outcome.mean() : x, sum);
        sumWeight += importance;
        if (fresh) {
            lastEnd = end;
            stiffness = outcome.residual();
        }
        thetaCredit += lease.steps() * shape.decreaseFraction();
    }

    /** The end of a block, but its start in the coordinates that others have moved since. */
    private double[] unlessMoved(double[] start, double[] end) {
        double[] kept = new double[end.length];
        Arrays.setAll(kept, j -> x[j] == start[j] ? end[j] : start[j]);
        return kept;
    }

    private double[] shifted(double weight, double[] from, double[] to) {
        double[] next = new double[x.length];
        for (int j = 0; j < next.length; j++) {
            next[j] = x[j] + weight * (to[j] - from[j]);
        }
        return next;
    }

    @Override
    public boolean isDone() {
        return merged >= shape.steps();
    }

    @Override
    public @Nullable ThetaQuery dueTheta() {
        if (theta == null || thetaAsked || thetaCredit < 1 || issued >= shape.steps()) {
            return null;
        }
        thetaCredit = 0;
        thetaAsked = true;
        return new ThetaQuery(theta, x, stiffness, penalty, version);
    }

    @Override
    public boolean awaitsTheta() {
        return thetaAsked;
    }

    @Override
    public boolean applyTheta(ThetaQuery query, double value) {
        thetaAsked = false;
        if (version - query.version() > shape.maxStaleness()) {
            return false;
        }
        scaling = new Scaling(query.x(), value);
        thetaSum += value;
        thetas++;
        return true;
    }

    private Lease release(int worker) {
        Lease lease = Objects.requireNonNull(leases[worker], "the worker has no block");
        leases[worker] = null;
        return lease;
    }

    /** The last iterate. */
    public double[] last() {
        return x;
    }

    /**
     * The next snapshot: the mean iterate, with the zeros and bounds on which the last block and the gradient agree.
     */
    public double[] mean() {
        double[] mean = sumWeight > 0 ? Vectors.times(1 / sumWeight, sum) : x.clone();
        for (int j = 0; penalty.hasL1() && j < mean.length; j++) {
            if (lastEnd[j] == 0 && Math.abs(plan.gradient()[j]) < penalty.l1()[j]) {
                mean[j] = 0;
            }
        }
        for (int j = 0; penalty.box().binds() && j < mean.length; j++) {
            double end = penalty.box().clamp(j, lastEnd[j]);
            mean[j] = penalty.isHeld(j, end, plan.gradient()[j]) ? end : mean[j];
        }
        return mean;
    }

    public double meanTheta() {
        return thetas == 0 ? 1 : thetaSum / thetas;
    }

    @Override
    public long rowsRead() {
        return rowsRead;
    }
}
