package dev.pawl.internal.path.kernel;

import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.newton.ConjugateGradients;

/**
 * One Newton step of a {@link KernelFold}, by conjugate gradients on (K + l2/h)·Δα + Z·Δβ = −e/h, where h is each row's
 * share of the curvature. Δα must be orthogonal to the columns Z without a penalty, and Δβ is the multiplier that holds
 * it so. With several classes it must also sum to 0 in each row, and on such vectors 1/h is the inverse of a row's
 * Hessian.
 */
final class KernelStep {
    private final double[] curvatures;
    private final double[] diagonal;
    private final double[] ridge;
    private final double[] margins;
    private final double[] beta;
    private final ConjugateGradients iteration;

    KernelStep(KernelPoint from, double[] diagonal, double[][] free, int classes, double l2) {
        this.curvatures = from.curvatures();
        this.diagonal = diagonal;
        ridge = new double[diagonal.length];
        margins = new double[diagonal.length];
        beta = new double[free.length * classes];
        double[] inverses = new double[diagonal.length];
        double[] right = new double[diagonal.length];
        for (int i = 0; i < diagonal.length; i++) {
            if (curvatures[i] > 0) {
                ridge[i] = l2 / curvatures[i];
                inverses[i] = 1 / (diagonal[i] + ridge[i]);
                right[i] = -from.excess()[i] / curvatures[i];
            }
        }
        Projection projection = new Projection(free, inverses, classes);
        ConjugateGradients.Preconditioner scale = ConjugateGradients.Preconditioner.diagonal(inverses);
        iteration = new ConjugateGradients(right, (residual, out) -> {
            Vectors.add(1, projection.removeFrom(residual), beta);
            scale.apply(residual, out);
        });
    }

    /** What K is to multiply next. */
    double[] direction() {
        return iteration.direction();
    }

    /** Takes that product, and gives eᵀ·diag(K)·e as the model has it after the step so far. */
    double advance(double[] product) {
        double[] image = Vectors.times(ridge, iteration.direction());
        Vectors.add(1, product, image);
        Vectors.add(iteration.advance(image), product, margins);
        double[] excess = Vectors.times(curvatures, iteration.residual());
        return iteration.product() > 0 ? Vectors.dot(Vectors.times(excess, diagonal), excess) : 0;
    }

    double[] step() {
        return KernelPoint.join(iteration.solution(), margins, beta);
    }
}
