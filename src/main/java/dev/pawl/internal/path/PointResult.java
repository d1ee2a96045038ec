package dev.pawl.internal.path;

import dev.pawl.internal.newton.Evaluation;
import dev.pawl.internal.problem.LinearModel;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * A point of a path, solved.
 *
 * @param model that of all rows, in the units of the shared rows
 * @param judged at a knot, for each fold but the first, the model of the shared rows and their markers that it is
 *     judged by; otherwise empty
 */
public record PointResult(List<Fold> folds, LinearModel model, List<LinearModel> judged) {
    /** A point that is no knot. */
    public PointResult(List<Fold> folds, LinearModel model) {
        this(folds, model, List.of());
    }

    /** What was asked of those folds. */
    public static PointResult of(
            PointRequest request, List<Fold> folds, LinearModel model, IntFunction<LinearModel> judged) {
        return new PointResult(
                folds,
                model,
                IntStream.range(1, request.isKnot() ? folds.size() : 0)
                        .mapToObj(judged)
                        .toList());
    }

    /**
     * How one fold did.
     *
     * @param penalty its part of the objective; NaN from a solver that has no knots
     * @param heldOutLoss the weighted sum over the rows that it is judged on
     */
    public record Fold(double objective, double penalty, double gap, boolean converged, double heldOutLoss) {
        /** That of a fold which has ended at that point. */
        public static Fold of(Evaluation end, double heldOutLoss) {
            return new Fold(
                    end.objective(),
                    end.problem().penalty().value(end.point()),
                    end.snapshot().gap(),
                    end.gapRatio() <= 1,
                    heldOutLoss);
        }

        /** Whether it has met its own tolerance, or that looser one. */
        boolean isWithin(double tol) {
            return converged || (Double.isFinite(objective) && gap <= tol * objective);
        }
    }
}
