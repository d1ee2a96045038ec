package dev.pawl.internal.data;

import dev.pawl.internal.kernel.Vectors;
import java.util.List;

/** How many rows have each code, as slices come and go. Counts are exact, so taking rows out leaves no trace. */
public final class LevelCounts {
    private static final double[] MINUS_ONES = Vectors.filled(Slice.MAX_ROWS, -1);

    private final double[] counts;

    /** Those of no rows of that width. */
    public LevelCounts(int width) {
        counts = new double[width];
    }

    /** Whether a block has codes that can be counted: its rows have no weights. */
    public static boolean suit(Block block) {
        return block instanceof CodedBlock && block.weights() == null;
    }

    /** Takes in a slice of such a block. */
    public void add(Slice slice) {
        ((CodedBlock) slice.block()).codes().addRows(slice.from(), slice.count(), slice.weights(new double[0]), counts);
    }

    /** Takes one out again. */
    public void remove(Slice slice) {
        ((CodedBlock) slice.block()).codes().addRows(slice.from(), slice.count(), MINUS_ONES, counts);
    }

    /** The moments of some slices, among which those that suit are the ones that were taken in. No code is read. */
    public Moments moments(List<Slice> slices) {
        MomentSums sums = new MomentSums(new double[counts.length + 1]);
        Codes none = Codes.regular(new int[0], 0);
        for (Slice slice : slices) {
            if (suit(slice.block()) && slice.block() instanceof CodedBlock coded) {
                sums.add(new Slice(
                        new CodedBlock(coded.numbers(), coded.numberColumns(), none, coded.width()),
                        slice.from(),
                        slice.count()));
            } else {
                sums.add(slice);
            }
        }
        Vectors.add(1, counts, sums.ones());
        Moments found = sums.finish();
        long stored = slices.stream()
                .mapToLong(slice -> slice.block().stored(slice.from(), slice.count()))
                .sum();
        return new Moments(
                found.rows(),
                stored,
                found.weight(),
                found.shift(),
                found.present(),
                found.sums(),
                found.squares(),
                found.offsets());
    }
}
