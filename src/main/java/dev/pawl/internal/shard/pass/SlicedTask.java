package dev.pawl.internal.shard.pass;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;

/**
 * A task that takes one slice after another, so that several can share a pass.
 *
 * @param <R> the result
 */
public interface SlicedTask<R> extends Task<R> {
    /**
     * Its sums so far.
     *
     * @param <R> the result
     */
    interface Sum<R> {
        /** Adds the shard's slice of that number, which may come with other weights. */
        void add(int number, Slice slice);

        R finish();
    }

    /** Sums of no rows. Only a task that is alone may use the shard's tables, which have room for one model. */
    Sum<R> begin(Shard shard, boolean alone);

    /** 1 for all rows, and k for a sample of every k-th slice. */
    default int every() {
        return 1;
    }

    @Override
    default R run(Shard shard) {
        Sum<R> sum = begin(shard, true);
        for (int s = 0; s < shard.slices().size(); s += every()) {
            sum.add(s, shard.slices().get(s));
        }
        return sum.finish();
    }

    @Override
    default double passes() {
        return 1.0 / every();
    }
}
