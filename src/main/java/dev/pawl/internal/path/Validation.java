package dev.pawl.internal.path;

import dev.pawl.api.PathPoint;
import dev.pawl.api.Settings;
import dev.pawl.internal.problem.loss.LossFunction;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Turns the folds' held-out losses into a point's error and its standard error. */
final class Validation {
    private final double[] weights;
    private final double total;
    private final long judged;
    private final double errorPerLoss;

    Validation(PathShape shared, LossFunction loss) {
        Folds folds = shared.folds();
        double[] ofParts = shared.partWeights();
        weights = IntStream.range(0, folds.size())
                .mapToDouble(fold -> fold == 0 ? 0 : ofParts[folds.heldOut(fold)])
                .toArray();
        total = Arrays.stream(weights).sum();
        judged = Arrays.stream(weights).filter(weight -> weight > 0).count();
        errorPerLoss = loss.errorPerLoss();
    }

    /** The point of those settings, which is converged if all folds meet their tolerance. */
    PathPoint judge(Settings settings, List<PointResult.Fold> results, int nonzeros) {
        double mean = 0;
        boolean converged = true;
        for (PointResult.Fold fold : results) {
            mean += fold.heldOutLoss() / total;
            converged &= fold.isWithin(settings.tol());
        }
        double variance = 0;
        for (int k = 1; k < weights.length; k++) {
            double away = weights[k] > 0 ? results.get(k).heldOutLoss() / weights[k] - mean : 0;
            variance += weights[k] / total * away * away;
        }
        return new PathPoint(
                settings.l1(),
                settings.l2(),
                results.get(0).objective(),
                results.get(0).gap(),
                nonzeros,
                errorPerLoss * mean,
                errorPerLoss * Math.sqrt(variance / Math.max(1, judged - 1)),
                converged);
    }
}
