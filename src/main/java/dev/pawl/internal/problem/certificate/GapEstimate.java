package dev.pawl.internal.problem.certificate;

/**
 * A cheap guess at the duality gap, from how far each coordinate is from its own optimum. It tells an inner solver when
 * to stop, and certifies nothing.
 */
public final class GapEstimate {
    private double worst;
    private double absolutePart;
    private double first;
    private double second;

    /** Adds a coordinate at u, whose least subgradient has that size. A free coordinate does not count. */
    public void add(double u, double slope, double l1, double l2) {
        if (l1 > 0) {
            worst = slope > worst * l1 ? slope / l1 : worst;
            absolutePart += l1 * Math.abs(u);
            first += (slope + 0.5 * l2 * Math.abs(u)) * Math.abs(u);
        } else if (l2 > 0) {
            first = Double.POSITIVE_INFINITY;
        }
        second += l2 > 0 ? slope * slope / (2 * l2) : l1 > 0 ? Double.POSITIVE_INFINITY : 0;
    }

    /** The guess, where the objective is about that. */
    public double at(double objective) {
        return Math.min(second, first + worst * (absolutePart + worst * objective));
    }
}
