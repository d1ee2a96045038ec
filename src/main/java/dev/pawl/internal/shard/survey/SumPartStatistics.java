package dev.pawl.internal.shard.survey;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.problem.certificate.SufficientStatistics;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;
import java.util.Arrays;

/**
 * Sums all that the squared loss needs, for several sets of parts.
 *
 * @param shares for each statistics, by how much it multiplies the weights of each part
 */
public record SumPartStatistics(double[][] shares) implements Task<SufficientStatistics[]> {
    @Override
    public SufficientStatistics[] run(Shard shard) {
        double[] scratch = new double[Slice.MAX_ROWS];
        double[] shared = new double[Slice.MAX_ROWS];
        return Arrays.stream(shares)
                .map(ofParts -> SufficientStatistics.of(
                        shard.slices(),
                        shard.width(),
                        s -> shard.shared(s, shard.slices().get(s).weights(scratch), ofParts, shared)))
                .toArray(SufficientStatistics[]::new);
    }

    @Override
    public SufficientStatistics[] merge(SufficientStatistics[] first, SufficientStatistics[] second) {
        Arrays.setAll(first, k -> first[k].plus(second[k]));
        return first;
    }
}
