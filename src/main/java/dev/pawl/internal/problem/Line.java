package dev.pawl.internal.problem;

/**
 * A linear model, z = aᵀx + c, in the units of some rows.
 *
 * @param coefficients x, which may have zeros after the last column as padding
 */
public record Line(double[] coefficients, double intercept) {}
