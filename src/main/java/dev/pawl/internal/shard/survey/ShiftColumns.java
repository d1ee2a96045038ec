package dev.pawl.internal.shard.survey;

import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;

/** Subtracts an offset from columns that lie far from zero, such as time stamps. The result is the number of rows. */
public record ShiftColumns(boolean unitRows, double[] offset) implements Task<Long> {
    @Override
    public Long run(Shard shard) {
        shard.transform(unitRows, offset);
        return (long) shard.rows();
    }

    @Override
    public Long merge(Long first, Long second) {
        return first + second;
    }
}
