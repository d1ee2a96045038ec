package dev.pawl.internal.method.stochastic;

import dev.pawl.internal.method.Run;

/** Watches a stochastic run for progress so slow that Newton steps would finish sooner. */
final class StallDetector {
    /** The passes over which the rate is measured. */
    private static final double WINDOW = 30;
    /** Passes still to go at that rate, beyond which the run has stalled. */
    private static final double TOO_MANY = 200;

    private double markedPasses;
    private double markedGapRatio = Double.POSITIVE_INFINITY;

    boolean isSeen(Run run) {
        double elapsed = run.passes() - markedPasses;
        if (elapsed < WINDOW) {
            return false;
        }
        double gained = Math.log(markedGapRatio / run.gapRatio());
        markedPasses = run.passes();
        markedGapRatio = run.gapRatio();
        return gained * TOO_MANY < elapsed * Math.log(markedGapRatio);
    }
}
