package dev.pawl.internal.engine;

import dev.pawl.internal.method.Move;
import org.jspecify.annotations.Nullable;

/** One task on every worker, with the results merged as they arrive. */
final class GatherRound<R> implements Round {
    private final ChildActors crew;
    private final Move.Gather<R> move;
    private @Nullable R merged;
    private int missing;

    GatherRound(ChildActors crew, Move.Gather<R> move) {
        this.crew = crew;
        this.move = move;
        this.missing = crew.size();
    }

    @Override
    public void begin() {
        for (int worker = 0; worker < crew.size(); worker++) {
            crew.assign(worker, move.task());
        }
    }

    @Override
    @SuppressWarnings("unchecked") // A worker has one task at a time, so this is the result of a Task<R>.
    public void worked(int worker, Object result) {
        merged = merged == null ? (R) result : move.task().merge(merged, (R) result);
        missing--;
    }

    @Override
    public void retry(int worker) {
        crew.assign(worker, move.task());
    }

    @Override
    public @Nullable Move next() {
        return missing > 0 || merged == null ? null : move.then().apply(merged);
    }
}
