package dev.pawl.internal.method;

/**
 * The standard errors of a fit without a penalty.
 *
 * @param features NaN for one that is redundant
 * @param intercept NaN where there is none
 * @param freedom the degrees of freedom of the dispersion; 0 where that is known, and the test is z and not t
 */
public record Precision(double[] features, double intercept, long freedom) {}
