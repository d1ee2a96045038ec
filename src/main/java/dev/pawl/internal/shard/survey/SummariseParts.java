package dev.pawl.internal.shard.survey;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.problem.certificate.Summary;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;
import java.util.Arrays;

/**
 * Sums all that the squared loss needs, for several sets of parts.
 *
 * @param shares for each summary, by how much it multiplies the weights of each part
 */
public record SummariseParts(double[][] shares) implements Task<Summary[]> {
    @Override
    public Summary[] run(Shard shard) {
        double[] scratch = new double[Slice.MAX_ROWS];
        double[] shared = new double[Slice.MAX_ROWS];
        return Arrays.stream(shares)
                .map(own -> Summary.of(
                        shard.slices(),
                        shard.width(),
                        s -> shard.shared(s, shard.slices().get(s).weights(scratch), own, shared)))
                .toArray(Summary[]::new);
    }

    @Override
    public Summary[] merge(Summary[] first, Summary[] second) {
        Arrays.setAll(first, k -> first[k].plus(second[k]));
        return first;
    }
}
