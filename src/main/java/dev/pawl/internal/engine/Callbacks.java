package dev.pawl.internal.engine;

import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;

/** Keeps callers' callbacks off the threads of numerical work, where one that blocks could stop every fit. */
public final class Callbacks {
    private static final Executor THREADS = Executors.newCachedThreadPool(job -> {
        Thread thread = new Thread(job, "pawl-callback");
        thread.setDaemon(true);
        return thread;
    });

    private Callbacks() {}

    /** A stage for a caller, which ends as the given one does, on a thread that may block. */
    public static <T> CompletionStage<T> handOver(CompletionStage<? extends T> inner) {
        return inner.<T>thenApply(value -> value)
                .whenCompleteAsync((value, failure) -> {}, THREADS)
                .toCompletableFuture()
                .minimalCompletionStage();
    }
}
