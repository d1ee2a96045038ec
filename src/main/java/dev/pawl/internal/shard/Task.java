package dev.pawl.internal.shard;

/**
 * Work that runs on every shard and whose results add up. A task is a record of plain values, so it can cross a
 * network. Its arrays are never written, and its result belongs to whoever receives it. Running it again after a
 * failure is harmless.
 *
 * @param <R> the result
 */
public interface Task<R> {
    /** Does the work on one shard. */
    R run(Shard shard);

    /** The result for two sets of shards. It may use up both arguments. */
    R merge(R first, R second);

    /** How much of a pass over the data the task is. */
    default double passes() {
        return 1;
    }
}
