package dev.pawl.internal.newton;

import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Sums;
import dev.pawl.internal.problem.certificate.Snapshot;
import dev.pawl.internal.problem.certificate.SufficientStatistics;

/**
 * A point of a problem, with the sums over the rows from which it can be judged under any other penalty too.
 *
 * @param heldOutLoss the weighted loss of the rows that a fold is judged on
 * @param rounding 0 after a pass; where the sums come from {@link SufficientStatistics}, a bound on their error
 */
public record Evaluation(Problem problem, double tol, Snapshot snapshot, Sums sums, double heldOutLoss, double rounding)
        implements Evaluated<Evaluation> {
    /** The share of the objective that the rounding may be, for statistics to certify a point. */
    private static final double ACCURACY = 1e-8;

    /** What a pass has found at a point. Under that id the workers know it. */
    public static Evaluation of(int id, Problem problem, double tol, double[] point, Sums sums, double heldOutLoss) {
        return new Evaluation(problem, tol, Snapshot.of(id, problem, point, sums), sums, heldOutLoss, 0);
    }

    /** A point of the squared loss, without a pass. */
    public static Evaluation of(SufficientStatistics statistics, Problem problem, double tol, double[] point) {
        return of(0, problem, tol, point, statistics.sumsAt(problem, point), 0)
                .with(0, statistics.roundingAt(problem.toModel(point)));
    }

    /** The same point with that held-out loss, and with that rounding added to its gap. */
    public Evaluation with(double newHeldOutLoss, double moreRounding) {
        Snapshot loose = snapshot.with(objective(), Math.min(objective(), snapshot.gap() + moreRounding));
        return new Evaluation(problem, tol, loose, sums, newHeldOutLoss, rounding + moreRounding);
    }

    /** The same point of a problem that differs in its penalty alone. */
    public Evaluation under(Problem other, double otherTol) {
        return of(snapshot.id(), other, otherTol, point(), sums, 0).with(heldOutLoss, rounding);
    }

    @Override
    public double[] point() {
        return snapshot.point();
    }

    @Override
    public double objective() {
        return snapshot.objective();
    }

    @Override
    public double gapRatio() {
        if (rounding == 0) {
            return snapshot.gapRatio(problem, tol);
        }
        boolean provable =
                rounding <= ACCURACY * objective() && !problem.penalty().isNone();
        return provable ? snapshot.gap() / (tol * objective()) : Double.POSITIVE_INFINITY;
    }

    @Override
    public double noise() {
        return snapshot.noise(problem) + rounding;
    }

    @Override
    public double riseFrom(Evaluation other) {
        return snapshot.riseFrom(other.snapshot, problem);
    }

    /** The diagonal of the Hessian of the mean loss, were all rows equally curved. */
    public double[] roughDiagonal() {
        double[] diagonal = new double[problem.size()];
        for (int j = 0; j < diagonal.length; j++) {
            diagonal[j] = snapshot.curvature() * problem.meanSquare(j);
        }
        return diagonal;
    }

    /** The gap as a share of the objective. */
    public double relativeGap() {
        return snapshot.gap() / objective();
    }
}
