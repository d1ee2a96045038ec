package dev.pawl.internal.fit;

import dev.pawl.internal.kernel.Vectors;
import java.util.LinkedHashMap;
import java.util.Map;

/** The course of the first few features to enter a path, in units of their deviation. A chart has no room for more. */
public final class CoefficientPaths {
    private static final int MOST = 20;

    private final double[] spreads;
    private final int points;
    private final Map<Integer, double[]> courses = new LinkedHashMap<>();

    CoefficientPaths(double[] spreads, int points) {
        this.spreads = spreads;
        this.points = points;
    }

    void add(int point, double[] coefficients) {
        double[] effects = Vectors.times(spreads, coefficients);
        for (int feature : Vectors.largest(effects, MOST)) {
            if (courses.size() < MOST) {
                courses.computeIfAbsent(feature, entering -> new double[points]);
            }
        }
        courses.forEach((feature, course) -> course[point] = effects[feature]);
    }

    /** For each of those features, in the order of entry, its coefficient at each point. */
    public Map<Integer, double[]> courses() {
        return courses;
    }
}
