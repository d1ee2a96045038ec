package dev.pawl.internal.service.storage;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Keeps the log to one line a minute for each thing that may happen with every request. */
public final class Seldom {
    private static final long PAUSE_NANOS = TimeUnit.MINUTES.toNanos(1);

    private final Map<Object, Long> toldAt = new HashMap<>();

    /** Whether to tell of that now. The things are to be few. */
    public synchronized boolean isDue(Object thing) {
        long now = System.nanoTime();
        boolean due = now - toldAt.getOrDefault(thing, now - PAUSE_NANOS) >= PAUSE_NANOS;
        if (due) {
            toldAt.put(thing, now);
        }
        return due;
    }
}
