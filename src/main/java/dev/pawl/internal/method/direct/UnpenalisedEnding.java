package dev.pawl.internal.method.direct;

import dev.pawl.api.StopReason;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.newton.Evaluation;
import dev.pawl.internal.newton.Objective;
import dev.pawl.internal.newton.ProxNewton;
import dev.pawl.internal.newton.QuadraticSolver;
import dev.pawl.internal.newton.RunDesign;
import dev.pawl.internal.newton.StepSolver;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.shard.diagnostic.MeasureStep;
import java.util.Arrays;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The end of Newton's method without a penalty. No gap is there to notice a column that was left out in error, digits
 * that were lost, or an optimum at infinity, and a small gradient rules out none of them. So each is looked for.
 */
final class UnpenalisedEnding {
    /** Up to this many operations, rows are factored whatever their condition. */
    private static final double CHEAP_FACTOR = 2e7;

    /** From this condition number of the Gram matrix on, refinement cannot be relied on to restore the digits. */
    private static final double ILL_CONDITIONED = 1e11;

    /** A step that moves no margin by more than this was the last. */
    private static final double SETTLED = 1e-3;

    /** A step leads to infinity where no row resists more than this share of it; or than the second, once stuck. */
    private static final double FREE = 1e-8;

    private static final double NEARLY_FREE = 1e-5;

    private final Run run;
    private final Problem problem;
    private final QuadraticSolver solver;

    /** The ending of a run whose last step came from that solver. */
    UnpenalisedEnding(Run run, QuadraticSolver solver) {
        this.run = run;
        this.problem = run.problem();
        this.solver = solver;
    }

    /** Ends the run, or has it take a further step where it can. */
    Move after(double[] lastStep, @Nullable Supplier<Move> further) {
        if (problem.function().isQuadratic() || lastStep.length == 0 || run.passesLeft() < 1) {
            return examineColumns();
        }
        return run.gather(new MeasureStep(problem.function(), problem.scaling().toLinear(lastStep)), most -> {
            boolean mayGoOn = further != null && run.passesLeft() >= 3;
            if (most[0] > 0.1 && most[1] <= (mayGoOn ? FREE : NEARLY_FREE) * most[0]) {
                run.markUnbounded(growing(lastStep));
                return new Move.Finish(StopReason.CONVERGED);
            }
            if (most[0] > SETTLED && further != null) {
                return mayGoOn ? further.get() : new Move.Finish(StopReason.MAX_PASSES);
            }
            return examineColumns();
        });
    }

    /** Ends a run whose gradient would not fall far enough, which the factor of the rows may still mend. */
    Move stalled() {
        return run.passesLeft() < ExactLeastSquares.PASSES || run.settings().tol() < 1e-12 || problem.classes() > 1
                ? new Move.Finish(StopReason.STALLED)
                : factorRows(1);
    }

    /** The features that a step along which no loss rises does move, those that it moves most first. */
    private int[] growing(double[] step) {
        int classes = problem.classes();
        double[] moves = new double[problem.columns().width()];
        // Among several classes, only how their coefficients move apart counts.
        Arrays.setAll(
                moves,
                j -> Math.sqrt(problem.meanSquare(j * classes))
                        * Arrays.stream(step, j * classes, (j + 1) * classes)
                                .map(move -> Math.abs(move - (classes > 1 ? step[j * classes] : 0)))
                                .sum());
        int[] order = Vectors.largest(moves, 1000);
        return Arrays.stream(order)
                .filter(j -> Math.abs(moves[j]) > 1e-4 * Math.abs(moves[order[0]]))
                .toArray();
    }

    private Move examineColumns() {
        int[] leftOut = solver.dependentCoordinates();
        if (problem.classes() > 1) {
            return examineClasses();
        }
        boolean cheap = (double) problem.rows() * problem.size() * problem.size() <= CHEAP_FACTOR;
        if ((cheap && problem.function().isQuadratic())
                || solver.condition() > ILL_CONDITIONED
                || (problem.penalty().box().binds() && leftOut.length > 0)) {
            return factorRows(cheap ? leftOut.length : 1);
        }
        if (leftOut.length == 0 || run.passesLeft() < CollinearityCheck.PASSES) {
            run.noticeDependent(leftOut.length);
            return new Move.Finish(StopReason.CONVERGED);
        }
        return CollinearityCheck.exist(run, solver, leftOut, faint -> {
            if (faint) {
                return factorRows(1);
            }
            run.noticeDependent(leftOut.length);
            return new Move.Finish(StopReason.CONVERGED);
        });
    }

    /** Each column has one coefficient too many anyway, so only one that has lost more is collinear. */
    private Move examineClasses() {
        int[] lost = new int[problem.columns().width() + 1];
        Arrays.stream(solver.dependentCoordinates()).forEach(j -> lost[j / problem.classes()]++);
        run.noticeDependent((int)
                Arrays.stream(lost).filter(count -> count == problem.classes()).count());
        return new Move.Finish(StopReason.CONVERGED);
    }

    private Move factorRows(int doubts) {
        if (run.passesLeft() < ExactLeastSquares.PASSES) {
            return new Move.Finish(
                    doubts == 0 && solver.condition() <= ILL_CONDITIONED
                            ? StopReason.CONVERGED
                            : StopReason.MAX_PASSES);
        }
        return problem.function().isQuadratic() ? new ExactLeastSquares(run).start() : stepOnFactor();
    }

    /** Newton steps whose Hessian is the factor of the weighted rows. Their own decrement says when they have done. */
    private Move stepOnFactor() {
        RunDesign design = new RunDesign(run);
        OnFactor steps = new OnFactor(design);
        return design.evaluate(run.best().point(), new ProxNewton<>(steps, steps, 0)::from)
                .andThen(reason -> {
                    if (reason == StopReason.CONVERGED) {
                        return new Move.Finish(reason);
                    }
                    run.notice(
                            "the columns are so nearly collinear that the optimum is out of reach; centre the columns before taking their powers, leave some out, or add "
                                    + Setting.L2);
                    return new Move.Finish(StopReason.STALLED);
                });
    }

    private final class OnFactor implements Objective<Evaluation>, StepSolver<Evaluation> {
        private final RunDesign design;
        private boolean stepped;

        OnFactor(RunDesign design) {
            this.design = design;
        }

        @Override
        public Move step(Evaluation from, Function<double[], Move> then) {
            return ExactLeastSquares.factor(run, run.curvatureAt(from.snapshot()), false, factor -> {
                double[] descent =
                        Vectors.times(-problem.weight(), from.snapshot().gradient());
                if (stepped
                        && factor.inverseForm(descent) / problem.weight() / 2
                                <= run.settings().tol() * from.objective()) {
                    run.noticeDependent(factor.dependent());
                    return new Move.Finish(StopReason.CONVERGED);
                }
                stepped = true;
                return then.apply(factor.solve(descent));
            });
        }

        @Override
        public Move evaluate(double[] point, Function<Evaluation, Move> then) {
            return design.evaluate(point, then);
        }

        @Override
        public double passesLeft() {
            return run.passesLeft();
        }

        @Override
        public @Nullable StopReason verdict(Evaluation at) {
            return passesLeft() < STEP_PASSES ? StopReason.MAX_PASSES : null;
        }

        @Override
        public void observe(Evaluation reached, boolean taken) {
            design.observe(reached, taken);
        }
    }
}
