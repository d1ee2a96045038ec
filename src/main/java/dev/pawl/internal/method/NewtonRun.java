package dev.pawl.internal.method;

import dev.pawl.api.Loss;
import dev.pawl.api.Solver;
import dev.pawl.api.StopReason;
import dev.pawl.internal.data.Gram;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.LossFunction;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Quadratic;
import dev.pawl.internal.problem.Snapshot;
import dev.pawl.internal.problem.Summary;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.SumGram;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The {@code gram} and {@code newton} solvers: proximal Newton steps, each checked by a pass over the rows.
 *
 * <p>For the squared loss the Gram matrix is the Hessian everywhere, so the first step solves the problem and any
 * further one is iterative refinement. Wide data gets the Gram matrix of a working set under an l1 penalty, and
 * conjugate gradients otherwise.
 */
final class NewtonRun {
    /** Up to this many columns, the whole Gram matrix is cheap whatever the penalty. */
    static final int NARROW = 256;

    private static final int FIRST_WORKING_SET = 64;
    /** With no penalty, steps that follow the first, which recover the digits that the normal equations lose. */
    private static final int REFINEMENTS = 2;

    private static final double SHORTEST_STEP = 1e-6;
    /** Passes of conjugate gradients, after which a Gram matrix that fits in memory is the better bet. */
    private static final int PATIENCE = 200;

    private final Run run;
    private final Problem problem;
    private final double[] origin;
    private final double firstPasses;
    private @Nullable QuadraticSolver solver;
    private int[] solverColumns = new int[0];
    private boolean reusable;
    private int steps;

    NewtonRun(Run run, Columns columns) {
        this.run = run;
        this.problem = Problem.of(columns, run.settings(), Problem.Frame.BALANCED);
        this.origin = run.begin(name(problem.loss()), problem);
        this.firstPasses = run.passes();
    }

    static Solver name(Loss loss) {
        return LossFunction.of(loss).isQuadratic() ? Solver.GRAM : Solver.NEWTON;
    }

    Move start() {
        Summary summary = run.summary();
        if (summary == null) {
            return run.evaluateStart(origin, Run.Needs.GRADIENT, this::next);
        }
        // The summary gives the first step without a pass, and the first pass certifies it.
        Snapshot first = Snapshot.of(
                0,
                problem,
                origin,
                summary.sumsAt(
                        problem.scaling().toLine(origin), problem.scaling().targetShift()));
        boolean cold = run.headStart().model() == null;
        if (cold) {
            run.restart(first);
        }
        QuadraticSolver kept =
                adopt(IntStream.range(0, problem.columns().width()).toArray(), summary.gram());
        return new Move.Consult<>(
                () -> kept.solve(origin, first.gradient(), problem.penalty()),
                solved -> run.evaluateStart(solved, Run.Needs.GRADIENT, () -> {
                    steps++;
                    if (cold) {
                        run.record(1);
                    }
                    return next();
                }));
    }

    private Move next() {
        StopReason reason = run.verdict(2);
        boolean refine = reason == StopReason.CONVERGED
                && problem.penalty().isNone()
                && solver != null
                && steps <= REFINEMENTS
                && run.passesLeft() >= 2;
        if (reason != null && !refine) {
            return new Move.Finish(reason);
        }
        steps++;
        int[] columns = gramColumns();
        if (columns == null) {
            return new ConjugateGradients(run).solve(step -> search(step, true, 1));
        }
        if (solver != null && reusable && Arrays.equals(columns, solverColumns)) {
            return solve(solver);
        }
        Anchor anchor = problem.function().isQuadratic() ? null : run.anchor(run.best());
        return run.gather(new SumGram(columns, anchor, 1), gram -> solve(adopt(columns, gram)));
    }

    private QuadraticSolver adopt(int[] columns, Gram gram) {
        solverColumns = columns;
        reusable = true;
        solver = new QuadraticSolver(Quadratic.of(problem.scaling(), columns, gram, problem.weight()));
        return solver;
    }

    /** The columns of the next Gram matrix; null for conjugate gradients. */
    private int @Nullable [] gramColumns() {
        int width = problem.columns().width();
        int limit = run.tuning().gramColumns();
        boolean slowWithout = !problem.penalty().hasL1() && run.passes() - firstPasses > PATIENCE && width <= 2 * limit;
        if (width <= NARROW
                || (width <= limit && width <= problem.rows())
                || slowWithout
                || solverColumns.length == width) {
            return IntStream.range(0, width).toArray();
        }
        return problem.penalty().hasL1() ? workingSet(limit) : null;
    }

    /** The non-zero columns, and as many again of those that most want to join them; null where they are too many. */
    private int @Nullable [] workingSet(int limit) {
        double[] point = run.best().point();
        int width = problem.columns().width();
        double[] urge = new double[width];
        int support = 0;
        for (int j = 0; j < width; j++) {
            double l1 = problem.penalty().l1()[j];
            urge[j] = point[j] != 0
                    ? Double.POSITIVE_INFINITY
                    : l1 > 0 ? Math.abs(run.best().gradient()[j]) / l1 : 0;
            support += point[j] != 0 ? 1 : 0;
        }
        if (support > 0.8 * limit) {
            return null;
        }
        int size = Math.min(Math.min(limit, width), Math.max(FIRST_WORKING_SET, 2 * support));
        double[] sorted = urge.clone();
        Arrays.sort(sorted);
        double least = sorted[width - size];
        IntStream above = IntStream.range(0, width).filter(j -> urge[j] > least);
        IntStream level = IntStream.range(0, width).filter(j -> urge[j] == least);
        return IntStream.concat(above, level).limit(size).sorted().toArray();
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
        double before = run.shortfall();
        return run.evaluate(point, Run.Needs.GRADIENT, reached -> {
            boolean taken = run.offer(reached);
            boolean rose = !(reached.riseFrom(from, problem) <= from.noise(problem));
            if (rose && length > SHORTEST_STEP && run.passesLeft() >= 1) {
                return search(step, holdSigns, length / 3);
            }
            // A Hessian that still cuts the shortfall this fast is not worth summing again.
            reusable = problem.function().isQuadratic() || (length == 1 && run.shortfall() < 1e-3 * before);
            run.record(1);
            StopReason reason = run.verdict(2);
            return taken ? next() : new Move.Finish(reason == null ? StopReason.STALLED : reason);
        });
    }
}
