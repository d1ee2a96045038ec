package dev.pawl.internal.method.stochastic;

import dev.pawl.internal.data.gram.Gram;
import dev.pawl.internal.kernel.Netlib;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.method.Shortcut;
import dev.pawl.internal.newton.QuadraticSolver;
import dev.pawl.internal.problem.GramFactor;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Quadratic;
import dev.pawl.internal.problem.Theta;
import dev.pawl.internal.problem.certificate.Snapshot;
import dev.pawl.internal.shard.step.SampleHessian;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Proposes where an epoch on a tall table starts: at the Newton step of a small sample's Hessian, with the snapshot's
 * exact gradient. That settles the flat directions, as between nearly collinear columns, along which steps only creep.
 * The epoch then mends the sample's errors, and its pass judges both. The same Hessian serves θ.
 */
final class SampledNewton {
    /** A sample of k rows for each column leaves about 1/k of the excess. */
    private static final double ROWS_PER_COLUMN = 256;

    /** With half as many, on a census table with rare levels, it saved no passes. */
    private static final double FEWEST_PER_COLUMN = 64;

    /** A sample takes no more than this share of the rows, and so costs about what a first epoch does at most. */
    private static final double MOST_SHARE = 0.125;

    private static final int MOST_COORDINATES = 256;

    private final Run run;
    private final Problem problem;
    private final SplittableRandom seeds;
    private final Shortcut shortcut = new Shortcut();
    private double[] hessian = new double[0];

    private SampledNewton(Run run) {
        this.run = run;
        this.problem = run.problem();
        this.seeds = new SplittableRandom(~run.settings().seed());
    }

    /** The proposals of a run; null where its rows are too few or too wide. */
    static @Nullable SampledNewton of(Run run) {
        Problem problem = run.problem();
        return run.settings().subspace()
                        && run.settings().energy().isEmpty()
                        && problem.classes() == 1
                        && problem.size() <= MOST_COORDINATES
                        && MOST_SHARE * (double) problem.rows() >= FEWEST_PER_COLUMN * problem.size()
                ? new SampledNewton(run)
                : null;
    }

    /** Whether this epoch is to have one. After proposals that did not pay, more and more epochs go without. */
    boolean isDue() {
        return run.passesLeft() > 1 + 2 * MOST_SHARE && shortcut.isDue();
    }

    /** Draws a sample at the best snapshot, and has the decrease actor solve on it. */
    Move propose(Function<double[], Move> then) {
        Snapshot from = run.best();
        double share = Math.min(MOST_SHARE, ROWS_PER_COLUMN * problem.size() / (double) problem.rows());
        return run.gather(new SampleHessian(run.anchor(from), from.curvature(), share, seeds.nextLong()), gram -> {
            Quadratic model = model(gram, from);
            hessian = GramFactor.of(model, problem.size()).matrix();
            return new Move.Consult<>(() -> solve(model, from), then);
        });
    }

    /** A column that the sample has missed gets its usual curvature, or only its penalty would hold it. */
    private Quadratic model(Gram gram, Snapshot from) {
        Quadratic model = Quadratic.of(problem.scaling(), gram, problem.weight());
        for (int k = 0; k < model.size(); k++) {
            int j = model.coordinates()[k];
            if (j < gram.size() && gram.at(j, j) == 0) {
                model.matrix()[k * (model.size() + 1)] += from.curvature() * problem.meanSquare(j);
            }
        }
        return model;
    }

    /** Unless the loss is quadratic, its curvature holds only while the margins move by less than their usual size. */
    private double[] solve(Quadratic model, Snapshot from) {
        double[] point = new QuadraticSolver(model).solve(from.point(), from.gradient(), problem.penalty());
        double[] step = Vectors.plus(point, -1, from.point());
        double[] moved = Vectors.pick(step, model.coordinates());
        double share = problem.marginScale() / Math.sqrt(Vectors.dot(moved, model.times(moved)) / from.curvature());
        return problem.function().isQuadratic() || !(share < 1) ? point : Vectors.plus(from.point(), share, step);
    }

    /** Hears whether its last proposal paid. */
    void report(boolean paid) {
        shortcut.report(paid);
    }

    /** θ around a snapshot, by the last sample. */
    Theta theta(Snapshot anchor) {
        double[] ray = new double[problem.size()];
        Netlib.multiply(hessian, anchor.point(), ray);
        GramFactor factor = new GramFactor(Vectors.times(1 / anchor.curvature(), hessian), problem.size(), true);
        return new Theta(
                factor,
                anchor.point(),
                anchor.gradient(),
                ray,
                anchor.curvature(),
                problem.function().isQuadratic());
    }
}
