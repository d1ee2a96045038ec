package dev.pawl.internal.method.direct;

import dev.pawl.internal.data.GramSums;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.newton.QuadraticSolver;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Quadratic;
import dev.pawl.internal.problem.certificate.Snapshot;
import dev.pawl.internal.shard.pass.SumGram;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Least squares on rows whose Gram matrix costs dozens of passes. A sample of eight rows for each column gives the
 * Hessian to within a small factor in every direction, however ill-conditioned it is. Each step then takes its gradient
 * from a pass over all rows, and the change of that gradient corrects the Hessian by the BFGS formula. Where a few
 * rows matter that the sample lacks, progress is slow, and the caller goes on with the whole Gram matrix.
 */
final class SampledNewton {
    private static final int ROWS_PER_COLUMN = 8;

    /** A sample of more than this share of the rows saves too little. */
    private static final int FEWEST_SKIPPED = 4;

    /** A column of which the sample has seen less than this share of its size gets the rest on the diagonal. */
    private static final double UNDERSEEN = 0.7;

    /** After the first few, each step must on average cut the gapRatio by this much. */
    private static final double RATE = 0.6;

    private static final int FREE_STEPS = 4;

    private final Run run;
    private final Problem problem;
    private final Supplier<Move> then;
    private double allowed;

    /** Steps that hand over once the run has a verdict, or they are too slow. */
    SampledNewton(Run run, Supplier<Move> then) {
        this.run = run;
        this.problem = run.problem();
        this.then = then;
        this.allowed = run.gapRatio() / Math.pow(RATE, FREE_STEPS);
    }

    /** Whether a sample pays for that problem. Without a penalty the Gram matrix also shows what is collinear. */
    static boolean suits(Problem problem) {
        Columns columns = problem.columns();
        return problem.function().isQuadratic()
                && !problem.penalty().isNone()
                && columns.width() > NewtonRun.NARROW
                && GramSums.cost(columns.storedPerRow(), columns.width()) > 4 * columns.storedPerRow()
                && columns.storedPerRow() > columns.width() / 4.0
                && every(problem) >= FEWEST_SKIPPED;
    }

    private static int every(Problem problem) {
        return (int) Math.min(
                32, problem.rows() / ROWS_PER_COLUMN / problem.columns().width());
    }

    Move start() {
        int[] columns = IntStream.range(0, problem.columns().width()).toArray();
        return run.gather(new SumGram(columns, null, every(problem)), gram -> {
            Quadratic hessian =
                    Quadratic.of(problem.scaling(), columns, gram, Math.max(gram.total(), Double.MIN_NORMAL));
            for (int k = 0, at = 0; k < hessian.size(); k++, at += hessian.size() + 1) {
                double exact = problem.meanSquare(hessian.coordinates()[k]);
                hessian.matrix()[at] = hessian.matrix()[at] < UNDERSEEN * exact ? exact : hessian.matrix()[at];
            }
            return step(hessian, () -> {});
        });
    }

    /** Only the decrease actor's jobs touch the Hessian. */
    private Move step(Quadratic hessian, Runnable correction) {
        Snapshot from = run.best();
        return new Move.Consult<>(
                () -> {
                    correction.run();
                    return new QuadraticSolver(hessian).solve(from.point(), from.gradient(), problem.penalty());
                },
                solved -> run.evaluate(solved, Run.Needs.GRADIENT, reached -> {
                    run.offer(reached);
                    run.record(1);
                    allowed *= RATE;
                    return run.verdict(3) != null
                                    || !(run.gapRatio() <= allowed)
                                    || !Double.isFinite(reached.objective())
                            ? then.get()
                            : step(hessian, () -> correct(hessian, from, reached));
                }));
    }

    private static void correct(Quadratic hessian, Snapshot from, Snapshot to) {
        int size = hessian.size();
        double[] step = Vectors.pick(Vectors.plus(to.point(), -1, from.point()), hessian.coordinates());
        double[] found = Vectors.pick(Vectors.plus(to.gradient(), -1, from.gradient()), hessian.coordinates());
        double[] expected = new double[size];
        Arrays.setAll(expected, j -> Kernels.BEST.dot(hessian.matrix(), j * size, step, 0, size));
        double foundBend = Vectors.dot(step, found);
        double expectedBend = Vectors.dot(step, expected);
        for (int j = 0; foundBend > 0 && expectedBend > 0 && j < size; j++) {
            Kernels.BEST.axpy(found[j] / foundBend, found, 0, hessian.matrix(), j * size, size);
            Kernels.BEST.axpy(-expected[j] / expectedBend, expected, 0, hessian.matrix(), j * size, size);
        }
    }
}
