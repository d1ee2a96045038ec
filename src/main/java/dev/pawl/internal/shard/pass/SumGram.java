package dev.pawl.internal.shard.pass;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Gram;
import dev.pawl.internal.data.GramSums;
import dev.pawl.internal.data.RowCopier;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Sums the Gram matrix of some columns.
 *
 * @param columns in rising order
 * @param anchor where the rows are weighted by their curvature, the point at which it is taken
 * @param every 1 for all rows, and k for a sample of every k-th slice
 */
public record SumGram(int[] columns, @Nullable Anchor anchor, int every) implements Task<Gram> {
    @Override
    public Gram run(Shard shard) {
        int[] places = new int[shard.width()];
        Arrays.fill(places, -1);
        for (int k = 0; k < columns.length; k++) {
            places[columns[k]] = k;
        }
        RowCopier copier = new RowCopier(shard.width());
        HessianWeights weights = new HessianWeights(shard, anchor);
        GramSums sums = new GramSums(columns.length, false);
        for (int s = 0; s < shard.slices().size(); s += every) {
            Slice slice = shard.slices().get(s);
            if (columns.length < shard.width()) {
                Block narrow = copier.select(slice.block(), slice.from(), slice.count(), row -> true, j -> places[j]);
                slice = new Slice(narrow, 0, slice.count());
            }
            sums.add(slice, weights.of(s));
        }
        return sums.finish();
    }

    @Override
    public Gram merge(Gram first, Gram second) {
        return first.plus(second);
    }

    @Override
    public double passes() {
        return 1.0 / every;
    }
}
