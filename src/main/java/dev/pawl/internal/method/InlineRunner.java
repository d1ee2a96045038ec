package dev.pawl.internal.method;

import dev.pawl.api.StopReason;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Carries out a method's moves on the calling thread. Several shards take their blocks of steps in turn. */
public final class InlineRunner {
    private final List<Shard> shards;
    private volatile boolean cancelled;

    /** A runner on those shards, which nobody else may touch. */
    public InlineRunner(List<Shard> shards) {
        this.shards = shards;
    }

    /** Ends the run with the best model so far, as soon as there is one. Any thread may call it. */
    public void cancel() {
        cancelled = true;
    }

    /** Runs the method to its end. */
    public <R> R run(Method<R> method) {
        return run(method, result -> {});
    }

    /** The same, showing the result of every gathered task to the watcher. */
    public <R> R run(Method<R> method, Consumer<Object> watcher) {
        Move move = method.start();
        while (!(move instanceof Move.Finish)) {
            if (cancelled && method.hasModel()) {
                return method.solution(StopReason.CANCELLED);
            }
            if (move instanceof Move.Gather<?> gather) {
                move = gather(gather, watcher);
            } else {
                move = move instanceof Move.Steps steps ? steps(steps) : ((Move.Consult<?>) move).run();
            }
        }
        return method.solution(((Move.Finish) move).reason());
    }

    private <R> Move gather(Move.Gather<R> move, Consumer<Object> watcher) {
        R result = move.task().run(shards.get(0));
        for (Shard shard : shards.subList(1, shards.size())) {
            result = move.task().merge(result, move.task().run(shard));
        }
        watcher.accept(result);
        return move.then().apply(result);
    }

    private Move steps(Move.Steps move) {
        Iterate iterate = move.iterate();
        @Nullable Task<?>[] blocks = new Task<?>[shards.size()];
        Arrays.setAll(blocks, iterate::nextBlock);
        for (int worker = 0; !iterate.isDone(); worker = (worker + 1) % blocks.length) {
            Task<?> block = blocks[worker];
            if (block != null) {
                iterate.merge(worker, block.run(shards.get(worker)));
                SharedIterate.ThetaQuery query = iterate.dueTheta();
                if (query != null) {
                    iterate.applyTheta(query, query.answer());
                }
                blocks[worker] = iterate.nextBlock(worker);
            }
        }
        return move.then().get();
    }
}
