package dev.pawl.internal.fit;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.shard.Gatherer;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Finds rows that are repeats of others. A fold that has learnt a row's twin is not being tested on that row. As a task
 * it gives the low halves of the rows' hashes that are at most the highest, and so keeps twins together.
 */
public record Repeats(long highest) implements Task<int[]> {
    /** The share of the rows that is worth a notice. */
    private static final double MANY = 0.1;

    /** About this many rows are looked at. */
    private static final int KEPT = 1 << 16;

    /** What to tell the user of that many rows, if anything, where other columns tell at least that many apart. */
    static Optional<String> notice(Gatherer rows, long count, long distinct) {
        int[] hashes = rows.gather(new Repeats(Long.MAX_VALUE / Math.max(1, count / KEPT)));
        int[] slots = new int[4 * Integer.highestOneBit(hashes.length + 1)];
        int twins = 0;
        for (int hash : hashes) {
            twins += isNew(hash | 1, slots) ? 0 : 1;
        }
        double share = Math.min((double) twins / hashes.length, 1 - (double) distinct / (double) count);
        return share < MANY || twins < 2
                ? Optional.empty()
                : Optional.of("about " + Math.round(100 * share)
                        + "% of the rows repeat an earlier one; if they are copies of one case, the error is too hopeful and the penalty too weak, so name a column that keeps them together with "
                        + Setting.GROUP);
    }

    @Override
    public int[] run(Shard shard) {
        int[] columns = new int[shard.width()];
        double[] values = new double[shard.width()];
        IntStream.Builder kept = IntStream.builder();
        for (Slice slice : shard.slices()) {
            for (int row = slice.from(); row < slice.from() + slice.count(); row++) {
                long hash = hash(slice.block(), row, columns, values) >>> 1;
                if (hash <= highest) {
                    kept.add((int) hash);
                }
            }
        }
        return kept.build().toArray();
    }

    @Override
    public int[] merge(int[] first, int[] second) {
        return IntStream.concat(Arrays.stream(first), Arrays.stream(second)).toArray();
    }

    private static boolean isNew(int hash, int[] slots) {
        int slot = (hash >>> 1) & (slots.length - 1);
        while (slots[slot] != 0 && slots[slot] != hash) {
            slot = (slot + 1) & (slots.length - 1);
        }
        boolean fresh = slots[slot] == 0;
        slots[slot] = hash;
        return fresh;
    }

    private static long hash(Block block, int row, int[] columns, double[] values) {
        long hash = mix(Double.doubleToRawLongBits(block.targets()[row]) + 1)
                + mix(Double.doubleToRawLongBits(block.offset(row)));
        for (int k = block.nonzeros(row, columns, values) - 1; k >= 0; k--) {
            hash += values[k] == 0 ? 0 : mix(Double.doubleToRawLongBits(values[k]) + 0x9e3779b97f4a7c15L * columns[k]);
        }
        return mix(hash);
    }

    private static long mix(long bits) {
        long mixed = (bits ^ (bits >>> 32)) * 0xd6e8feb86659fd93L;
        return mixed ^ (mixed >>> 29);
    }
}
