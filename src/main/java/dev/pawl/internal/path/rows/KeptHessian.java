package dev.pawl.internal.path.rows;

import dev.pawl.internal.data.gram.Gram;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.newton.Evaluation;
import dev.pawl.internal.newton.QuadraticSolver;
import dev.pawl.internal.newton.StepSolver;
import dev.pawl.internal.path.FoldFilling;
import dev.pawl.internal.path.SharedPass;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Quadratic;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A fold's steps on a Hessian of all columns, which it keeps from point to point until the schedule brings another. */
final class KeptHessian implements StepSolver<Evaluation> {
    /** The quadratic model is solved to this share of the tolerance at first, and more closely with each step. */
    private static final double MODEL_TOL = 0.1;

    private final int fold;
    private final Gram gram;
    private final FoldFilling fills;
    private final SharedPass<Evaluation, Boolean> renewals;
    private @Nullable Quadratic hessian;
    private @Nullable QuadraticSolver solver;
    private @Nullable Gram renewal;
    private int steps;
    private boolean overshot;

    /** Steps that begin with the fold's Gram matrix, and wait for any renewal before each. */
    KeptHessian(int fold, Gram gram, FoldFilling fills, SharedPass<Evaluation, Boolean> renewals) {
        this.fold = fold;
        this.gram = gram;
        this.fills = fills;
        this.renewals = renewals;
    }

    /** Turns to another point, and perhaps back to the Gram matrix. */
    void begin(boolean afresh) {
        steps = 0;
        overshot = false;
        solver = afresh ? null : solver;
        renewal = afresh ? null : renewal;
    }

    /** Takes the next Hessian from sums over the shared rows, unless they have overflowed. */
    void adopt(Gram marked) {
        renewal = Double.isFinite(marked.total()) ? marked : renewal;
    }

    /** The minimum of the model around a point with that gradient, which is near the one that was evaluated. */
    double[] minimiser(Evaluation near, double[] point, double[] gradient) {
        Problem problem = near.problem();
        if (renewal != null) {
            solver = solverOf(problem, fills.filled(renewal), problem.weight());
            renewal = null;
        } else if (solver == null) {
            // Without coefficients all rows have about one curvature, so the Gram matrix stands for any loss's Hessian.
            double curvature = problem.function().hasLabels() ? near.snapshot().curvature() : problem.usualCurvature();
            solver = solverOf(problem, gram, problem.weight() / curvature);
        }
        double tol = MODEL_TOL * Math.min(near.tol(), near.relativeGap()) / (1 + steps * steps);
        steps++;
        return solver.approach(point, gradient, problem.penalty(), near.objective(), tol);
    }

    /** A path takes dozens of Hessians, and the collector would copy every new array. */
    private QuadraticSolver solverOf(Problem problem, Gram sums, double weight) {
        hessian = hessian == null
                ? Quadratic.of(problem.scaling(), sums, weight)
                : hessian.renewed(problem.scaling(), sums, weight);
        return new QuadraticSolver(hessian);
    }

    @Override
    public Move step(Evaluation from, Function<double[], Move> then) {
        Supplier<Move> solve = () -> then.apply(
                Vectors.plus(minimiser(from, from.point(), from.snapshot().gradient()), -1, from.point()));
        return from.problem().function().isQuadratic() ? solve.get() : renewals.ask(fold, from, done -> solve.get());
    }

    @Override
    public void observe(Evaluation from, Evaluation reached, double length) {
        overshot = length < 1;
    }

    /** Whether the last step was too long, which shows a Hessian that is far off. */
    boolean hasOvershot() {
        return overshot;
    }

    /** The steps at the present point, the guess among them. */
    int steps() {
        return steps;
    }
}
