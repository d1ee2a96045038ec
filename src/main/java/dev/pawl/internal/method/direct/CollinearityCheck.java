package dev.pawl.internal.method.direct;

import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.newton.QuadraticSolver;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.shard.pass.MultiplyHessian;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Tells true collinearity from what a Gram matrix merely cannot see. Squaring leaves it the difference of two columns
 * only down to 1e-7 of their size, which loses, say, the seconds between two timestamps. Products with the rows
 * themselves keep such a difference, at a far lower cost than factoring the rows.
 */
final class CollinearityCheck {
    /** The passes that it takes: two to take the other columns out, and one to measure what is left. */
    static final int PASSES = 3;

    private static final double FAINTEST = 1e-24;

    /** Random mixes of the columns that were left out: if any of them holds something of its own, so does a mix. */
    private static final int MIXES = 2;

    private CollinearityCheck() {}

    /**
     * Says whether any coordinate that the solver of a problem without a penalty left out holds something of its own.
     */
    static Move exist(Run run, QuadraticSolver solver, int[] leftOut, Function<Boolean, Move> then) {
        SplittableRandom random = new SplittableRandom(0);
        double[][] mixes = new double[MIXES][run.problem().size()];
        for (double[] mix : mixes) {
            Arrays.stream(leftOut).forEach(j -> mix[j] = 1 + random.nextDouble());
        }
        return refine(run, solver, mixes, PASSES, then);
    }

    private static Move refine(
            Run run, QuadraticSolver solver, double[][] mixes, int passes, Function<Boolean, Move> then) {
        Problem problem = run.problem();
        LinearModel[] byClass =
                Arrays.stream(mixes).map(problem.scaling()::toLinear).toArray(LinearModel[]::new);
        return run.gather(new MultiplyHessian(byClass, run.curvatureAt(run.best()), 1), products -> {
            double[][] images =
                    Arrays.stream(products.sums()).map(sum -> sum.in(problem)).toArray(double[][]::new);
            if (passes == 1) {
                return then.apply(IntStream.range(0, MIXES)
                        .anyMatch(k -> Vectors.dot(mixes[k], images[k]) > FAINTEST * size(problem, mixes[k])));
            }
            return new Move.Consult<>(
                    () -> IntStream.range(0, MIXES)
                            .mapToObj(k -> solver.solve(mixes[k], images[k], problem.penalty()))
                            .toArray(double[][]::new),
                    purer -> refine(run, solver, purer, passes - 1, then));
        });
    }

    private static double size(Problem problem, double[] direction) {
        return IntStream.range(0, direction.length)
                .mapToDouble(j -> direction[j] * direction[j] * problem.meanSquare(j))
                .sum();
    }
}
