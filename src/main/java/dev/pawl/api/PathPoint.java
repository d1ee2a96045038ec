package dev.pawl.api;

/**
 * One penalty of a path.
 *
 * @param objective F of the fit on all rows, {@code gap} its certificate, and {@code nonzeros} its non-zero
 *     coefficients
 * @param error on the held-out rows: the mean squared error, or the log loss
 * @param standardError of that error, from its spread over the folds
 * @param converged whether the fits on all rows and on every fold met the tolerance
 */
public record PathPoint(
        double l1,
        double l2,
        double objective,
        double gap,
        int nonzeros,
        double error,
        double standardError,
        boolean converged) {}
