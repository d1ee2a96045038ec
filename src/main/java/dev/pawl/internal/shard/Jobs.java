package dev.pawl.internal.shard;

import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;

/**
 * Jobs that need no shard, of which each worker takes the next until none is left. Each job owns what it writes until
 * the task has ended. Unlike other tasks this one stays in its process, and a failure is its result, as a job that has
 * half run cannot run again.
 */
public final class Jobs implements Task<Optional<RuntimeException>> {
    private final int count;
    private final IntConsumer job;
    private final AtomicInteger next = new AtomicInteger();

    /** That many jobs, numbered from 0. */
    public Jobs(int count, IntConsumer job) {
        this.count = count;
        this.job = job;
    }

    @Override
    public Optional<RuntimeException> run(Shard shard) {
        try {
            for (int number = next.getAndIncrement(); number < count; number = next.getAndIncrement()) {
                job.accept(number);
            }
            return Optional.empty();
        } catch (RuntimeException e) {
            return Optional.of(e);
        }
    }

    @Override
    public Optional<RuntimeException> merge(Optional<RuntimeException> first, Optional<RuntimeException> second) {
        return first.isPresent() ? first : second;
    }
}
