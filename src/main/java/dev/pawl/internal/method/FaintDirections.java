package dev.pawl.internal.method;

import dev.pawl.internal.kernel.Cholesky;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.Line;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.shard.MultiplyHessian;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Recovers what a Gram matrix cannot tell from collinearity. Squaring leaves it the difference of two columns only down
 * to 1e-7 of their size, which loses, say, the seconds between two timestamps. Products with the rows themselves
 * keep such a difference down to 1e-10, and show which columns truly depend on the others.
 */
final class FaintDirections {
    /** The passes that finding them takes: two to take the other columns out, and one to measure what is left. */
    static final int PASSES = 3;

    static final int MOST = 256;

    /** Where the others explain all but this share of a column's variance, a Gram matrix is not trusted with it. */
    static final double DOUBTFUL = 1e-10;

    private static final double FAINTEST = 1e-20;
    private static final double DEPENDENT = 1e-9;

    private final List<double[]> directions;
    private final Cholesky factor;

    private FaintDirections(Problem problem, double[][] candidates, double[][] images) {
        int[] real = IntStream.range(0, candidates.length)
                .filter(k -> Vectors.dot(candidates[k], images[k]) > FAINTEST * size(problem, candidates[k]))
                .toArray();
        double[] curvature = new double[real.length * real.length];
        Arrays.setAll(curvature, at -> Vectors.dot(candidates[real[at / real.length]], images[real[at % real.length]]));
        directions = Arrays.stream(real).mapToObj(k -> candidates[k]).toList();
        factor = Cholesky.of(curvature, real.length, DEPENDENT);
    }

    /** Examines the coordinates that the solver of a squared loss without a penalty has left out. */
    static Move find(Run run, QuadraticSolver solver, int[] leftOut, Function<FaintDirections, Move> then) {
        double[][] candidates = new double[leftOut.length][run.problem().size()];
        for (int k = 0; k < leftOut.length; k++) {
            candidates[k][leftOut[k]] = 1;
        }
        return refine(run, solver, candidates, PASSES, then);
    }

    private static Move refine(
            Run run, QuadraticSolver solver, double[][] candidates, int passes, Function<FaintDirections, Move> then) {
        Problem problem = run.problem();
        Line[] lines = Arrays.stream(candidates).map(problem.scaling()::toLine).toArray(Line[]::new);
        return run.gather(new MultiplyHessian(lines, null, 1), products -> {
            double[][] images =
                    Arrays.stream(products.sums()).map(sum -> sum.in(problem)).toArray(double[][]::new);
            if (passes == 1) {
                return then.apply(new FaintDirections(problem, candidates, images));
            }
            return new Move.Consult<>(
                    () -> IntStream.range(0, candidates.length)
                            .mapToObj(k -> solver.solve(candidates[k], images[k], problem.penalty()))
                            .toArray(double[][]::new),
                    purer -> refine(run, solver, purer, passes - 1, then));
        });
    }

    private static double size(Problem problem, double[] direction) {
        return IntStream.range(0, direction.length)
                .mapToDouble(j -> direction[j] * direction[j] * problem.meanSquare(j))
                .sum();
    }

    /** How many of the columns that were left out hold something of their own. */
    int count() {
        return (int) IntStream.range(0, directions.size())
                .filter(k -> !factor.isDependent(k))
                .count();
    }

    /** Adds the Newton step within these directions, for that gradient. */
    void addStep(double[] gradient, double[] step) {
        double[] mix = factor.solve(directions.stream()
                .mapToDouble(direction -> -Vectors.dot(direction, gradient))
                .toArray());
        for (int k = 0; k < mix.length; k++) {
            Vectors.add(mix[k], directions.get(k), step);
        }
    }
}
