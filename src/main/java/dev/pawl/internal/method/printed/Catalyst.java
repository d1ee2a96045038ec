package dev.pawl.internal.method.printed;

import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.Penalty;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.certificate.Snapshot;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The outer loop of Catalyst (Lin, Mairal and Harchaoui, 2015). Each of its problems, F(x) + κ‖x − y‖²/2, gets one
 * epoch of Prox-SVRG, to which κ is more l2 and −κy is more gradient.
 */
final class Catalyst {
    private final Problem problem;
    private final double kappa;
    private final double mu;
    private final double q;
    private double alpha;
    private double[] x;
    private double[] centre;
    private double[] earlierCentre;

    Catalyst(Problem problem, double smoothness, double mu, double[] start) {
        double share = smoothness / (problem.rows() + 1);
        this.problem = problem;
        this.mu = mu;
        this.kappa = share > mu ? share - mu : share;
        this.q = mu / (mu + kappa);
        this.alpha = mu > 0 ? Math.sqrt(q) : 1;
        this.x = start;
        this.centre = start;
        this.earlierCentre = start;
    }

    /** The second candidate for the start of an epoch; null while the centre has not moved. */
    double @Nullable [] extrapolatedStart() {
        return Arrays.equals(centre, earlierCentre)
                ? null
                : Vectors.plus(x, kappa / (kappa + mu), Vectors.plus(centre, -1, earlierCentre));
    }

    /** The objective of the present inner problem. */
    double innerObjective(Snapshot snapshot) {
        double[] away = Vectors.plus(snapshot.point(), -1, centre);
        return snapshot.objective() + kappa / 2 * Vectors.dot(away, away);
    }

    double[] innerGradient(Snapshot snapshot) {
        return Vectors.plus(snapshot.gradient(), -kappa, centre);
    }

    Penalty innerPenalty() {
        Penalty penalty = problem.penalty();
        return new Penalty(
                penalty.l1(),
                Vectors.plus(penalty.l2(), kappa, Vectors.filled(problem.size(), 1)),
                penalty.hasL1(),
                true);
    }

    /** Takes the answer to the inner problem, and moves the centre. */
    void advance(double[] solved) {
        double linear = alpha * alpha - q;
        double next = (Math.sqrt(linear * linear + 4 * alpha * alpha) - linear) / 2;
        earlierCentre = centre;
        centre = Vectors.plus(solved, alpha * (1 - alpha) / (alpha * alpha + next), Vectors.plus(solved, -1, x));
        x = solved;
        alpha = next;
    }
}
