package dev.pawl.internal.kernel;

import java.util.Arrays;

/** Lagrange's formula for the polynomial through some values. */
public final class Lagrange {
    /** A guess may magnify the errors of the answers this much. Three evenly spaced ones give the next with 7. */
    private static final double MOST_MAGNIFIED = 30;

    private Lagrange() {}

    /** The weights of the values at those places, whose sum is the polynomial's value at another. */
    public static double[] weights(double[] places, double at) {
        double[] weights = Vectors.filled(places.length, 1);
        for (int k = 0; k < places.length; k++) {
            for (int other = 0; other < places.length; other++) {
                weights[k] *= other == k ? 1 : (at - places[other]) / (places[k] - places[other]);
            }
        }
        return weights;
    }

    /** The same for as many of the first places as give a sound guess. */
    public static double[] guess(double[] places, double at) {
        double[] weights = weights(places, at);
        return Arrays.stream(weights).map(Math::abs).sum() <= MOST_MAGNIFIED
                ? weights
                : guess(Arrays.copyOf(places, places.length - 1), at);
    }
}
