package dev.pawl.internal.shard.printed;

import dev.pawl.internal.problem.Penalty;
import dev.pawl.internal.problem.Theta;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;
import org.jspecify.annotations.Nullable;

/**
 * One epoch of a sequential method, exactly as its paper prints it: uniform rows, and every coordinate in every step.
 *
 * @param gradient of the mean loss at the anchor
 * @param carried the vectors that the last epoch handed on; the first is where this one starts
 * @param penalty the problem's, or with Catalyst's κ added to l2
 * @param theta for {@link MethodParts.Momentum#DECREASE}; computed here, because each step needs its θ before the next
 */
public record PrintedEpoch(
        MethodParts recipe,
        Numbers numbers,
        Anchor anchor,
        double[] gradient,
        double[][] carried,
        Penalty penalty,
        @Nullable Theta theta)
        implements Task<PrintedEpoch.Outcome> {
    /**
     * The scalars of an epoch.
     *
     * @param index counts from 0; at 0, SAGA fills its table
     * @param step in units of 1/L
     * @param decreases m₁, the steps that compute θ
     * @param seed row k is the k-th {@code nextInt(n)} of a {@link SplittableRandom} with this seed
     */
    public record Numbers(int index, int steps, double step, double sigma, int decreases, long seed) {}

    /** The next snapshot, what the next epoch needs, and the mean of the θ that were computed. */
    public record Outcome(double[] snapshot, double[][] carried, double meanTheta, long rowsRead) {}

    @Override
    public Outcome run(Shard shard) {
        Estimator estimator = shard.keep(Estimator.class, () -> new Estimator(shard));
        estimator.begin(this);
        shard.countRead(numbers.steps());
        return recipe.momentum() == MethodParts.Momentum.KATYUSHA
                ? new KatyushaLoop(this, estimator).run(shard)
                : new PrintedLoop(this, estimator).run(shard);
    }

    @Override
    public Outcome merge(Outcome first, Outcome second) {
        throw new UnsupportedOperationException("a sequential method has one worker");
    }

    /** The outcome counts the rows that were read. */
    @Override
    public double passes() {
        return 0;
    }
}
