package dev.pawl.internal.shard.printed;

import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;

/** L as the papers define it: the largest smoothness of any row's loss. It uses the norms of the first pass. */
public record MeasureSmoothness() implements Task<Double> {
    @Override
    public Double run(Shard shard) {
        return shard.keep(Estimator.class, () -> new Estimator(shard)).smoothness();
    }

    @Override
    public Double merge(Double first, Double second) {
        return Math.max(first, second);
    }

    @Override
    public double passes() {
        return 0;
    }
}
