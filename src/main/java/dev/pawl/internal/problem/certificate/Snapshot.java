package dev.pawl.internal.problem.certificate;

import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Sums;
import dev.pawl.internal.problem.loss.LossFunction;

/**
 * A point whose objective, gradient and gap are known exactly. No array of it is ever written.
 *
 * @param id tells the workers which of their tables belongs to it
 * @param gradient of the mean loss
 * @param gap NaN where there is no penalty
 * @param ray the Hessian of the mean loss times the point; empty where it was not asked for
 * @param curvature the mean second derivative of the loss
 * @param separates whether growing the model would lower every row's loss
 */
public record Snapshot(
        int id,
        double[] point,
        double[] gradient,
        double objective,
        double gap,
        double[] ray,
        double curvature,
        boolean separates) {
    private static final double ROUNDING = 16 * Math.ulp(1.0);

    /** The snapshot at the point where the sums were taken. */
    public static Snapshot of(int id, Problem problem, double[] point, Sums sums) {
        LossFunction loss = problem.function();
        double[] gradient = sums.gradient().in(problem);
        double objective = sums.loss() / problem.weight() + problem.penalty().value(point);
        // F* is 0 or more, so F itself is a gap too.
        double gap = Math.min(objective, Certificate.gap(problem, point, sums, gradient));
        return new Snapshot(
                id,
                point,
                gradient,
                objective,
                gap,
                sums.ray().isPresent() ? sums.ray().in(problem) : new double[0],
                loss.isQuadratic() ? 1 : sums.curved().curvature() / problem.weight(),
                loss.separates(sums.curved().worstLoss()));
    }

    /** The same point with other bounds, learnt from its neighbours. */
    public Snapshot with(double newObjective, double newGap) {
        return new Snapshot(id, point, gradient, newObjective, newGap, ray, curvature, separates);
    }

    /** The same model in other coordinates, until a pass gives its gradient there. */
    public Snapshot at(double[] samePoint) {
        return new Snapshot(
                id, samePoint, new double[samePoint.length], objective, gap, new double[0], curvature, separates);
    }

    /** How far rounding errors can move the objective, or hold up the gap. */
    public double noise(Problem problem) {
        return ROUNDING * Math.max(objective, Math.sqrt(objective * problem.objectiveScale()));
    }

    /** How far the certificate is from the tolerance, as a ratio on the scale of F − F*: 1 or less means converged. */
    public double gapRatio(Problem problem, double tol) {
        double scale = problem.objectiveScale();
        if (problem.penalty().isNone()) {
            // Under a log link the slope has the target's unit, and the root of the curvature takes that out.
            double unit = problem.function().hasLogLink() ? Math.sqrt(problem.usualCurvature()) : 1;
            double slope = Certificate.scaledGradient(problem, point, gradient) / unit;
            // Where large terms cancel in the margins, their last digits bound how flat the slope can get.
            double largest = Math.sqrt(2 * scale);
            for (int j = 0; j < point.length; j++) {
                largest = Math.max(largest, unit * Math.abs(point[j]) * Math.sqrt(problem.meanSquare(j)));
            }
            double ratio = slope / (tol * Math.sqrt(2 * objective) + ROUNDING * largest);
            return slope == 0 ? 0 : ratio * ratio;
        }
        return gap == 0 ? 0 : gap / Math.max(tol * objective, ROUNDING * scale);
    }

    /** F here less F there. Where that is lost in rounding, it comes from the gradients by the trapezoid rule. */
    public double riseFrom(Snapshot other, Problem problem) {
        double rise = objective - other.objective;
        if (!(Math.abs(rise) <= other.noise(problem))) {
            return rise;
        }
        rise = 0;
        for (int j = 0; j < point.length; j++) {
            rise += 0.5 * (gradient[j] + other.gradient[j]) * (point[j] - other.point[j])
                    + problem.penalty().change(j, other.point[j], point[j]);
        }
        return rise;
    }
}
