package dev.pawl.internal.method.direct;

import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Penalty;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.RowSum;
import dev.pawl.internal.problem.certificate.Snapshot;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.pass.MultiplyHessian;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One Newton step without a matrix, by preconditioned conjugate gradients: each iteration is a pass. Under an l1
 * penalty it holds the signs and moves only the coordinates that are non-zero or want to be.
 */
final class ConjugateGradients {
    /** Iterations after which the step is taken as it is, so that the trace goes on and rounding errors are shed. */
    private static final int MAX_ITERATIONS = 250;

    private final Run run;
    private final Problem problem;
    private final Snapshot from;
    private final @Nullable Anchor anchor;
    private final double[] preconditioner;
    private final double[] step;
    private final double[] residual;
    private final double[] direction;
    private double product;
    private double firstProduct;
    private double fall;
    private int iterations;

    ConjugateGradients(Run run) {
        this.run = run;
        this.problem = run.problem();
        this.from = run.best();
        this.anchor = run.curvatureAt(from);
        int size = problem.size();
        Penalty penalty = problem.penalty();
        // On wide data the Hessian is l2 plus a matrix of low rank, and a diagonal other than l2's would spoil that.
        boolean byPenalty = penalty.hasL2() && problem.rows() < size;
        preconditioner = new double[size];
        residual = new double[size];
        step = new double[size];
        for (int j = 0; j < size; j++) {
            residual[j] = -penalty.leastSlope(j, from.point()[j], from.gradient()[j]);
            double diagonal = byPenalty && penalty.l2()[j] > 0
                    ? penalty.l2()[j]
                    : from.curvature() * problem.meanSquare(j) + penalty.l2()[j];
            boolean free = residual[j] != 0
                    || ((!penalty.hasL1() || from.point()[j] != 0)
                            && !penalty.box().touches(j, from.point()[j]));
            preconditioner[j] = free && diagonal > 0 ? 1 / diagonal : 0;
        }
        direction = Vectors.times(preconditioner, residual);
        product = Vectors.dot(residual, direction);
        firstProduct = product;
    }

    /** Iterates, and goes on with the step from the snapshot. */
    Move solve(Function<double[], Move> then) {
        if (!(product > 0)
                || (iterations > 0 && isCloseEnough())
                || iterations == MAX_ITERATIONS
                || run.passesLeft() < 2) {
            return then.apply(step);
        }
        LinearModel[] directions = {problem.scaling().toLinear(direction)};
        return run.gather(new MultiplyHessian(directions, anchor, 1), products -> {
            advance(products.sums()[0]);
            return solve(then);
        });
    }

    /** On wide data these vectors outweigh the rows, so each loop does all that it can and nothing is allocated. */
    private void advance(RowSum sum) {
        double[] image = sum.into(problem);
        double[] l2 = problem.penalty().l2();
        double curvature = 0;
        for (int j = 0; j < direction.length; j++) {
            image[j] += l2[j] * direction[j];
            curvature += direction[j] * image[j];
        }
        iterations++;
        if (!(curvature > 0)) {
            product = 0;
            return;
        }
        double length = product / curvature;
        fall += 0.5 * length * product;
        double nextProduct = 0;
        for (int j = 0; j < direction.length; j++) {
            residual[j] -= length * image[j];
            nextProduct += preconditioner[j] * residual[j] * residual[j];
        }
        double kept = nextProduct / product;
        for (int j = 0; j < direction.length; j++) {
            step[j] += length * direction[j];
            direction[j] = preconditioner[j] * residual[j] + kept * direction[j];
        }
        product = nextProduct;
    }

    /** A true quadratic is solved to the tolerance. A model is solved loosely while the optimum is still far. */
    private boolean isCloseEnough() {
        double remaining = Math.max(from.objective() - fall, 1e-3 * from.objective()) / from.objective();
        double gapRatio = Double.isNaN(from.gap()) || from.gap() < from.objective()
                ? run.gapRatio()
                : firstProduct / (2 * run.settings().tol() * from.objective());
        double needed = 0.5 * remaining / Math.max(gapRatio, 1);
        boolean exactModel = problem.function().isQuadratic()
                && !problem.penalty().hasL1()
                && !problem.penalty().box().hasRange();
        return product <= firstProduct * Math.max(needed, exactModel ? 1e-24 : 1e-2);
    }
}
