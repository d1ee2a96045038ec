package dev.pawl.internal.path;

import dev.pawl.api.PathPoint;
import dev.pawl.internal.kernel.Vectors;

/**
 * What is kept of a point: its figures, and its largest coefficients for a chart.
 *
 * @param effects the coefficient of each of those features, times its column's deviation
 */
public record PointRecord(PathPoint point, int[] features, double[] effects) {
    static final int KEPT = 200;

    static PointRecord of(PathPoint point, double[] effects) {
        int[] features = Vectors.largest(effects, KEPT);
        return new PointRecord(point, features, Vectors.pick(effects, features));
    }

    /** l1 + l2. */
    public double strength() {
        return point.l1() + point.l2();
    }

    /** The effect of a feature; NaN where it was not among the largest, and may not have been 0. */
    public double effect(int feature) {
        for (int k = 0; k < features.length; k++) {
            if (features[k] == feature) {
                return effects[k];
            }
        }
        return point.nonzeros() > features.length ? Double.NaN : 0;
    }
}
