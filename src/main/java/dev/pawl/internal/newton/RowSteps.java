package dev.pawl.internal.newton;

import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.problem.Problem;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Newton steps from passes over the rows alone. Each is solved on the Hessian of all columns, or of a working set, or
 * where neither has room by conjugate gradients. For the squared loss the Hessian is the same everywhere, so the
 * first step solves the problem and any further one is iterative refinement.
 */
public final class RowSteps implements StepSolver<Evaluation> {
    /**
     * Without a penalty, a column is left out of least squares where the others explain all but this share of its
     * variance.
     */
    private static final double DOUBTFUL = 1e-10;

    /** A Hessian whose whole step leaves less than this share of the gap is not worth summing again. */
    private static final double STILL_GOOD = 1e-3;

    /** Passes of conjugate gradients, after which a matrix that has room is the better bet. */
    private static final int PATIENCE = 200;

    /** A support that fills more than this share of a matrix leaves too little room for others to join. */
    private static final double FULL = 0.9;

    /** Steps in a row that move only the intercepts. */
    private static final int BALANCINGS = 2;

    /** What a whole step divides Levenberg's damping by. */
    private static final double UNDAMPING = 3;

    private final Design design;
    private final int usualSize;
    private final int largestSize;
    private final HeavyColumns heavy = new HeavyColumns();
    private int @Nullable [] fixedColumns;
    private @Nullable QuadraticSolver solver;
    private int[] solverColumns = new int[0];
    private boolean reusable;
    private boolean holdsSigns;
    private int products;
    private int balancings;
    private double damping = 1;

    /** Steps on the Hessian of those columns, which leave all others as they are. */
    public RowSteps(Design design, int[] columns) {
        this(design, 0, 0);
        fixedColumns = columns;
    }

    /** Steps on wide rows, whose matrices have up to the usual number of coefficients, or at need the largest. */
    public RowSteps(Design design, int usualSize, int largestSize) {
        this.design = design;
        this.usualSize = usualSize;
        this.largestSize = largestSize;
    }

    @Override
    public Move step(Evaluation from, Function<double[], Move> then) {
        int[] columns = columnsAt(from);
        holdsSigns = columns == null;
        if (columns == null) {
            return from.problem().columns().moments().hasBasis()
                    ? heavy.prepare(design, from, () -> iterate(from, then))
                    : iterate(from, then);
        }
        if (solver != null && reusable && Arrays.equals(columns, solverColumns)) {
            return solve(solver, from, then);
        }
        return design.hessian(from, columns, 1, hessian -> {
            Problem problem = from.problem();
            solverColumns = columns;
            solver = problem.penalty().isNone() && problem.function().isQuadratic()
                    ? new QuadraticSolver(hessian, DOUBTFUL)
                    : new QuadraticSolver(hessian);
            return solve(solver, from, then);
        });
    }

    private Move iterate(Evaluation from, Function<double[], Move> then) {
        HessianFreeStep step = new HessianFreeStep(design, from, heavy, balancings < BALANCINGS, damping);
        balancings = step.balances() ? balancings + 1 : 0;
        return step.solve(found -> {
            products += step.iterations();
            return then.apply(found);
        });
    }

    /** Has the decrease actor solve a model. */
    static Move solve(QuadraticSolver solver, Evaluation from, Function<double[], Move> then) {
        return new Move.Consult<>(() -> solver.step(from, 0), then);
    }

    /** The columns of the next Hessian; null for conjugate gradients. */
    public int @Nullable [] columnsAt(Evaluation from) {
        Problem problem = from.problem();
        if (fixedColumns == null
                && !problem.penalty().hasL1()
                && !problem.columns().moments().hasBasis()
                && products > PATIENCE
                && problem.size() <= largestSize + 1) {
            fixedColumns = IntStream.range(0, problem.columns().width()).toArray();
        }
        if (fixedColumns != null || !problem.penalty().hasL1()) {
            return fixedColumns;
        }
        WorkingSet set = WorkingSet.supportOf(problem, from.point());
        int support = set.size();
        int room = Math.min(
                largestSize / problem.classes(), Math.max(usualSize / problem.classes(), support + support / 3));
        if (support > FULL * room) {
            return null;
        }
        set.admit(List.of(WorkingSet.Scores.at(problem, from.snapshot())), 0, Math.min(room - support, set.growth()));
        return set.toArray();
    }

    /** With held signs, a coefficient stops at 0. */
    @Override
    public double[] along(Evaluation from, double[] step, double length) {
        double[] point = Vectors.plus(from.point(), length, step);
        double[] signs = new double[holdsSigns ? point.length : 0];
        Arrays.setAll(
                signs,
                j -> from.point()[j] != 0 ? from.point()[j] : -from.snapshot().gradient()[j]);
        return holdsSigns ? from.problem().penalty().holdSigns(signs, point) : point;
    }

    @Override
    public void observe(Evaluation from, Evaluation reached, double length) {
        // With one margin, a floor on each row's curvature does the same.
        damping = from.problem().classes() > 1 && length < 1 ? damping / length : Math.max(1, damping / UNDAMPING);
        reusable = from.problem().function().isQuadratic()
                || (length == 1 && reached.gapRatio() < STILL_GOOD * from.gapRatio());
    }

    @Override
    public boolean isExact() {
        return true;
    }

    /** That of the last Hessian, if there has been one. */
    public @Nullable QuadraticSolver solver() {
        return solver;
    }
}
