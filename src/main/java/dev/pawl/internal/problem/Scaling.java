package dev.pawl.internal.problem;

import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import java.util.Arrays;

/**
 * The solver's coordinates. A point u has one place for each column, uⱼ = xⱼ/factorⱼ, and a last one, at {@link
 * #interceptPlace}, for the margin of the row that lies at the centre. The solver so sees the rows (a − centre)∘factor
 * with a 1 appended, though no such row is ever stored: centring is an offset, and sparse stays sparse.
 *
 * @param factor 0 for a constant column, whose coefficient stays 0
 * @param targetShift subtracted from every target, so that a large mean costs no digits
 */
public record Scaling(double[] factor, double[] centre, boolean intercept, double targetShift) {
    /** The number of coordinates. */
    public int size() {
        return factor.length + 1;
    }

    /** The place of the intercept, which stays 0 in a model without one. */
    public int interceptPlace() {
        return factor.length;
    }

    /** The point as a model of the workers' rows and the shifted target. */
    public Line toLine(double[] u) {
        double[] x = new double[Kernels.padded(size())];
        for (int j = 0; j < factor.length; j++) {
            x[j] = u[j] * factor[j];
        }
        return new Line(x, intercept ? u[factor.length] - Vectors.dot(centre, x) : 0);
    }

    /** Turns Σ hᵢ·aᵢ and Σ hᵢ into the same sum over the solver's rows, and divides it by the weight. */
    public double[] toGradient(double[] rowSum, double plainSum, double weight, double[] gradient) {
        double share = 1 / weight;
        for (int j = 0; j < factor.length; j++) {
            gradient[j] = (rowSum[j] - centre[j] * plainSum) * factor[j] * share;
        }
        gradient[factor.length] = intercept ? plainSum * share : 0;
        return gradient;
    }

    /** The factor as {@link Block#affine} takes it. */
    public double[] paddedFactor() {
        return Arrays.copyOf(factor, Kernels.padded(size()));
    }

    /** The solver's row for a row of zeros, as {@link Block#affine} takes it. */
    public double[] paddedOffset() {
        double[] offset = new double[Kernels.padded(size())];
        for (int j = 0; j < factor.length; j++) {
            offset[j] = -centre[j] * factor[j];
        }
        offset[factor.length] = intercept ? 1 : 0;
        return offset;
    }
}
