package dev.pawl.internal.path;

import dev.pawl.internal.method.Move;
import java.util.function.Function;
import java.util.function.Supplier;

/** Solves and certifies all folds at one point after another, each from its answers to the last. */
public interface PathSolver {
    /** The work that comes before the first point. */
    Move prepare(Supplier<Move> then);

    /** Solves a point. */
    Move solve(PointRequest request, Function<PointResult, Move> then);

    /** What the fit on all rows has read so far outside the workers' tasks, in passes over the data. */
    default double passes() {
        return 0;
    }
}
