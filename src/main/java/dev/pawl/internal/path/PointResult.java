package dev.pawl.internal.path;

import dev.pawl.internal.problem.LinearModel;
import java.util.List;

/**
 * A point of a path, solved.
 *
 * @param model that of all rows, in the units of the shared rows
 */
public record PointResult(List<Fold> members, LinearModel model) {
    /**
     * How one fold did.
     *
     * @param heldOutLoss the weighted sum over the rows that it is judged on
     */
    public record Fold(double objective, double gap, boolean converged, double heldOutLoss) {}
}
