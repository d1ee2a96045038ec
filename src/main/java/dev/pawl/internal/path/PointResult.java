package dev.pawl.internal.path;

import dev.pawl.internal.newton.Evaluation;
import dev.pawl.internal.problem.LinearModel;
import java.util.List;

/**
 * A point of a path, solved.
 *
 * @param model that of all rows, in the units of the shared rows
 */
public record PointResult(List<Fold> folds, LinearModel model) {
    /**
     * How one fold did.
     *
     * @param heldOutLoss the weighted sum over the rows that it is judged on
     */
    public record Fold(double objective, double gap, boolean converged, double heldOutLoss) {
        /** That of a fold which has ended at that point. */
        public static Fold of(Evaluation end, double heldOutLoss) {
            return new Fold(end.objective(), end.snapshot().gap(), end.gapRatio() <= 1, heldOutLoss);
        }
    }
}
