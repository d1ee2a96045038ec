package dev.pawl.internal.shard.step;

import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;
import org.jspecify.annotations.Nullable;

/**
 * A block of variance-reduced steps on one shard.
 *
 * @param plan with a worker's first block of an epoch, and its first after a failure
 * @param start the shared iterate
 * @param tableMean for SAGA, the mean gradient over all workers' tables
 */
public record RunSteps(@Nullable EpochPlan plan, double[] start, double @Nullable [] tableMean, int steps, long seed)
        implements Task<RunSteps.Outcome> {
    /**
     * Where the block went.
     *
     * @param end the last iterate
     * @param mean the mean iterate
     * @param tableChange for SAGA, what the block added to the mean gradient
     * @param residual ζ·‖p‖² of the paper's equation 5, for the block's last row
     * @param share the shard's share of all weight
     */
    public record Outcome(
            double[] end,
            double[] mean,
            double @Nullable [] tableChange,
            double residual,
            double share,
            long rowsRead) {}

    @Override
    public Outcome run(Shard shard) {
        Stepper stepper = shard.keep(Stepper.class, () -> {
            if (plan != null && plan.lazy()) {
                return new LazyStepper(shard);
            }
            return shard.problem().columns().isSparse() ? new SparseStepper(shard) : new DenseStepper(shard);
        });
        if (plan != null) {
            stepper.begin(plan);
        }
        return stepper.run(this);
    }

    @Override
    public Outcome merge(Outcome first, Outcome second) {
        throw new UnsupportedOperationException("blocks are merged into the shared iterate, one at a time");
    }
}
