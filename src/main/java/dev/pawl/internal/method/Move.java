package dev.pawl.internal.method;

import dev.pawl.api.StopReason;
import dev.pawl.internal.shard.Gatherer;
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
        } else if (this instanceof Wait wait) {
            return new Wait(() -> wait.then().get().andThen(after));
        } else if (this instanceof Steps steps) {
            return new Steps(steps.iterate(), () -> steps.then().get().andThen(after));
        }
        return after.apply(((Finish) this).reason());
    }

    /** Does the jobs that come first on the calling thread, and gives the first move that is none. */
    default Move afterJobs() {
        Move move = this;
        while (move instanceof Consult<?> consult) {
            move = consult.run();
        }
        return move;
    }

    /** Carries out jobs and tasks on the calling thread, and says why they ended. */
    default StopReason runOn(Gatherer rows) {
        Move move = afterJobs();
        while (move instanceof Gather<?> gather) {
            move = gather.run(rows).afterJobs();
        }
        return ((Finish) move).reason();
    }

    private static <R> Move chained(Gather<R> move, Function<StopReason, Move> after) {
        return new Gather<>(move.task(), result -> move.then().apply(result).andThen(after));
    }

    private static <R> Move chained(Consult<R> move, Function<StopReason, Move> after) {
        return new Consult<>(move.job(), result -> move.then().apply(result).andThen(after));
    }

    /** Runs a task on every worker and merges the results. */
    record Gather<R>(Task<R> task, Function<R, Move> then) implements Move {
        Move run(Gatherer rows) {
            return then.apply(rows.gather(task));
        }
    }

    /** Runs an epoch of asynchronous blocks on the shared iterate. */
    record Steps(Iterate iterate, Supplier<Move> then) implements Move {}

    /** Has the decrease actor do a job. The job may touch immutable values, and state that only such jobs touch. */
    record Consult<R>(Supplier<R> job, Function<R, Move> then) implements Move {
        Move run() {
            return then.apply(job.get());
        }
    }

    /**
     * Has a fold wait for a pass that it shares with others. Their lockstep takes this move, and no coordinator sees
     * it.
     */
    record Wait(Supplier<Move> then) implements Move {}

    /** Ends the run. */
    record Finish(StopReason reason) implements Move {}
}
