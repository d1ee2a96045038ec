package dev.pawl.internal.method;

import dev.pawl.internal.problem.Line;
import dev.pawl.internal.problem.Summary;
import org.jspecify.annotations.Nullable;

/**
 * What a run may take over from earlier work.
 *
 * @param model where to start, in the user's units
 * @param summary of exactly the rows that the workers hold, which spares the passes for moments and the Gram matrix
 */
public record HeadStart(@Nullable Line model, @Nullable Summary summary) {
    /** A cold start. */
    public static final HeadStart NONE = new HeadStart(null, null);
}
