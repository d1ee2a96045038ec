package dev.pawl.internal.method.direct;

import dev.pawl.api.StopReason;
import dev.pawl.internal.kernel.ExactSums;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.RowFactor;
import dev.pawl.internal.problem.Scaling;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.diagnostic.ExactGradient;
import dev.pawl.internal.shard.pass.FactorRows;
import java.util.Arrays;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Least squares without a penalty, to the digits that the data holds. A Gram matrix squares the condition number, so
 * this factors the rows themselves, and refines the answer with gradients in twice the precision.
 */
final class ExactLeastSquares {
    /** The passes that it takes at least. */
    static final int PASSES = 4;

    private static final int MOST_REFINEMENTS = 8;

    /** Fewer digits than these get a notice, and fewer than the least are no answer. */
    private static final int AMPLE_DIGITS = 6;

    private static final int LEAST_DIGITS = 2;

    private final Run run;
    private final Problem problem;
    private final Scaling scaling;
    private final int width;

    ExactLeastSquares(Run run) {
        this.run = run;
        this.problem = run.problem();
        this.scaling = problem.scaling();
        this.width = problem.columns().width();
    }

    Move start() {
        LinearModel linear = scaling.toLinear(run.best().point());
        return factor(
                run,
                null,
                false,
                factor -> refine(
                        factor,
                        new LinearModel(linear.coefficients(), linear.intercept() + scaling.targetShift()),
                        0,
                        Double.POSITIVE_INFINITY));
    }

    /**
     * Factors the rows of a run, under their curvatures at an anchor if there is one. Columns that a bound holds are
     * left out.
     */
    static Move factor(Run run, @Nullable Anchor anchor, boolean expected, Function<RowFactor, Move> then) {
        Problem problem = run.problem();
        Columns columns = problem.columns();
        Scaling whole = problem.scaling();
        double[] factor = whole.factor().clone();
        Arrays.setAll(
                factor,
                j -> problem.penalty()
                                .isHeld(j, run.best().point()[j], run.best().gradient()[j])
                        ? 0
                        : factor[j]);
        Scaling moving = new Scaling(factor, whole.centre(), whole.intercept(), whole.targetShift(), 1);
        return run.gather(new FactorRows(moving, anchor, expected), triangle -> {
            double root = Math.sqrt(problem.weight() * run.best().curvature());
            double[] sizes = new double[problem.size()];
            Arrays.setAll(
                    sizes,
                    j -> root
                            * (j == 0
                                    ? (problem.scaling().intercept() ? 1 : 0)
                                    : factor[j - 1]
                                            * Math.sqrt(
                                                    columns.moments().meanSquare(j - 1, -columns.offset()[j - 1]))));
            return new Move.Consult<>(() -> new RowFactor(triangle, sizes), then);
        });
    }

    private Move refine(RowFactor factor, LinearModel linear, int round, double lastFall) {
        return run.gather(new ExactGradient(linear), sums -> {
            double[] gradient = new double[problem.size()];
            for (int j = 0; j < width; j++) {
                sums.add(j, -scaling.centre()[j], sums, width);
                gradient[j] = sums.value(j) * scaling.factor()[j];
            }
            gradient[width] = scaling.intercept() ? sums.value(width) : 0;
            double fall = factor.inverseForm(gradient);
            LinearModel step = scaling.toLinear(factor.solve(gradient));
            LinearModel next = new LinearModel(
                    Vectors.plus(linear.coefficients(), -1, step.coefficients()),
                    linear.intercept() - step.intercept());
            boolean moves = next.intercept() != linear.intercept()
                    || !Arrays.equals(next.coefficients(), linear.coefficients());
            if (moves && fall < lastFall / 4 && round < MOST_REFINEMENTS && run.passesLeft() >= 1) {
                return refine(factor, next, round + 1, fall);
            }
            return finish(factor, linear, sums.value(width + 1), fall);
        });
    }

    private Move finish(RowFactor factor, LinearModel linear, double squares, double fall) {
        ExactSums intercept = ExactSums.zeros(1);
        intercept.add(0, 1, linear.intercept());
        double[] x = new double[width];
        double terms = Math.abs(linear.intercept());
        for (int j = 0; j < width; j++) {
            x[j] = linear.coefficients()[j] + 0.0;
            intercept.add(0, -x[j], problem.columns().offset()[j]);
            terms += Math.abs(x[j]) * Math.sqrt(problem.columns().moments().meanSquare(j, 0));
        }
        for (int j = 0; j < width; j++) {
            if (scaling.factor()[j] > 0 && Math.abs(problem.bounds().clamp(j, x[j]) - x[j]) > 1e-12 * Math.abs(x[j])) {
                return new Move.Finish(StopReason.STALLED);
            }
        }
        run.conclude(problem.settled(x, intercept.value(0)), squares / problem.weight() / 2);
        run.noticeDependent(factor.dependent());
        // The coefficients are doubles, so their last digits leave a little that no step can take.
        double floor = problem.weight() * Math.pow(4 * Math.ulp(terms), 2);
        boolean settled = fall <= run.settings().tol() * squares + floor;
        long digits = settled ? Math.round(factor.digits()) : 0;
        if (digits < AMPLE_DIGITS) {
            run.notice("the columns are so nearly collinear that only about " + digits
                    + " digits of the coefficients can be trusted; centre the columns before taking their powers, leave some out, or add "
                    + Setting.L2);
        }
        return new Move.Finish(digits < LEAST_DIGITS ? StopReason.STALLED : StopReason.CONVERGED);
    }
}
