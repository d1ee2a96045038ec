package dev.pawl.internal.fit;

import dev.pawl.api.CvResult;
import dev.pawl.api.PathPoint;
import dev.pawl.internal.method.Algorithm;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.wording.Wording;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * The one implementation of {@link CvResult}.
 *
 * @param remarks the notices, with their settings not yet spelt
 * @param algorithm that of the refit
 * @param whole false after a cancel
 * @param courses for the features that matter most to the model, their coefficient per deviation at each point
 */
public record ChosenPenalty(
        List<PathPoint> path,
        PathPoint best,
        PathPoint oneStandardError,
        FittedModel model,
        double[] spreads,
        Algorithm pathAlgorithm,
        Algorithm algorithm,
        int folds,
        double foldTol,
        boolean whole,
        Map<Integer, double[]> courses,
        List<String> remarks,
        @Nullable Audit audit)
        implements CvResult {
    /** The error on that many rows that had no part in choosing the terms; NaN where a cancel came first. */
    public record Audit(double error, double standardError, int rows) {}

    @Override
    public OptionalDouble expectedError() {
        return audit == null || audit.rows() == 0 ? OptionalDouble.empty() : OptionalDouble.of(audit.error());
    }

    @Override
    public List<String> notices() {
        return Wording.JAVA.of(remarks);
    }
}
