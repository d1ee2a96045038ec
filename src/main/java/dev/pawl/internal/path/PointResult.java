package dev.pawl.internal.path;

import dev.pawl.internal.problem.Line;
import java.util.List;

/**
 * A point of a path, solved.
 *
 * @param model that of all rows, in the units of the shared rows
 */
public record PointResult(List<Member> members, Line model) {
    /**
     * How one member did.
     *
     * @param heldOutLoss the weighted sum over the rows that it is judged on
     */
    public record Member(double objective, double gap, boolean converged, double heldOutLoss) {}
}
