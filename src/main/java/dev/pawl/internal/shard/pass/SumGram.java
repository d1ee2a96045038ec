package dev.pawl.internal.shard.pass;

import dev.pawl.internal.data.RowCopier;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.data.gram.Gram;
import dev.pawl.internal.data.gram.GramSums;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.Shard;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Sums the Gram matrix of some columns.
 *
 * @param columns in rising order
 * @param anchor where the rows are weighted by their curvature, the point at which it is taken
 * @param every 1 for all rows, and k for a sample of every k-th slice
 */
public record SumGram(int[] columns, @Nullable Anchor anchor, int every) implements SlicedTask<Gram> {
    @Override
    public Sum<Gram> begin(Shard shard, boolean alone) {
        int[] places = new int[shard.width()];
        Arrays.fill(places, -1);
        for (int k = 0; k < columns.length; k++) {
            places[columns[k]] = k;
        }
        RowCopier copier = new RowCopier(shard.width());
        Curvatures curvatures = new Curvatures(shard, anchor, alone);
        GramSums sums = new GramSums(columns.length, false);
        return new Sum<>() {
            @Override
            public void add(int number, Slice slice) {
                sums.add(
                        columns.length == shard.width()
                                ? slice
                                : new Slice(
                                        copier.select(
                                                slice.block(),
                                                slice.from(),
                                                slice.count(),
                                                row -> true,
                                                j -> places[j]),
                                        0,
                                        slice.count()),
                        curvatures.weights(number, slice));
            }

            @Override
            public Gram finish() {
                return sums.finish();
            }
        };
    }

    @Override
    public Gram merge(Gram first, Gram second) {
        return first.plus(second);
    }
}
