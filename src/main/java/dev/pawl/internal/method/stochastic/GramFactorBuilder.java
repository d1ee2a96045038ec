package dev.pawl.internal.method.stochastic;

import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.problem.GramFactor;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Quadratic;
import dev.pawl.internal.shard.pass.MultiplyHessian;
import dev.pawl.internal.shard.pass.SumGram;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Builds the {@link GramFactor} behind θ: the Gram matrix where that is small, and a randomised partial SVD otherwise.
 */
public final class GramFactorBuilder {
    /** The paper's share of the spectral energy. */
    private static final double ENERGY = 0.995;

    private final Run run;
    private final Problem problem;
    private final int every;
    private final int gramColumns;
    private final int probes;

    private GramFactorBuilder(Run run, int every, int gramColumns, int probes) {
        this.run = run;
        this.problem = run.problem().ofOneClass();
        this.every = every;
        this.gramColumns = gramColumns;
        this.probes = Math.min(probes, problem.size());
    }

    /** From a sample of the rows and a few directions. That is enough, since θ uses the factor on x − x̃ alone. */
    static GramFactorBuilder cheap(Run run) {
        long every = Math.min(256, run.problem().rows() / (1024L * run.workers()));
        return new GramFactorBuilder(
                run, (int) Math.max(1, every), 128, run.settings().energy().isPresent() ? 32 : 4);
    }

    /** From all rows, as the paper has it. */
    public static GramFactorBuilder full(Run run) {
        return new GramFactorBuilder(run, 1, 1024, 64);
    }

    public Move build(Function<GramFactor, Move> then) {
        if (problem.columns().width() > gramColumns) {
            // One step of the power method turns random directions towards the strong ones.
            return new Move.Consult<>(
                    this::randomProbes, random -> multiply(random, turned -> factorFrom(orthonormal(turned), then)));
        }
        int[] columns = IntStream.range(0, problem.columns().width()).toArray();
        return run.gather(
                new SumGram(columns, null, every),
                gram -> new Move.Consult<>(
                        () -> {
                            GramFactor whole = GramFactor.of(
                                    Quadratic.of(
                                            problem.scaling(),
                                            columns,
                                            gram,
                                            Math.max(gram.total(), Double.MIN_NORMAL)),
                                    problem.size());
                            return run.settings().energy().isPresent() ? whole.truncated(wantedEnergy()) : whole;
                        },
                        then));
    }

    private Move factorFrom(double[][] directions, Function<GramFactor, Move> then) {
        return multiply(
                directions,
                images -> new Move.Consult<>(
                        () -> GramFactor.sketched(directions, images).truncated(wantedEnergy()), then));
    }

    private Move multiply(double[][] directions, Function<double[][], Move> then) {
        LinearModel[] byClass = new LinearModel[directions.length];
        Arrays.setAll(byClass, k -> problem.scaling().toLinear(directions[k]));
        return run.gather(new MultiplyHessian(byClass, null, every), products -> {
            double weight = Math.max(products.weight(), Double.MIN_NORMAL);
            double[][] images = new double[directions.length][];
            Arrays.setAll(images, k -> problem.scaling()
                    .toGradient(
                            products.sums()[k].columns(),
                            products.sums()[k].plain(),
                            weight,
                            new double[problem.size()]));
            return then.apply(images);
        });
    }

    private double wantedEnergy() {
        double trace = IntStream.range(0, problem.size())
                .mapToDouble(problem::meanSquare)
                .sum();
        return run.settings().energy().orElse(ENERGY) * trace;
    }

    private double[][] randomProbes() {
        SplittableRandom random = new SplittableRandom(run.settings().seed());
        double[][] directions = new double[probes][problem.size()];
        for (double[] direction : directions) {
            Arrays.setAll(direction, j -> random.nextDouble() - 0.5);
        }
        return directions;
    }

    /** Gram-Schmidt, in place. A direction that adds nothing becomes 0. */
    private static double[][] orthonormal(double[][] directions) {
        for (int k = 0; k < directions.length; k++) {
            double before = Vectors.dot(directions[k], directions[k]);
            for (int earlier = 0; earlier < k; earlier++) {
                Vectors.add(-Vectors.dot(directions[earlier], directions[k]), directions[earlier], directions[k]);
            }
            double after = Vectors.dot(directions[k], directions[k]);
            directions[k] = Vectors.times(after > 1e-20 * before ? 1 / Math.sqrt(after) : 0, directions[k]);
        }
        return directions;
    }
}
