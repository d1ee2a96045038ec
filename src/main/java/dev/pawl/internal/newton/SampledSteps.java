package dev.pawl.internal.newton;

import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Quadratic;
import dev.pawl.internal.problem.certificate.Snapshot;
import dev.pawl.internal.shard.pass.SumGram;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Least squares on rows whose Gram matrix costs dozens of passes. A sample of eight rows for each column gives the
 * Hessian to within a small factor in every direction, however ill-conditioned it is. Each step takes its gradient
 * from a pass over all rows, and the change of that gradient corrects the Hessian by the BFGS formula. Where a few rows
 * matter that the sample lacks, progress is slow, and the exact steps take over.
 */
public final class SampledSteps implements StepSolver<Evaluation> {
    private static final int ROWS_PER_COLUMN = 8;

    /** A thinner sample would save next to nothing more. */
    private static final int MOST_SKIPPED = 32;

    /** A column of which the sample has seen less than this share of its size gets its whole size on the diagonal. */
    private static final double UNDERSEEN = 0.7;

    /** After the first few, each step must on average leave no more than this share of the gap. */
    private static final double RATE = 0.6;

    private static final int FREE_STEPS = 4;

    /** A step that must be cut to this share shows that the sample lacks some direction altogether. */
    private static final double TOO_SHORT = 0.1;

    private final Run run;
    private final StepSolver<Evaluation> exact;
    private @Nullable Quadratic hessian;
    private Runnable correction = () -> {};
    private double allowedGapRatio;
    private boolean slow;
    private boolean handedOver;

    /** Steps of a run, which hand over to those. */
    public SampledSteps(Run run, StepSolver<Evaluation> exact) {
        this.run = run;
        this.exact = exact;
    }

    /** One in how many rows the sample takes. */
    public static int stride(long rows, int width) {
        return (int) Math.min(MOST_SKIPPED, rows / ROWS_PER_COLUMN / width);
    }

    @Override
    public Move step(Evaluation from, Function<double[], Move> then) {
        handedOver = slow;
        Quadratic known = hessian;
        if (handedOver) {
            return exact.step(from, then);
        } else if (known != null) {
            // Only the decrease actor's jobs touch the Hessian.
            return new Move.Consult<>(
                    () -> {
                        correction.run();
                        return new QuadraticSolver(known);
                    },
                    solver -> RowSteps.solve(solver, from, then));
        }
        Problem problem = from.problem();
        int width = problem.columns().width();
        allowedGapRatio = from.gapRatio() / Math.pow(RATE, FREE_STEPS);
        return run.gather(
                new SumGram(IntStream.range(0, width).toArray(), null, stride(problem.rows(), width)), gram -> {
                    Quadratic sampled =
                            Quadratic.of(problem.scaling(), gram, Math.max(gram.total(), Double.MIN_NORMAL));
                    for (int k = 0, at = 0; k < sampled.size(); k++, at += sampled.size() + 1) {
                        double whole = problem.meanSquare(sampled.coordinates()[k]);
                        sampled.matrix()[at] = sampled.matrix()[at] < UNDERSEEN * whole ? whole : sampled.matrix()[at];
                    }
                    hessian = sampled;
                    return step(from, then);
                });
    }

    @Override
    public void observe(Evaluation from, Evaluation reached, double length) {
        Quadratic known = hessian;
        if (handedOver || known == null) {
            exact.observe(from, reached, length);
            return;
        }
        allowedGapRatio *= RATE;
        slow = length < TOO_SHORT
                || !(reached.gapRatio() <= allowedGapRatio)
                || !(reached.objective() < from.objective());
        correction = () -> correct(known, from.snapshot(), reached.snapshot());
    }

    @Override
    public boolean isExact() {
        return handedOver;
    }

    private static void correct(Quadratic hessian, Snapshot from, Snapshot to) {
        int size = hessian.size();
        double[] step = Vectors.pick(Vectors.plus(to.point(), -1, from.point()), hessian.coordinates());
        double[] found = Vectors.pick(Vectors.plus(to.gradient(), -1, from.gradient()), hessian.coordinates());
        double[] expected = hessian.times(step);
        double foundCurvature = Vectors.dot(step, found);
        double expectedCurvature = Vectors.dot(step, expected);
        for (int j = 0; foundCurvature > 0 && expectedCurvature > 0 && j < size; j++) {
            Kernels.BEST.axpy(found[j] / foundCurvature, found, 0, hessian.matrix(), j * size, size);
            Kernels.BEST.axpy(-expected[j] / expectedCurvature, expected, 0, hessian.matrix(), j * size, size);
        }
    }
}
