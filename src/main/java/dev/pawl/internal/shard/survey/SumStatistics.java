package dev.pawl.internal.shard.survey;

import dev.pawl.internal.problem.certificate.SufficientStatistics;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;

/**
 * Sums, in one pass, all that the squared loss needs.
 *
 * @param scaleRows whether to scale the rows to length 1 first, for this and all later tasks
 */
public record SumStatistics(boolean scaleRows) implements Task<SufficientStatistics> {
    @Override
    public SufficientStatistics run(Shard shard) {
        if (scaleRows) {
            shard.transform(true, new double[shard.width()]);
        }
        return SufficientStatistics.of(shard.slices(), shard.width());
    }

    @Override
    public SufficientStatistics merge(SufficientStatistics first, SufficientStatistics second) {
        return first.plus(second);
    }
}
