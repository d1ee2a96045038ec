package dev.pawl.internal.engine;

import dev.pawl.internal.method.Move;
import org.jspecify.annotations.Nullable;

/** What the workers are doing for one move. The coordinator passes their replies on to it. */
interface Round {
    /** Gives every worker its first task. */
    void begin();

    /** Takes a worker's result. */
    void worked(int worker, Object result);

    /** Gives a restarted worker its task again. */
    void retry(int worker);

    /** The next move, once the round is over; null until then. */
    @Nullable
    Move next();
}
