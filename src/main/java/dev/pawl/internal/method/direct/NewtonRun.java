package dev.pawl.internal.method.direct;

import dev.pawl.api.Solver;
import dev.pawl.api.StopReason;
import dev.pawl.internal.data.Gram;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.ColumnSolver;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.newton.QuadraticSolver;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Quadratic;
import dev.pawl.internal.problem.Subframe;
import dev.pawl.internal.problem.certificate.Snapshot;
import dev.pawl.internal.problem.certificate.SufficientStatistics;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.shard.pass.SumClassHessian;
import dev.pawl.internal.shard.pass.SumGram;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The {@code gram} and {@code newton} solvers: proximal Newton steps, each checked by a pass over the rows.
 *
 * <p>For the squared loss the Gram matrix is the Hessian everywhere, so the first step solves the problem and any
 * further one is iterative refinement. Wide data gets the Gram matrix of a working set under an l1 penalty, and
 * conjugate gradients otherwise.
 */
public final class NewtonRun {
    /** Up to this many columns, the whole Gram matrix is cheap whatever the penalty. */
    public static final int NARROW = 256;

    /** With no penalty, steps that follow the first, which recover the digits that the normal equations lose. */
    private static final int REFINEMENTS = 2;

    /** With several classes, the most coefficients of a Hessian. It is dense even where the rows are not. */
    public static final int CLASS_COEFFICIENTS = 1200;

    private static final double SHORTEST_STEP = 1e-12;
    /** Passes of conjugate gradients, after which a Gram matrix that fits in memory is the better bet. */
    private static final int PATIENCE = 200;

    /** A pass over fewer numbers than this costs less than starting the run did. */
    private static final long CHEAP_PASS = 500_000;

    private final Run run;
    private final Problem problem;
    private final double[] origin;
    private final double firstPasses;
    private @Nullable QuadraticSolver solver;

    private int[] solverColumns = new int[0];
    private double[] lastStep = new double[0];
    private boolean reusable;
    private int steps;

    public NewtonRun(Run run, Columns columns) {
        this.run = run;
        this.problem = Problem.of(columns, run.settings(), Problem.Frame.BALANCED);
        this.origin = run.begin(name(problem.function()), problem);
        this.firstPasses = run.passes();
    }

    public static Solver name(LossFunction loss) {
        return loss.isQuadratic() ? Solver.GRAM : Solver.NEWTON;
    }

    /** Begins by having a solver down the columns find the answer, and goes on only if that is not certified. */
    public Move startFrom(ColumnSolver byColumns) {
        run.setBudget(ColumnSolver.budget(run.settings()));
        return run.evaluateStart(
                origin,
                Run.Needs.GRADIENT,
                () -> run.verdict(3) != null
                        ? next()
                        : byColumns.solve(
                                run.settings(),
                                problem.columns(),
                                WorkingSet.strongestUrge(problem, run.best()),
                                new ColumnSolver.Follower() {
                                    @Override
                                    public Move reached(LinearModel model, double passes, Supplier<Move> goOn) {
                                        run.countPasses(passes);
                                        return run.evaluate(problem.toPoint(model), Run.Needs.GRADIENT, found -> {
                                            run.offer(found);
                                            run.record(1);
                                            return run.verdict(3) == null ? goOn.get() : next();
                                        });
                                    }

                                    @Override
                                    public Move ended() {
                                        return next();
                                    }

                                    @Override
                                    public double passesLeft() {
                                        return run.passesLeft() - 1;
                                    }
                                }));
    }

    public Move start() {
        SufficientStatistics statistics = run.statistics();
        if (statistics == null) {
            return run.evaluateStart(origin, Run.Needs.GRADIENT, this::approach);
        }
        Snapshot first = statistics.at(problem, origin);
        if (run.headStart().model() == null) {
            run.restart(first);
        }
        QuadraticSolver kept =
                adopt(IntStream.range(0, problem.columns().width()).toArray(), statistics.gram());
        return new Move.Consult<>(
                () -> kept.solve(origin, first.gradient(), problem.penalty()), solved -> certify(statistics, solved));
    }

    /** The statistics gave the first step without a pass. A pass certifies it, unless that is dear and the statistics can. */
    private Move certify(SufficientStatistics statistics, double[] solved) {
        Snapshot certified = statistics.moments().stored() < CHEAP_PASS
                ? null
                : statistics.certify(
                        problem, statistics.at(problem, solved), run.settings().tol());
        if (certified == null) {
            return run.evaluateStart(solved, Run.Needs.GRADIENT, this::afterFirstStep);
        }
        run.restart(certified);
        return afterFirstStep();
    }

    private Move afterFirstStep() {
        steps++;
        if (run.headStart().model() == null) {
            run.record(1);
        }
        return next();
    }

    /** A working set is best grown from nothing, unless the start is sparse and near its answer already. */
    private Move approach() {
        int[] columns = gramColumns();
        if (columns != null
                && columns.length == problem.columns().width()
                && SampledNewton.suits(problem)
                && run.verdict(5) == null) {
            return new SampledNewton(run, this::next).start();
        }
        if (!problem.penalty().hasL1()
                || problem.classes() > 1
                || (columns != null && columns.length == problem.columns().width())
                || run.verdict(3) != null) {
            return next();
        }
        Continuation continuation = new Continuation(run, this::next);
        if (Vectors.isZero(problem.scaling().toLinear(origin).coefficients())) {
            return continuation.from(run.best());
        }
        return run.headStart().model() != null && columns != null
                ? next()
                : run.evaluate(problem.origin(), Run.Needs.GRADIENT, continuation::from);
    }

    private Move next() {
        StopReason reason = run.verdict(2);
        boolean refine = reason == StopReason.CONVERGED
                && problem.penalty().isNone()
                && (solver != null || gramColumns() != null)
                && steps <= REFINEMENTS
                && run.passesLeft() >= 2;
        if (reason != null && !refine) {
            return finish(reason, this::step);
        }
        return step();
    }

    private Move step() {
        steps++;
        int[] columns = gramColumns();
        if (columns == null) {
            return new ConjugateGradients(run).solve(step -> search(step, true, 1));
        }
        if (solver != null && reusable && Arrays.equals(columns, solverColumns)) {
            return solve(solver);
        }
        if (problem.classes() > 1) {
            Subframe frame = Subframe.of(problem, columns);
            return run.gather(
                    new SumClassHessian(frame, run.anchor(run.best())),
                    sums -> solve(adopt(
                            columns,
                            new Quadratic(
                                    frame.coordinates(problem), Vectors.times(1 / problem.weight(), sums.matrix())))));
        }
        return run.gather(new SumGram(columns, run.curvatureAt(run.best()), 1), gram -> solve(adopt(columns, gram)));
    }

    private Move finish(StopReason reason, @Nullable Supplier<Move> further) {
        if (!problem.penalty().isNone() || (reason != StopReason.CONVERGED && reason != StopReason.STALLED)) {
            return new Move.Finish(reason);
        }
        if (solver == null) {
            run.noticeUnexamined();
            return new Move.Finish(reason);
        }
        UnpenalisedEnding ending = new UnpenalisedEnding(run, solver);
        return reason == StopReason.STALLED ? ending.stalled() : ending.after(lastStep, further);
    }

    private QuadraticSolver adopt(int[] columns, Gram gram) {
        return adopt(columns, Quadratic.of(problem.scaling(), columns, gram, problem.weight()));
    }

    private QuadraticSolver adopt(int[] columns, Quadratic hessian) {
        solverColumns = columns;
        reusable = true;
        solver = problem.penalty().isNone() && problem.function().isQuadratic()
                ? new QuadraticSolver(hessian, CollinearityCheck.DOUBTFUL)
                : new QuadraticSolver(hessian);
        return solver;
    }

    /** The columns of the next Gram matrix; null for conjugate gradients. */
    private int @Nullable [] gramColumns() {
        int width = problem.columns().width();
        if (problem.classes() > 1) {
            return problem.size() <= CLASS_COEFFICIENTS
                    ? IntStream.range(0, width).toArray()
                    : null;
        }
        int limit = run.tuning().gramColumns();
        boolean slowWithout =
                !problem.penalty().hasL1() && run.passes() - firstPasses > PATIENCE && width <= run.widestGram();
        if (width <= NARROW
                || (width <= limit && width <= problem.rows())
                || slowWithout
                || solverColumns.length == width) {
            return IntStream.range(0, width).toArray();
        }
        return problem.penalty().hasL1() ? WorkingSet.at(run, run.best()) : null;
    }

    private Move solve(QuadraticSolver with) {
        Snapshot from = run.best();
        return new Move.Consult<>(
                () -> with.solve(from.point(), from.gradient(), problem.penalty()),
                solved -> search(Vectors.plus(solved, -1, from.point()), false, 1));
    }

    /** Backtracks along the step until the objective falls. With held signs, a coefficient stops at 0. */
    private Move search(double[] step, boolean holdSigns, double length) {
        Snapshot from = run.best();
        double[] point = Vectors.plus(from.point(), length, step);
        for (int j = 0; holdSigns && j < point.length; j++) {
            double sign = from.point()[j] != 0 ? from.point()[j] : -from.gradient()[j];
            point[j] = problem.penalty().l1()[j] > 0 && point[j] * sign < 0 ? 0 : point[j];
        }
        double before = run.gapRatio();
        return run.evaluate(point, Run.Needs.GRADIENT, reached -> {
            boolean taken = run.offer(reached);
            boolean rose = !(reached.riseFrom(from, problem) <= from.noise(problem));
            // The model of a quadratic loss is exact, so there only rounding can make its step too long.
            double shortest = problem.function().isQuadratic() && !holdSigns ? 0.01 : SHORTEST_STEP;
            if (rose && length > shortest && run.passesLeft() >= 1) {
                return search(step, holdSigns, length / 3);
            }
            // A Hessian that still cuts the gapRatio this fast is not worth summing again.
            reusable = problem.function().isQuadratic() || (length == 1 && run.gapRatio() < 1e-3 * before);
            lastStep = taken ? Vectors.plus(point, -1, from.point()) : lastStep;
            run.record(1);
            StopReason reason = run.verdict(2);
            return taken ? next() : finish(reason == null ? StopReason.STALLED : reason, null);
        });
    }
}
