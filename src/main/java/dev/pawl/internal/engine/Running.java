package dev.pawl.internal.engine;

import dev.pawl.internal.method.Solution;
import java.util.concurrent.CompletableFuture;

/**
 * A run that has been started.
 *
 * @param cancel ends it with the best model so far
 */
public record Running(CompletableFuture<Solution> solution, Trace trace, Runnable cancel) {
    /** A run whose trace is closed when its outcome is known. */
    static Running of(CompletableFuture<Solution> outcome, Trace trace, Runnable cancel) {
        return new Running(outcome.whenComplete((solution, failure) -> trace.close(failure)), trace, cancel);
    }
}
