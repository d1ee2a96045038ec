package dev.pawl.internal.cluster;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Heap;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.input.text.Place;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.slf4j.LoggerFactory;

/** The rows of one node. The node's actor owns them, but for the thread that is reading them from a file. */
final class NodeRows {
    private final ShardSource source;
    private final long expectedRows;
    private final List<Block> blocks = new ArrayList<>();
    private long bytes;
    private long rows;
    private volatile boolean abandoned;

    NodeRows(ShardSource source, int parts) {
        this.source = source;
        this.expectedRows = source.rows() / parts;
    }

    /** Reads the part, where this machine has the very same file. */
    boolean read(int part, int parts) {
        try {
            if (source.isVisible() && source.read(part, parts, this::add)) {
                return true;
            }
        } catch (Place.Fault | ClassCastException e) {
            LoggerFactory.getLogger(NodeRows.class).debug("another file has the same name and size", e);
        }
        blocks.clear();
        bytes = 0;
        rows = 0;
        return false;
    }

    void add(Block block) {
        if (abandoned) {
            throw new CancellationException("the rows are being dealt again");
        }
        bytes += block.bytes();
        rows += block.rows();
        double needed = Heap.toSolve(bytes, rows, 0);
        if (!Heap.holds(needed)) {
            throw Heap.tooSmall("its part of the rows", needed * Math.max(1, (double) expectedRows / rows));
        }
        blocks.add(block);
    }

    /** Makes a read that is under way stop. */
    void abandon() {
        abandoned = true;
    }

    Rows rows() {
        return new Rows(blocks, source.schema().width());
    }
}
