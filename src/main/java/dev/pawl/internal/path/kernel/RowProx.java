package dev.pawl.internal.path.kernel;

import dev.pawl.internal.problem.loss.Softmax;

/** One row's step of {@link DualAscent}: the margins t that minimise its multinomial loss plus ‖t − z‖²/(2·reach). */
final class RowProx {
    /** Newton's method overshoots in the flat part of the loss, so no margin moves by more than this at once. */
    private static final double LONGEST_STEP = 2;

    /** The error after a step this short is its square. */
    private static final double LAST_STEP = 1e-4;

    private static final int MOST_STEPS = 100;

    private final int classes;
    private final double[] step;
    private final double[] inverse;

    RowProx(int classes) {
        this.classes = classes;
        step = new double[classes];
        inverse = new double[classes];
    }

    /**
     * Finds t from a guess at it, in place.
     *
     * @param probabilities those of the guess, which become those of t
     */
    void solve(double[] others, int label, double reach, double[] t, double[] probabilities) {
        double length = Double.POSITIVE_INFINITY;
        for (int steps = 0; steps < MOST_STEPS && length > LAST_STEP; steps++) {
            length = findStep(others, label, reach, t, probabilities);
            double share = Math.min(1, LONGEST_STEP / length);
            for (int k = 0; k < classes; k++) {
                t[k] += share * step[k];
                probabilities[k] = t[k];
            }
            Softmax.probabilities(probabilities, 0, classes);
        }
    }

    /**
     * Solves with the Hessian I + reach·(diag p − p·pᵀ) by the Sherman-Morrison formula, and gives the longest move.
     */
    private double findStep(double[] others, int label, double reach, double[] t, double[] p) {
        double along = 0;
        double across = 0;
        for (int k = 0; k < classes; k++) {
            inverse[k] = 1 / (1 + reach * p[k]);
            step[k] = inverse[k] * (others[k] - t[k] + reach * ((k == label ? 1 : 0) - p[k]));
            along += p[k] * step[k];
            across += p[k] * inverse[k];
        }
        double longest = 0;
        for (int k = 0; k < classes; k++) {
            step[k] += reach * p[k] * inverse[k] * along / across;
            longest = Math.max(longest, Math.abs(step[k]));
        }
        return longest;
    }
}
