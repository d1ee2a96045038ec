package dev.pawl.internal.shard.pass;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.data.gram.Gram;
import dev.pawl.internal.data.gram.GramSums;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;
import java.util.Arrays;

/**
 * Sums several Hessians at one anchor, each over the rows of some parts.
 *
 * @param shares for each Hessian, by how much it multiplies the weights of each part
 */
public record SumPartGrams(Anchor anchor, double[][] shares) implements Task<Gram[]> {
    @Override
    public Gram[] run(Shard shard) {
        Curvatures hessian = new Curvatures(shard, anchor, true);
        double[][] weights = new double[shard.slices().size()][];
        Arrays.setAll(
                weights,
                s -> Arrays.copyOf(
                        hessian.weights(s, shard.slices().get(s)),
                        shard.slices().get(s).count()));
        double[] shared = new double[Slice.MAX_ROWS];
        Gram[] grams = new Gram[shares.length];
        for (int k = 0; k < grams.length; k++) {
            GramSums sums = new GramSums(shard.width(), false);
            for (int s = 0; s < shard.slices().size(); s++) {
                sums.add(shard.slices().get(s), shard.shared(s, weights[s], shares[k], shared));
            }
            grams[k] = sums.finish();
        }
        return grams;
    }

    @Override
    public Gram[] merge(Gram[] first, Gram[] second) {
        Arrays.setAll(first, k -> first[k].add(second[k]));
        return first;
    }
}
