package dev.pawl.internal.method;

import dev.pawl.api.Settings;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.LinearModel;
import java.util.function.Supplier;

/** Solves a penalised problem down the columns of the data, which only a process that holds all rows can do. */
public interface ColumnSolver {
    /**
     * The budget of passes. Nearly equal rows can make conjugate gradients need thousands under a weak penalty, and no
     * other method here does better on them, so by default it is ample.
     */
    static int budget(Settings settings) {
        return settings.givenMaxPasses().orElse(10 * settings.maxPasses());
    }

    /** Whether the heap has room for the columns. */
    boolean fits();

    /**
     * Solves in stages.
     *
     * @param columns as the workers hold them
     * @param urge the factor on l1 that would keep every coefficient at 0
     */
    Move solve(Settings settings, Columns columns, double urge, Follower follower);

    /** The run for which it solves. */
    interface Follower {
        /** Takes a stage's model, in the user's units, and what it cost. It may end the run there. */
        Move reached(LinearModel model, double passes, Supplier<Move> goOn);

        /** There is no further stage. */
        Move ended();

        /** What the next stage may cost. */
        double passesLeft();
    }
}
