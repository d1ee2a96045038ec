package dev.pawl.internal.cli.options;

import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Netlib;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Work of a command's start that another core can do while the main thread reads the arguments and the data. */
public final class Preload {
    private Preload() {}

    /** Loads the vector module and the native BLAS. */
    public static void kernels() {
        start(() -> {
            Kernels.BEST.name();
            Netlib.isNative();
        });
    }

    /** Makes a value on a thread of its own. */
    static <T> CompletableFuture<T> supply(Supplier<T> maker) {
        return CompletableFuture.supplyAsync(maker, Preload::start);
    }

    private static void start(Runnable job) {
        new Thread(job, "pawl-start").start();
    }
}
