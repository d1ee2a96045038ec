package dev.pawl.internal.fit;

import dev.pawl.api.CvResult;
import dev.pawl.api.PathPoint;
import dev.pawl.internal.model.FittedModel;
import java.util.List;

/** The one implementation of {@link CvResult}. */
public record Chosen(
        List<PathPoint> path,
        PathPoint best,
        PathPoint oneStandardError,
        FittedModel model,
        double[] spreads,
        CoefficientPaths coefficients)
        implements CvResult {}
