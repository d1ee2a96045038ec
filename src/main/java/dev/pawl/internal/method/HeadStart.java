package dev.pawl.internal.method;

import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.certificate.SufficientStatistics;
import org.jspecify.annotations.Nullable;

/**
 * What a run may take over from earlier work.
 *
 * @param model where to start, in the user's units
 * @param statistics of exactly the rows that the workers hold, which spares the passes for moments and the Gram matrix
 * @param solved whether Newton steps have brought the model to the tolerance, so that a pass is likely to certify it
 */
public record HeadStart(@Nullable LinearModel model, @Nullable SufficientStatistics statistics, boolean solved) {
    /** A cold start. */
    public static final HeadStart NONE = new HeadStart(null, null);

    /** A start that is merely warm. */
    public HeadStart(@Nullable LinearModel model, @Nullable SufficientStatistics statistics) {
        this(model, statistics, false);
    }
}
