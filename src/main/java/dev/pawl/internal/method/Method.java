package dev.pawl.internal.method;

import dev.pawl.api.StopReason;

/**
 * What a coordinator runs: a chain of {@link Move}s with a result.
 *
 * @param <R> the result
 */
public interface Method<R> {
    /** The first move. */
    Move start();

    /** Whether there is a result to give, should the run end now. */
    boolean hasModel();

    /** The best result so far. */
    R solution(StopReason reason);

    /** Tells the user something, once. */
    void notice(String text);
}
