package dev.pawl.internal.problem;

import dev.pawl.internal.kernel.Vectors;
import java.util.stream.IntStream;

/** The least and the largest value of each coordinate. Both arrays are empty where there is no bound at all. */
public record Box(double[] lower, double[] upper) {
    /** No bounds. */
    public static final Box NONE = new Box(new double[0], new double[0]);

    /** A value this near a bound, as a share of it, has missed it only by rounding. */
    private static final double ROUNDING = 1e-13;

    /** Whether there is any bound. */
    public boolean binds() {
        return lower.length > 0;
    }

    /** The value of the range that is nearest. */
    public double clamp(int j, double value) {
        if (!binds()) {
            return value;
        }
        double slop = Double.isInfinite(value) ? 0 : ROUNDING * Math.abs(value);
        return value - slop <= lower[j] ? lower[j] : value + slop >= upper[j] ? upper[j] : value;
    }

    /** The nearest point of the box; the point itself where there are no bounds. */
    public double[] clamp(double[] point) {
        double[] inside = binds() ? new double[point.length] : point;
        for (int j = 0; binds() && j < point.length; j++) {
            inside[j] = clamp(j, point[j]);
        }
        return inside;
    }

    /** Whether the value is at one of its bounds. */
    public boolean touches(int j, double value) {
        return binds() && (value <= lower[j] || value >= upper[j]);
    }

    /** Whether a bound keeps the value from going down that slope. */
    public boolean blocks(int j, double value, double slope) {
        return binds() && ((value <= lower[j] && slope > 0) || (value >= upper[j] && slope < 0) || fixes(j));
    }

    /** Whether the coordinate has only one value. */
    public boolean fixes(int j) {
        return binds() && lower[j] == upper[j];
    }

    /** Whether some bound leaves its coordinate a choice. */
    public boolean hasRange() {
        return IntStream.range(0, lower.length).anyMatch(j -> bounds(j) && !fixes(j));
    }

    /** Whether the coordinate has a bound. */
    public boolean bounds(int j) {
        return binds() && (Double.isFinite(lower[j]) || Double.isFinite(upper[j]));
    }

    /** The box of some coordinates. */
    public Box on(int[] coordinates) {
        return binds() ? new Box(Vectors.pick(lower, coordinates), Vectors.pick(upper, coordinates)) : this;
    }
}
