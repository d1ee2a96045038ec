package dev.pawl.internal.path.wide;

import dev.pawl.internal.kernel.Vectors;

/**
 * A point of a {@link RidgeMember}, or a step between two.
 *
 * @param margins Kα, which is each row's margin without the intercept
 */
record KernelPoint(double[] alpha, double[] margins, double intercept) {
    KernelPoint plus(double length, KernelPoint step) {
        return new KernelPoint(
                Vectors.plus(alpha, length, step.alpha),
                Vectors.plus(margins, length, step.margins),
                intercept + length * step.intercept);
    }
}
