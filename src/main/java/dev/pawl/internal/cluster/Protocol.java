package dev.pawl.internal.cluster;

import dev.pawl.internal.fit.RowView;
import dev.pawl.internal.shard.Task;

/** What the coordinator's process asks of a node, beside {@link Errand}s. Each request has one answer. */
final class Protocol {
    private Protocol() {}

    /** A request or its answer, under the number that they share. */
    record Envelope(long id, Object content) {}

    /**
     * Starts fresh workers on a view of the rows; as many as asked for, or with 0 as the node has. Answers how many.
     */
    record Begin(int workers, RowView view) {}

    /** Runs a task on one of them, and answers with its result. */
    record Do(int worker, Task<?> task) {}

    /** The fit is over, and the node may end. */
    record Goodbye() {}

    /** The answer to a request that failed. A fault with a place in the data is the same on any node. */
    record Failure(String message, boolean badInput, boolean placed) {}
}
