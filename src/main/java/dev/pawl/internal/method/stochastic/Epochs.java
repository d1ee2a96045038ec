package dev.pawl.internal.method.stochastic;

import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.Run;
import java.util.function.Function;
import java.util.function.Supplier;

/** One way to take the steps of an epoch. A {@link StochasticRun} judges where they lead. */
interface Epochs {
    /**
     * Where an epoch led.
     *
     * @param point the next snapshot, if it is better
     * @param last where the steps would go on from
     * @param theta the mean θ
     */
    record Reached(double[] point, double[] last, double theta) {}

    /** What the steps need from the passes. */
    Run.Needs needs();

    /** The work between the first snapshot and the first epoch. */
    Move prepare(Supplier<Move> then);

    /** Takes that many steps from a start, around the run's best snapshot. */
    Move run(double[] start, long steps, StepSchedule pace, Function<Reached, Move> then);

    /** Whether the subspace step is worth its cost, where an epoch has gained that share of the last one's gain. */
    boolean wantsSubspace(double rate);
}
