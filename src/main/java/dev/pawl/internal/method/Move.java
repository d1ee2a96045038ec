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

    /** The same moves, but where they would finish, those that follow from the reason. */
    default Move andThen(Function<StopReason, Move> after) {
        if (this instanceof Gather<?> gather) {
            return chained(gather, after);
        } else if (this instanceof Consult<?> consult) {
            return chained(consult, after);
        } else if (this instanceof Steps steps) {
            return new Steps(steps.iterate(), () -> steps.then().get().andThen(after));
        }
        return after.apply(((Finish) this).reason());
    }

    private static <R> Move chained(Gather<R> move, Function<StopReason, Move> after) {
        return new Gather<>(move.task(), result -> move.then().apply(result).andThen(after));
    }

    private static <R> Move chained(Consult<R> move, Function<StopReason, Move> after) {
        return new Consult<>(move.job(), result -> move.then().apply(result).andThen(after));
    }

    /** Runs a task on every worker and merges the results. */
    record Gather<R>(Task<R> task, Function<R, Move> then) implements Move {}

    /** Runs an epoch of asynchronous blocks on the shared iterate. */
    record Steps(Iterate iterate, Supplier<Move> then) implements Move {}

    /** Has the decrease actor do a job. The job may touch immutable values, and state that only such jobs touch. */
    record Consult<R>(Supplier<R> job, Function<R, Move> then) implements Move {}

    /** Ends the run. */
    record Finish(StopReason reason) implements Move {}
}
