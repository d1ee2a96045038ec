package dev.pawl.internal.fit;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.setting.Setting;
import java.util.Optional;
import java.util.stream.LongStream;

/** Finds rows that are repeats of others. A fold that has learnt a row's twin is not being tested on that row. */
final class Repeats {
    /** The share of the rows that is worth a notice. */
    private static final double MANY = 0.1;

    /** Of more rows than this, only those whose hash falls in a part of its range are kept, twins and all. */
    private static final int KEPT = 1 << 16;

    private final int[] columns;
    private final double[] values;

    private Repeats(int width) {
        columns = new int[width];
        values = new double[width];
    }

    /** What to tell the user, if anything. */
    static Optional<String> notice(Rows rows) {
        Repeats repeats = new Repeats(rows.width());
        long highest = Long.MAX_VALUE / Math.max(1, rows.count() / KEPT);
        LongStream.Builder kept = LongStream.builder();
        for (Block block : rows.blocks()) {
            for (int row = 0; row < block.rows(); row++) {
                long hash = repeats.hash(block, row) >>> 1;
                if (hash <= highest) {
                    kept.add(hash);
                }
            }
        }
        long[] hashes = kept.build().toArray();
        long[] slots = new long[4 * Integer.highestOneBit(hashes.length + 1)];
        int twins = 0;
        for (long hash : hashes) {
            twins += isNew(hash | 1, slots) ? 0 : 1;
        }
        return twins < MANY * hashes.length || twins < 2
                ? Optional.empty()
                : Optional.of("about " + Math.round(100.0 * twins / hashes.length)
                        + "% of the rows repeat an earlier one; if they are copies of one case, the error is too hopeful and the penalty too weak, so name a column that keeps them together with "
                        + Setting.GROUP);
    }

    private static boolean isNew(long hash, long[] slots) {
        int slot = (int) (hash >>> 1) & (slots.length - 1);
        while (slots[slot] != 0 && slots[slot] != hash) {
            slot = (slot + 1) & (slots.length - 1);
        }
        boolean fresh = slots[slot] == 0;
        slots[slot] = hash;
        return fresh;
    }

    private long hash(Block block, int row) {
        long hash = mix(Double.doubleToRawLongBits(block.targets()[row]) + 1);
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
