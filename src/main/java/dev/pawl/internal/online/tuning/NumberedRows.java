package dev.pawl.internal.online.tuning;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.RowCopier;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.data.TermBlock;
import dev.pawl.internal.online.window.Decay;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;

/** The encoded rows of a window, by their numbers in the stream. */
final class NumberedRows {
    /** The rows that tell the scale of the penalty. */
    private static final int RECENT = 4096;

    private final Rows rows;
    private final long last;
    private final long first;

    NumberedRows(Rows rows, long last, boolean unit) {
        this.rows = unit ? rows.unit() : rows;
        this.last = last;
        this.first = last - rows.count() + 1;
    }

    long first() {
        return first;
    }

    long last() {
        return last;
    }

    int width() {
        return rows.width();
    }

    Rows recent() {
        return range(Math.max(first, last - RECENT + 1), last);
    }

    /** Over the newest block that has a target above 0. */
    double meanTarget() {
        double mean = 0;
        for (int b = rows.blocks().size() - 1; b >= 0 && mean == 0; b--) {
            mean = Arrays.stream(rows.blocks().get(b).targets()).average().orElse(0);
        }
        return mean;
    }

    /** The rows from one number to another, both included. */
    Rows range(long from, long to) {
        return take(from, to, Decay.NONE, 1);
    }

    /**
     * The same, weighted as they are when the last has just come, and beyond that many stored numbers from every second
     * block, and so on.
     */
    Rows sample(long from, long to, Decay decay, long most) {
        double numbers = (to - from + 1.0) * ((double) rows.stored() / rows.count() + 8);
        return take(from, to, decay, (int) Math.ceil(numbers / (double) most));
    }

    private Rows take(long from, long to, Decay decay, int every) {
        Deque<Block> taken = new ArrayDeque<>();
        long end = last;
        for (int b = rows.blocks().size() - 1, met = 0; b >= 0 && end >= from; b--) {
            Block block = rows.blocks().get(b);
            long start = end - block.rows() + 1;
            if (start <= to && met++ % every == 0) {
                int skipped = (int) Math.max(0, from - start);
                int count = (int) (Math.min(to, end) - start + 1) - skipped;
                // A copy of rows with terms would form their features, so the others stay, without any weight.
                boolean masked = block instanceof TermBlock;
                Block part = count == block.rows()
                        ? block
                        : masked
                                ? masked(block, skipped, count)
                                : RowCopier.of(block).select(block, skipped, count, row -> true, column -> column);
                long oldest = to - start - (masked ? 0 : skipped);
                taken.addFirst(decay.weigh(part, row -> (double) Math.max(0, oldest - row)));
            }
            end = start - 1;
        }
        return new Rows(List.copyOf(taken), rows.width());
    }

    private static Block masked(Block block, int from, int count) {
        double[] weights = new double[block.rows()];
        Arrays.setAll(weights, row -> row >= from && row < from + count ? block.weight(row) : 0);
        return block.with(block.targets(), weights);
    }
}
