package dev.pawl.internal.path.wide;

import dev.pawl.api.Settings;
import dev.pawl.internal.kernel.Vectors;

/**
 * Conjugate gradients for one Newton step of a {@link RidgeMember}: (K + l2/h)·Δα + Δc = −e/h, where h is each row's
 * share of the curvature. With an intercept Δα must sum to 0, and Δc is the multiplier that holds it there.
 */
final class KernelIteration {
    private final double[] curvatures;
    private final double[] kernelDiagonal;
    private final double[] ridge;
    private final double[] scale;
    private final double[] residual;
    private final double[] direction;
    private final double[] step;
    private final double[] marginStep;
    private final boolean intercept;
    private final double goal;
    private double interceptStep;
    private double product;

    /** An iteration that ends once the gap, as K's diagonal alone would give it, is below the goal. */
    KernelIteration(double[] excess, double[] curvatures, double[] kernelDiagonal, Settings settings, double goal) {
        int size = curvatures.length;
        this.curvatures = curvatures;
        this.kernelDiagonal = kernelDiagonal;
        this.intercept = settings.intercept();
        this.goal = 2 * settings.l2() * goal;
        ridge = new double[size];
        scale = new double[size];
        residual = new double[size];
        direction = new double[size];
        step = new double[size];
        marginStep = new double[size];
        for (int i = 0; i < size; i++) {
            if (curvatures[i] > 0) {
                ridge[i] = settings.l2() / curvatures[i];
                scale[i] = 1 / (kernelDiagonal[i] + ridge[i]);
                residual[i] = -excess[i] / curvatures[i];
            }
        }
        turn();
    }

    /** Takes K times the direction, and says whether to go on. */
    boolean advance(double[] image) {
        double bend = 0;
        for (int i = 0; i < image.length; i++) {
            bend += direction[i] * (image[i] + ridge[i] * direction[i]);
        }
        if (!(bend > 0)) {
            return false;
        }
        double length = product / bend;
        for (int i = 0; i < image.length; i++) {
            step[i] += length * direction[i];
            marginStep[i] += length * image[i];
            residual[i] -= length * (image[i] + ridge[i] * direction[i]);
        }
        return turn() > goal;
    }

    /** Finds the next direction, and gives eᵀ·diag(K)·e as the model has it after the step so far. */
    private double turn() {
        double mean = intercept ? Vectors.dot(scale, residual) / Vectors.sum(scale) : 0;
        interceptStep += mean;
        double next = 0;
        double left = 0;
        for (int i = 0; i < residual.length; i++) {
            double own = residual[i] - mean;
            residual[i] = own;
            next += scale[i] * own * own;
            left += kernelDiagonal[i] * curvatures[i] * own * curvatures[i] * own;
        }
        double kept = product > 0 ? next / product : 0;
        for (int i = 0; i < residual.length; i++) {
            direction[i] = scale[i] * residual[i] + kept * direction[i];
        }
        product = next;
        return left;
    }

    double[] direction() {
        return direction;
    }

    double[] step() {
        return step;
    }

    double[] marginStep() {
        return marginStep;
    }

    double interceptStep() {
        return interceptStep;
    }
}
