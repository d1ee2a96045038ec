package dev.pawl.internal.input.text;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;

/** Runs numbered jobs on all cores, while what they deliver happens on the caller's thread, in their order. */
public final class InOrder {
    /** The deliveries that a job may be ahead by. Each is about a chunk, of half a megabyte. */
    private static final int AHEAD = 32;

    private static final Runnable END = () -> {};

    private InOrder() {}

    /** One of the jobs. */
    public interface Job {
        /** Does the work, and hands over what the caller's thread is to do with it. */
        void run(int number, Consumer<Runnable> deliver);
    }

    /** Runs that many. The first failure in their order ends all, and is thrown. */
    public static void run(int count, Job job) {
        int threads = Runtime.getRuntime().availableProcessors();
        ExecutorService pool = Executors.newFixedThreadPool(threads, ChunkReader::daemon);
        Deque<BlockingQueue<Runnable>> begun = new ArrayDeque<>();
        try {
            for (int next = 0; next < count || !begun.isEmpty(); ) {
                for (; next < count && begun.size() < 2 * threads; next++) {
                    BlockingQueue<Runnable> queue = new ArrayBlockingQueue<>(AHEAD);
                    int number = next;
                    begun.add(queue);
                    pool.execute(() -> work(job, number, queue));
                }
                BlockingQueue<Runnable> first = begun.remove();
                for (Runnable delivery; !END.equals(delivery = first.take()); ) {
                    delivery.run();
                }
            }
        } catch (InterruptedException e) {
            throw interrupted();
        } finally {
            pool.shutdownNow();
        }
    }

    private static void work(Job job, int number, BlockingQueue<Runnable> queue) {
        Runnable last = END;
        try {
            job.run(number, delivery -> {
                if (!put(delivery, queue)) {
                    throw interrupted();
                }
            });
        } catch (RuntimeException | Error e) {
            last = () -> {
                throw e;
            };
        }
        put(last, queue);
    }

    private static boolean put(Runnable delivery, BlockingQueue<Runnable> queue) {
        try {
            queue.put(delivery);
            return true;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    private static CancellationException interrupted() {
        Thread.currentThread().interrupt();
        return new CancellationException("the reading was interrupted");
    }
}
