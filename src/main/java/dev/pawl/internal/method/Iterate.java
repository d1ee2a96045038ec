package dev.pawl.internal.method;

import dev.pawl.internal.shard.Task;
import org.jspecify.annotations.Nullable;

/** What the workers share during one asynchronous epoch. It gives out blocks of steps, and merges their results. */
public interface Iterate {
    /** The next block for an idle worker; null once it has had all of this epoch's. */
    @Nullable
    Task<?> nextBlock(int worker);

    /** Merges the result of a worker's block. */
    void merge(int worker, Object result);

    /** Takes back the block of a worker that failed, and that has forgotten the plan. */
    void revoke(int worker);

    /** Whether every block has been given out and has come back. */
    boolean isDone();

    /** The rows that the blocks have read. */
    long rowsRead();

    /** A request for θ, where the schedule calls for one and none is under way. */
    default SharedIterate.@Nullable ThetaQuery dueTheta() {
        return null;
    }

    /** Whether a request for θ is under way. */
    default boolean awaitsTheta() {
        return false;
    }

    /** Has the next block start from the iterate scaled by θ, and says so; or drops a θ that is too stale. */
    default boolean applyTheta(SharedIterate.ThetaQuery query, double value) {
        return false;
    }
}
