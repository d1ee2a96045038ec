package dev.pawl.internal.newton;

import dev.pawl.internal.method.Move;
import dev.pawl.internal.problem.Penalty;
import dev.pawl.internal.problem.Problem;
import java.util.function.Function;

/**
 * One Newton step without a matrix, by conjugate gradients: each iteration is a pass. Under an l1 penalty it holds the
 * signs, and moves only the coordinates that are not 0 or want to leave it.
 */
final class HessianFreeStep {
    /** Iterations after which the step is taken as it is, so that the trace goes on and rounding errors are shed. */
    private static final int MAX_ITERATIONS = 250;

    private final Design design;
    private final Evaluation from;
    private final Penalty penalty;
    private final ConjugateGradients iteration;
    private final double firstProduct;
    private double fall;
    private int iterations;

    HessianFreeStep(Design design, Evaluation from) {
        this.design = design;
        this.from = from;
        Problem problem = from.problem();
        penalty = problem.penalty();
        // On wide data the Hessian is l2 plus a matrix of low rank, and a diagonal other than l2's would spoil that.
        boolean byPenalty = penalty.hasL2() && problem.rows() < problem.size();
        double[] point = from.point();
        double[] descent = new double[point.length];
        double[] inverses = new double[point.length];
        for (int j = 0; j < point.length; j++) {
            descent[j] = -penalty.leastSlope(j, point[j], from.snapshot().gradient()[j]);
            double diagonal = byPenalty && penalty.l2()[j] > 0
                    ? penalty.l2()[j]
                    : from.snapshot().curvature() * problem.meanSquare(j) + penalty.l2()[j];
            boolean moves = descent[j] != 0
                    || ((!penalty.hasL1() || point[j] != 0) && !penalty.box().touches(j, point[j]));
            inverses[j] = moves && diagonal > 0 ? 1 / diagonal : 0;
        }
        iteration = new ConjugateGradients(descent, ConjugateGradients.Preconditioner.diagonal(inverses));
        firstProduct = iteration.product();
    }

    Move solve(Function<double[], Move> then) {
        if (!(iteration.product() > 0)
                || (iterations > 0 && isCloseEnough())
                || iterations == MAX_ITERATIONS
                || design.passesLeft() < Objective.STEP_PASSES) {
            return then.apply(iteration.solution());
        }
        double[] direction = iteration.direction();
        return design.multiply(from, direction, image -> {
            for (int j = 0; j < direction.length; j++) {
                image[j] += penalty.l2()[j] * direction[j];
            }
            fall += iteration.product() * iteration.advance(image) / 2;
            iterations++;
            return solve(then);
        });
    }

    int iterations() {
        return iterations;
    }

    /** The gap goes with rᵀM⁻¹r, and the tolerance with what will be left of the objective. */
    private boolean isCloseEnough() {
        double remaining = Math.max(1 - fall / from.objective(), 1e-3);
        double gapRatio =
                from.relativeGap() >= 1 ? firstProduct / (2 * from.tol() * from.objective()) : from.gapRatio();
        boolean exactModel = from.problem().function().isQuadratic()
                && !penalty.hasL1()
                && !penalty.box().hasRange();
        return iteration.product()
                <= firstProduct
                        * Math.max(
                                0.5 * remaining / Math.max(gapRatio, 1),
                                exactModel ? ConjugateGradients.ROUNDING : ConjugateGradients.FORCING);
    }
}
