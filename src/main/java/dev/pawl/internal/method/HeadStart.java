package dev.pawl.internal.method;

import dev.pawl.internal.data.Moments;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.certificate.SufficientStatistics;
import org.jspecify.annotations.Nullable;

/**
 * What a run may take over from earlier work.
 *
 * @param model where to start, in the user's units
 * @param statistics of exactly the rows that the workers hold, which spares the passes for moments and the Gram matrix
 * @param solved whether Newton steps have brought the model to the tolerance, so that a pass is likely to certify it
 * @param moments of the same rows, which the workers remember already
 * @param diagonal where the model is the optimum of nearly these rows, how steps by the Hessian's diagonal have fared
 */
public record HeadStart(
        @Nullable LinearModel model,
        @Nullable SufficientStatistics statistics,
        boolean solved,
        @Nullable Moments moments,
        @Nullable Shortcut diagonal) {
    /** A cold start. */
    public static final HeadStart NONE = new HeadStart(null, null);

    /** A start that is merely warm. */
    public HeadStart(@Nullable LinearModel model, @Nullable SufficientStatistics statistics) {
        this(model, statistics, false);
    }

    /** One that knows nothing of earlier runs on these workers. */
    public HeadStart(@Nullable LinearModel model, @Nullable SufficientStatistics statistics, boolean solved) {
        this(model, statistics, solved, null, null);
    }

    /** The same start of a refit. */
    public HeadStart with(@Nullable Moments known, Shortcut ofDiagonal) {
        return new HeadStart(model, statistics, solved, known, model == null ? null : ofDiagonal);
    }
}
