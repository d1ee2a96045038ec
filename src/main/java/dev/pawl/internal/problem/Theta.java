package dev.pawl.internal.problem;

import dev.pawl.internal.kernel.Vectors;

/**
 * The sufficient-decrease coefficient of the paper's equation 5: θ = argmin F(θx) + ζ(1 − θ)²‖p‖²/2.
 *
 * <p>The loss is expanded around a snapshot x̃, where its gradient is exact and Hx̃ is known, and the factor is used on
 * x − x̃ alone. With the whole Gram matrix this is the paper's equations 10 and 11. With a rank-r factor, the error
 * vanishes as the run converges, whereas ‖S·Vᵀx‖² would keep θ away from 1 even at the optimum.
 *
 * @param centre x̃
 * @param gradient of the mean loss at x̃
 * @param ray Hx̃, which on tall tables is a sample's too
 * @param curvature the mean second derivative of the loss at x̃, which scales the factor
 * @param exact whether the loss is quadratic, so that the expansion holds however far x is from x̃
 */
public record Theta(
        GramFactor factor, double[] centre, double[] gradient, double[] ray, double curvature, boolean exact) {
    /** δ of the paper. */
    private static final double DELTA = 0.1;

    /** Any other loss is far from its expansion once the margins have moved by this mean square. */
    private static final double TRUSTED = 0.01;

    /**
     * ζ·‖p‖² with ζ = δη/(1 − Lη). From η = 1/L on, where that formula is infinite or negative, it is infinite, which
     * makes θ = 1.
     */
    public static double stiffness(double step, double stepTimesL, double squaredResidual) {
        return stepTimesL < 1 ? DELTA * step / (1 - stepTimesL) * squaredResidual : Double.POSITIVE_INFINITY;
    }

    /** θ at x, for that {@link #stiffness}. It is 1 where x = 0, and where the expansion cannot be trusted. */
    public double at(double[] x, double stiffness, Penalty penalty) {
        double[] away = Vectors.plus(x, -1, centre);
        double cross = Vectors.dot(ray, away);
        double awayCurvature = curvature * alongEachClass(away);
        double alongX = Vectors.dot(ray, centre) + 2 * cross + awayCurvature;
        double slope = Vectors.dot(gradient, x) + cross + awayCurvature - takenByBounds(x, penalty);
        double theta = Vectors.soft(alongX + stiffness - slope, penalty.absolutePart(x))
                / (alongX + stiffness + penalty.squaredPart(x));
        boolean trusted = exact || awayCurvature <= TRUSTED * curvature;
        return trusted && alongX > 0 && Double.isFinite(theta) ? theta : 1;
    }

    /** With several classes, the mean of the factor's curvature along each one's part of a direction. */
    private double alongEachClass(double[] direction) {
        int classes = direction.length / factor.size();
        LinearModel linear = new LinearModel(direction, 0, classes);
        double sum = 0;
        for (int label = 0; label < classes; label++) {
            sum += factor.curvatureAlong(classes == 1 ? direction : linear.ofClass(label, factor.size()));
        }
        return sum / classes;
    }

    /** The part of the slope along x that bounds take up. Without it θ would stay away from 1 at the optimum. */
    private double takenByBounds(double[] x, Penalty penalty) {
        double taken = 0;
        for (int j = 0; penalty.box().binds() && j < x.length; j++) {
            if (penalty.isHeld(j, centre[j], gradient[j])) {
                taken += (gradient[j] + penalty.l2()[j] * x[j]) * x[j] + penalty.l1()[j] * Math.abs(x[j]);
            }
        }
        return taken;
    }
}
