package dev.pawl.internal.shard.pass;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A task for each of several folds, in one pass: they take each slice in turn, while it is in the cache.
 *
 * @param shares for each, by how much it multiplies the weights of each part
 * @param <R> the result of one
 */
public record ForFolds<R>(List<SlicedTask<R>> tasks, double[][] shares) implements Task<List<R>> {
    @Override
    public List<R> run(Shard shard) {
        List<SlicedTask.Sum<R>> sums =
                tasks.stream().map(task -> task.begin(shard, false)).toList();
        double[] weights = new double
                [shard.slices().stream()
                        .mapToInt(slice -> slice.block().rows())
                        .max()
                        .orElse(0)];
        for (int s = 0; s < shard.slices().size(); s++) {
            Slice slice = shard.slices().get(s);
            Slice weighted =
                    new Slice(slice.block().with(slice.block().targets(), weights), slice.from(), slice.count());
            int[] parts = shard.parts(s);
            for (int k = 0; k < shares.length; k++) {
                if (s % tasks.get(k).every() != 0) {
                    continue;
                }
                for (int row = slice.from(); row < slice.from() + slice.count(); row++) {
                    weights[row] = slice.block().weight(row) * shares[k][parts[row]];
                }
                sums.get(k).add(s, weighted);
            }
        }
        return sums.stream().map(SlicedTask.Sum::finish).toList();
    }

    @Override
    public List<R> merge(List<R> first, List<R> second) {
        return IntStream.range(0, tasks.size())
                .mapToObj(k -> tasks.get(k).merge(first.get(k), second.get(k)))
                .toList();
    }
}
