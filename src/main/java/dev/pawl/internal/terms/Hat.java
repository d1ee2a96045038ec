package dev.pawl.internal.terms;

import java.util.ArrayList;
import java.util.List;

/**
 * A function of a knot's place that rises from 0 to a peak and falls back. Hats on the whole, its halves, their halves
 * and so on are the Faber-Schauder basis. At these heights the sum of their squared coefficients is the integral of the
 * squared slope, so a plain ridge on them asks for a smooth curve.
 */
record Hat(int low, int peak, int high, int depth, double height) {
    /** Those over that many knots, down to that depth, the broad ones first. */
    static List<Hat> over(int knots, int deepest) {
        List<Hat> hats = new ArrayList<>();
        add(hats, 0, knots - 1, 1, knots);
        for (int k = 0; k < hats.size() && hats.get(k).depth < deepest; k++) {
            Hat parent = hats.get(k);
            add(hats, parent.low, parent.peak, parent.depth + 1, knots);
            add(hats, parent.peak, parent.high, parent.depth + 1, knots);
        }
        return hats;
    }

    private static void add(List<Hat> hats, int low, int high, int depth, int knots) {
        int peak = (low + high) / 2;
        if (peak > low) {
            double variance = 2.0 * (peak - low) * (high - peak) / (high - low) / (knots - 1);
            hats.add(new Hat(low, peak, high, depth, Math.sqrt(variance)));
        }
    }

    /** The straight line under the hats, which runs from −1 at the first of that many knots to 1 at the last. */
    static double rank(int knot, int knots) {
        return 2.0 * knot / (knots - 1) - 1;
    }

    double at(int knot) {
        if (knot <= low || knot >= high) {
            return 0;
        }
        return knot <= peak ? height * (knot - low) / (peak - low) : height * (high - knot) / (high - peak);
    }
}
