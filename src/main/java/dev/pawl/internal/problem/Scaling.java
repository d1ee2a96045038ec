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
 * @param classes the margins of a row. Each place above then stands for that many neighbouring ones.
 */
public record Scaling(double[] factor, double[] centre, boolean intercept, double targetShift, int classes) {
    /** The number of coordinates. */
    public int size() {
        return (factor.length + 1) * classes;
    }

    /** The place of the first intercept, which stays 0 in a model without one. */
    public int interceptPlace() {
        return factor.length * classes;
    }

    /** The same coordinates for a single margin. */
    public Scaling ofOneClass() {
        return new Scaling(factor, centre, intercept, targetShift, 1);
    }

    /** The point as a model of the workers' rows and the shifted target. */
    public LinearModel toLinear(double[] u) {
        if (classes > 1) {
            return toLinearOfClasses(u);
        }
        double[] x = new double[Kernels.padded(size())];
        for (int j = 0; j < factor.length; j++) {
            x[j] = u[j] * factor[j];
        }
        return new LinearModel(x, intercept ? u[factor.length] - Vectors.dot(centre, x) : 0);
    }

    private LinearModel toLinearOfClasses(double[] u) {
        double[] x = u.clone();
        int last = interceptPlace();
        for (int j = 0, at = 0; j < factor.length; j++) {
            for (int k = 0; k < classes; k++, at++) {
                x[at] *= factor[j];
                x[last + k] -= centre[j] * x[at];
            }
        }
        return new LinearModel(x, 0, classes);
    }

    /** With several classes, the sums Σ hᵢ follow those of the columns. */
    private double[] toClassGradient(double[] rowSum, double share, double[] gradient) {
        int last = interceptPlace();
        for (int j = 0, at = 0; j < factor.length; j++) {
            for (int k = 0; k < classes; k++, at++) {
                gradient[at] = (rowSum[at] - centre[j] * rowSum[last + k]) * factor[j] * share;
            }
        }
        for (int at = last; at < size(); at++) {
            gradient[at] = intercept ? rowSum[at] * share : 0;
        }
        return gradient;
    }

    /** Turns Σ hᵢ·aᵢ and Σ hᵢ into the same sum over the solver's rows, and divides it by the weight. */
    public double[] toGradient(double[] rowSum, double plainSum, double weight, double[] gradient) {
        double share = 1 / weight;
        if (classes > 1) {
            return toClassGradient(rowSum, share, gradient);
        }
        for (int j = 0; j < factor.length; j++) {
            gradient[j] = (rowSum[j] - centre[j] * plainSum) * factor[j] * share;
        }
        gradient[factor.length] = intercept ? plainSum * share : 0;
        return gradient;
    }

    /** The factor as {@link Block#affine} takes it. */
    public double[] paddedFactor() {
        return Arrays.copyOf(factor, Kernels.padded(factor.length + 1));
    }

    /** The solver's row for a row of zeros, as {@link Block#affine} takes it. */
    public double[] paddedOffset() {
        double[] offset = new double[Kernels.padded(factor.length + 1)];
        for (int j = 0; j < factor.length; j++) {
            offset[j] = -centre[j] * factor[j];
        }
        offset[factor.length] = intercept ? 1 : 0;
        return offset;
    }
}
