package dev.pawl.internal.method;

import dev.pawl.api.StopReason;
import dev.pawl.internal.shard.Jobs;
import dev.pawl.internal.shard.Task;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.function.Supplier;

/** What a method needs next, and how it goes on from there. The coordinator carries moves out, one at a time. */
public sealed interface Move {
    /** Shares that many jobs out among the workers of this process. */
    static Move share(int count, IntConsumer job, Supplier<Move> then) {
        return new Gather<>(new Jobs(count, job), failure -> {
            if (failure.isPresent()) {
                throw failure.get();
            }
            return then.get();
        });
    }

    /** Runs a task on every worker and merges the results. */
    record Gather<R>(Task<R> task, Function<R, Move> then) implements Move {}

    /** Runs an epoch of asynchronous blocks on the shared iterate. */
    record Steps(SharedIterate iterate, Supplier<Move> then) implements Move {}

    /** Has the decrease actor do a job. The job may touch immutable values, and state that only such jobs touch. */
    record Consult<R>(Supplier<R> job, Function<R, Move> then) implements Move {}

    /** Ends the run. */
    record Finish(StopReason reason) implements Move {}
}
