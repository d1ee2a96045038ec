package dev.pawl.internal.shard.survey;

import dev.pawl.internal.problem.certificate.Summary;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;

/**
 * Sums, in one pass, all that the squared loss needs.
 *
 * @param scaleRows whether to scale the rows to length 1 first, for this and all later tasks
 */
public record Summarise(boolean scaleRows) implements Task<Summary> {
    @Override
    public Summary run(Shard shard) {
        if (scaleRows) {
            shard.transform(true, new double[shard.width()]);
        }
        return Summary.of(shard.slices(), shard.width());
    }

    @Override
    public Summary merge(Summary first, Summary second) {
        return first.plus(second);
    }
}
