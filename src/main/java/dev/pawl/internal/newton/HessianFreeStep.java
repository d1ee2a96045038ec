package dev.pawl.internal.newton;

import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.problem.Penalty;
import dev.pawl.internal.problem.Problem;
import java.util.Arrays;
import java.util.function.Function;

/**
 * One Newton step without a matrix, by conjugate gradients: each iteration is a pass. Under an l1 penalty it holds the
 * signs, and moves only the coordinates that are not 0 or want to leave it.
 */
final class HessianFreeStep {
    /** Iterations after which the step is taken as it is, so that the trace goes on and rounding errors are shed. */
    private static final int MAX_ITERATIONS = 1000;

    /** The share of the tolerance that a step aims at, and that of their squared slopes which intercepts may keep. */
    private static final double ROOM = 0.5;

    private static final double BALANCED = 1e-6;

    private final Design design;
    private final Evaluation from;
    private final Penalty penalty;
    private final ConjugateGradients iteration;
    private final double[] inverses;

    /** The factor on the ridge in the model, which shortens the step where rows have next to no curvature. */
    private final double damping;

    private final double firstProduct;
    private final double wantedGap;

    /** The certificate of several classes pays dearly for the slopes of their intercepts, which a few passes remove. */
    private final boolean balances;

    private double fall;
    private int iterations;

    HessianFreeStep(Design design, Evaluation from, HeavyColumns heavy, boolean mayBalance, double damping) {
        this.damping = damping;
        this.design = design;
        this.from = from;
        Problem problem = from.problem();
        penalty = problem.penalty();
        // On wide data the Hessian is l2 plus a matrix of low rank, and a diagonal other than l2's would spoil that.
        boolean byPenalty = penalty.hasL2()
                && problem.rows() < problem.size()
                && !problem.columns().moments().hasBasis();
        double[] point = from.point();
        double[] descent = new double[point.length];
        inverses = new double[point.length];
        double[] curvatures = heavy.diagonal(from);
        for (int j = 0; j < point.length; j++) {
            descent[j] = -penalty.leastSlope(j, point[j], from.snapshot().gradient()[j]);
            double diagonal = damping * penalty.l2()[j] + (byPenalty && penalty.l2()[j] > 0 ? 0 : curvatures[j]);
            boolean moves = descent[j] != 0
                    || ((!penalty.hasL1() || point[j] != 0) && !penalty.box().touches(j, point[j]));
            inverses[j] = moves && diagonal > 0 ? 1 / diagonal : 0;
        }
        double firstGap = gap(descent);
        boolean smallResidual = penalty.hasL2() && !penalty.hasL1() && firstGap <= from.tol() * from.objective();
        balances = mayBalance
                && smallResidual
                && problem.classes() > 1
                && problem.scaling().intercept();
        // The certificate may charge more than the residual shows, and then that must fall as far as the gap has to.
        wantedGap = ROOM * (smallResidual ? firstGap / from.gapRatio() : from.tol() * from.objective());
        if (balances) {
            Arrays.fill(inverses, 0, problem.scaling().interceptPlace(), 0);
        }
        iteration = new ConjugateGradients(descent, heavy.improve(inverses, Vectors.times(damping, penalty.l2())));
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
                image[j] += damping * penalty.l2()[j] * direction[j];
            }
            fall += iteration.product() * iteration.advance(image) / 2;
            iterations++;
            return solve(then);
        });
    }

    int iterations() {
        return iterations;
    }

    /**
     * The tolerance goes with what will be left of the objective. Under a plain ridge the residual tells the gap, and
     * otherwise that goes with rᵀM⁻¹r. A model that is not exact errs by less, the less its step gains.
     */
    private boolean isCloseEnough() {
        if (balances) {
            return iteration.product() <= firstProduct * BALANCED;
        }
        double remaining = Math.max(1 - fall / from.objective(), 1e-3);
        boolean smooth = !penalty.hasL1() && !penalty.box().hasRange();
        double forcing = !smooth || damping > 1
                ? ConjugateGradients.FORCING
                : from.problem().function().isQuadratic()
                        ? 0
                        : Math.min(ConjugateGradients.FORCING, (1 - remaining) / 10);
        if (iteration.product() <= firstProduct * Math.max(forcing, ConjugateGradients.ROUNDING)) {
            return true;
        } else if (smooth && penalty.hasL2()) {
            return gap(iteration.residual()) <= remaining * wantedGap;
        }
        double gapRatio =
                from.relativeGap() >= 1 ? firstProduct / (2 * from.tol() * from.objective()) : from.gapRatio();
        return iteration.product() <= firstProduct * 0.5 * remaining / Math.max(gapRatio, 1);
    }

    /** Whether it moves the intercepts alone. */
    boolean balances() {
        return balances;
    }

    private double gap(double[] residual) {
        double[] l2 = penalty.l2();
        double twice = 0;
        for (int j = 0; j < residual.length; j++) {
            twice += residual[j] * residual[j] * (l2[j] > 0 ? 1 / l2[j] : inverses[j]);
        }
        return twice / 2;
    }
}
