package dev.pawl.internal.newton;

import dev.pawl.internal.kernel.Vectors;

/** Preconditioned conjugate gradients for A·x = b, from x = 0. The caller multiplies by A, and decides when to stop. */
public final class ConjugateGradients {
    /** A Newton model that is not exact is solved until this share of its squared residual is left. */
    public static final double FORCING = 1e-2;

    /** An exact one is solved to this share at most, which is rounding. */
    public static final double ROUNDING = 1e-24;

    private final Preconditioner preconditioner;
    private final double[] solution;
    private final double[] residual;
    private final double[] scaled;
    private final double[] direction;
    private double product;

    /** M⁻¹, for an M that is like A. */
    public interface Preconditioner {
        /** Writes M⁻¹ times the residual. Under constraints it may first take their multipliers out of the residual. */
        void apply(double[] residual, double[] out);

        /** The one that multiplies each place by a factor. */
        static Preconditioner diagonal(double[] factors) {
            return (residual, out) -> {
                for (int j = 0; j < factors.length; j++) {
                    out[j] = factors[j] * residual[j];
                }
            };
        }
    }

    /** An iteration that takes b over as its residual. */
    public ConjugateGradients(double[] b, Preconditioner preconditioner) {
        this.preconditioner = preconditioner;
        residual = b;
        solution = new double[b.length];
        scaled = new double[b.length];
        direction = new double[b.length];
        turn();
    }

    /** Takes A times the direction, steps along that, and gives the length: 0 where there is no curvature to go by. */
    public double advance(double[] image) {
        double curvature = Vectors.dot(direction, image);
        if (!(curvature > 0)) {
            product = 0;
            return 0;
        }
        double length = product / curvature;
        Vectors.add(length, direction, solution);
        Vectors.add(-length, image, residual);
        turn();
        return length;
    }

    private void turn() {
        preconditioner.apply(residual, scaled);
        double next = Vectors.dot(residual, scaled);
        double kept = product > 0 ? next / product : 0;
        for (int j = 0; j < direction.length; j++) {
            direction[j] = scaled[j] + kept * direction[j];
        }
        product = next;
    }

    /** What A is to multiply next. */
    public double[] direction() {
        return direction;
    }

    public double[] solution() {
        return solution;
    }

    /** b − A·x. */
    public double[] residual() {
        return residual;
    }

    /** rᵀM⁻¹r, which is 0 once nothing is left to do. */
    public double product() {
        return product;
    }
}
