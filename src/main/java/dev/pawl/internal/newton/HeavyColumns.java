package dev.pawl.internal.newton;

import dev.pawl.internal.kernel.Cholesky;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Quadratic;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Preconditions conjugate gradients on rows with curves and pairs. Such terms overlap, so many combinations of their
 * features move no margin, and only the penalty holds them. A diagonal takes those for as stiff as their columns, and
 * they would then need hundreds of iterations. So the columns whose curvature outweighs their penalty most get the
 * Hessian of a sample of the rows, and only the others a diagonal.
 */
final class HeavyColumns {
    /** The most of them: ten for each root of the rows, which on small tables took a third of the passes of four. */
    private static final double PER_ROOT_OF_ROWS = 10;

    private static final int MOST = 1200;
    private static final int ROWS_PER_COLUMN = 4;

    /**
     * The Hessian is summed again once the objective has fallen to this share, as the rows' curvatures have changed.
     */
    private static final double STALE = 0.7;

    private Quadratic hessian = new Quadratic(new int[0], new double[0]);
    private double[] diagonal = new double[0];
    private double[] doubts = new double[0];
    private double summedAt = Double.POSITIVE_INFINITY;

    /** Sums the Hessian, unless the last one will do at that point. */
    Move prepare(Design design, Evaluation at, Supplier<Move> then) {
        Problem problem = at.problem();
        if (hessian.size() > 0 && (problem.function().isQuadratic() || at.objective() > STALE * summedAt)) {
            return then.get();
        }
        return design.diagonal(at, found -> {
            diagonal = found;
            return sum(design, at, then);
        });
    }

    private Move sum(Design design, Evaluation at, Supplier<Move> then) {
        Problem problem = at.problem();
        int classes = problem.classes();
        double[] stiffness = new double[problem.columns().width()];
        for (int j = 0; j < stiffness.length; j++) {
            double curvature = diagonal[j * classes];
            double penalty = problem.penalty().l2()[j * classes];
            stiffness[j] = curvature > penalty ? curvature / (penalty + Double.MIN_NORMAL) : 0;
        }
        int most = (int) Math.min(MOST, PER_ROOT_OF_ROWS * Math.sqrt((double) problem.rows()));
        int[] columns = Vectors.largest(stiffness, most / classes);
        Arrays.sort(columns);
        int every = (int) Math.max(1, problem.rows() / (ROWS_PER_COLUMN * (columns.length + 1L) * classes));
        return design.hessian(at, columns, every, summed -> {
            hessian = summed;
            summedAt = at.objective();
            // A column that few rows have may be missing from the sample, so each gets the curvature of one row more.
            doubts = Arrays.stream(summed.coordinates())
                    .mapToDouble(j -> (every - 1) * diagonal[j] / rowsOf(problem, j))
                    .toArray();
            return then.get();
        });
    }

    private static double rowsOf(Problem problem, int coordinate) {
        int column = Math.min(coordinate / problem.classes(), problem.columns().width());
        double share = problem.columns().moments().present()[column] / problem.weight();
        return Math.max(1, share * (double) problem.rows());
    }

    /** The diagonal of the Hessian near a point. */
    double[] diagonal(Evaluation at) {
        return diagonal.length > 0 ? diagonal : at.roughDiagonal();
    }

    /** Improves a diagonal preconditioner, in which a coordinate that is not to move has 0. */
    ConjugateGradients.Preconditioner improve(double[] inverses, double[] l2) {
        int[] all = hessian.coordinates();
        int[] places =
                IntStream.range(0, all.length).filter(k -> inverses[all[k]] > 0).toArray();
        int[] moving = Arrays.stream(places).map(k -> all[k]).toArray();
        int size = places.length;
        double[] matrix = new double[size * size];
        for (int a = 0; a < size; a++) {
            for (int b = 0; b <= a; b++) {
                matrix[a * size + b] = hessian.matrix()[places[a] * all.length + places[b]];
            }
            matrix[a * size + a] += l2[moving[a]] + doubts[places[a]] + 1e-10 / inverses[moving[a]];
        }
        Cholesky factor = Cholesky.of(matrix, size, 0);
        ConjugateGradients.Preconditioner light = ConjugateGradients.Preconditioner.diagonal(inverses);
        return (residual, out) -> {
            light.apply(residual, out);
            double[] solved = factor.solve(Vectors.pick(residual, moving));
            for (int k = 0; k < size; k++) {
                out[moving[k]] = solved[k];
            }
        };
    }
}
