package dev.pawl.internal.cluster;

import dev.pawl.internal.shard.Task;

/** What the coordinator's process asks of a node, and what it gets back. Each request has one answer. */
final class Protocol {
    private Protocol() {}

    /** A request or its answer, under the number that they share. */
    record Envelope(long id, Object content) {}

    /** Drops all rows, and takes that part from the file. The answer is false where the node cannot see the file. */
    record Load(ShardSource source, int part, int parts) {}

    /** Takes a block of the part, as {@link ChunkCodec} writes it, from a coordinator that streams it. */
    record Take(byte[] block) {}

    /** Starts fresh workers on the rows; as many as asked for, or with 0 as many as the node has. Answers how many. */
    record Begin(int workers) {}

    /** Runs a task on one of them, and answers with its result. */
    record Do(int worker, Task<?> task) {}

    /** The fit is over, and the node may end. */
    record Goodbye() {}

    /** The answer to a request that failed. */
    record Failure(String message, boolean badInput) {}
}
