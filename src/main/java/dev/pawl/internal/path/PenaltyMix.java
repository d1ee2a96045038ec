package dev.pawl.internal.path;

/** The l1 and l2 of a path at the strength λ = 1. */
record PenaltyMix(double l1, double l2) {
    /** The strength from which a path with l1 begins: the least that keeps every coefficient at 0. */
    double empty(PathScale scale) {
        return l1 > 0 ? scale.steepest() / l1 : Double.POSITIVE_INFINITY;
    }

    /** The strength above which there is nothing to find, as l1 leaves no model or l2 next to none. */
    double strongest(PathScale scale) {
        return Math.min(empty(scale), l2 > 0 ? scale.flatRidge() / l2 : Double.POSITIVE_INFINITY);
    }

    /** The strength at which both penalties are that share of what matters to the narrowest column. */
    double faint(PathScale scale, double share) {
        return share
                * Math.min(
                        empty(scale) * scale.narrowest(),
                        l2 > 0 ? scale.leastCurvature() / l2 : Double.POSITIVE_INFINITY);
    }
}
