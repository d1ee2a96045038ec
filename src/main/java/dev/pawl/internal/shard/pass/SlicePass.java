package dev.pawl.internal.shard.pass;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.problem.Sums;
import dev.pawl.internal.shard.RowLosses;

/** What {@link Evaluate} does with each slice. */
interface SlicePass {
    /** Adds the rows to the sums, and gives their losses. */
    RowLosses add(Slice slice);

    Sums finish();
}
