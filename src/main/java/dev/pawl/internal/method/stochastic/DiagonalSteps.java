package dev.pawl.internal.method.stochastic;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Moments;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Shortcut;
import dev.pawl.internal.problem.Penalty;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Scaling;
import dev.pawl.internal.problem.certificate.Snapshot;
import java.util.ArrayList;
import java.util.List;

/**
 * Steps that need no rows, for a ridge on levels that is near its optimum. Where the levels of different columns meet
 * about as often as chance has it, around their means the Hessian is nearly diagonal. Each step is that diagonal's
 * Newton step, corrected as in L-BFGS by how the gradient changed along the steps before it. Where columns go together,
 * as a shop and its town do, it fails, and the pass that judges it shows that. One job at a time touches it.
 */
final class DiagonalSteps {
    private static final int HISTORY = 3;

    /** A sweep and its pass cut the gap thirtyfold in the time of three passes, so a pass must cut it by this. */
    private static final double WORTHWHILE = 3;

    private final Problem problem;
    private final Shortcut shortcut;

    /** Newest first. */
    private final List<Secant> secants = new ArrayList<>();

    private double[] lastPoint = new double[0];
    private double[] lastSlope = new double[0];

    /** A step, the change of the gradient along it, and their product. */
    private record Secant(double[] step, double[] change, double curvature) {}

    DiagonalSteps(Problem problem, Shortcut shortcut) {
        this.problem = problem;
        this.shortcut = shortcut;
    }

    /** Whether the problem is a plain ridge on one margin, and the settings leave the decrease to Pawl. */
    static boolean suit(Problem problem, Settings settings) {
        Penalty penalty = problem.penalty();
        return penalty.hasL2()
                && !penalty.hasL1()
                && !penalty.box().binds()
                && problem.classes() == 1
                && settings.intercept()
                && settings.subspace();
    }

    /** Takes the factor by which the last step cut the gap, and says whether another is worth its pass. */
    boolean paid(double factor) {
        if (secants.isEmpty()) {
            shortcut.report(factor > WORTHWHILE * WORTHWHILE);
        }
        return factor > WORTHWHILE;
    }

    /** The next point to try from a snapshot. */
    double[] propose(Snapshot at) {
        double[] slope = Vectors.times(problem.penalty().l2(), at.point());
        Vectors.add(1, at.gradient(), slope);
        learn(at.point(), slope);
        double[] step = slope.clone();
        double[] shares = new double[secants.size()];
        for (int k = 0; k < shares.length; k++) {
            shares[k] =
                    Vectors.dot(secants.get(k).step(), step) / secants.get(k).curvature();
            Vectors.add(-shares[k], secants.get(k).change(), step);
        }
        divide(step, at.curvature());
        for (int k = shares.length - 1; k >= 0; k--) {
            Secant secant = secants.get(k);
            Vectors.add(shares[k] - Vectors.dot(secant.change(), step) / secant.curvature(), secant.step(), step);
        }
        return new LevelShift(problem, at).settle(Vectors.plus(at.point(), -1, step), problem.penalty());
    }

    private void learn(double[] point, double[] slope) {
        if (lastPoint.length > 0) {
            double[] step = Vectors.plus(point, -1, lastPoint);
            double[] change = Vectors.plus(slope, -1, lastSlope);
            double curvature = Vectors.dot(step, change);
            if (curvature > 0) {
                secants.add(0, new Secant(step, change, curvature));
                secants.subList(Math.min(HISTORY, secants.size()), secants.size())
                        .clear();
            }
        }
        lastPoint = point;
        lastSlope = slope;
    }

    /** Divides a gradient by the Hessian of independent columns whose rows all have that curvature, in place. */
    private void divide(double[] gradient, double curvature) {
        Scaling scaling = problem.scaling();
        Moments moments = problem.columns().moments();
        int intercept = scaling.interceptPlace();
        double moved = 0;
        for (int j = 0; j < intercept; j++) {
            double mean = (moments.mean(j) - scaling.centre()[j]) * scaling.factor()[j];
            double diagonal =
                    curvature * problem.meanSquare(j) + problem.penalty().l2()[j];
            gradient[j] = diagonal > 0 ? (gradient[j] - mean * gradient[intercept]) / diagonal : 0;
            moved += mean * gradient[j];
        }
        gradient[intercept] = gradient[intercept] / curvature - moved;
    }
}
