package dev.pawl.internal.shard.sweep;

import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A block of a sweep on one shard. It is given what others have changed, and answers with what it has touched.
 *
 * @param plan with a worker's first block of an epoch, and its first after a failure
 * @param number the block's place among the worker's, from 0
 */
public record RunSweep(@Nullable SweepPlan plan, Changes others, int number, int blocks, long seed)
        implements Task<Changes> {

    /** A whole sweep as one block, whose results can be gathered. */
    public static RunSweep whole(SweepPlan plan, long seed) {
        return new RunSweep(plan, Changes.NONE, 0, 1, seed);
    }

    @Override
    public Changes run(Shard shard) {
        if (shard.rows() == 0) {
            return Changes.NONE;
        }
        Sweeper sweeper = shard.keep(Sweeper.class, () -> new Sweeper(shard, Objects.requireNonNull(plan)));
        if (plan != null) {
            sweeper.begin(plan, seed);
        }
        return sweeper.run(this);
    }

    @Override
    public Changes merge(Changes first, Changes second) {
        return first.with(second, Objects.requireNonNull(plan).margins());
    }
}
