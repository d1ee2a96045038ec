package dev.pawl.internal.newton;

import dev.pawl.api.Settings;
import dev.pawl.api.StopReason;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Quadratic;
import dev.pawl.internal.problem.Scaling;
import dev.pawl.internal.problem.Subframe;
import dev.pawl.internal.problem.certificate.SufficientStatistics;
import dev.pawl.internal.shard.pass.Evaluate;
import dev.pawl.internal.shard.pass.MultiplyHessian;
import dev.pawl.internal.shard.pass.SumClassHessian;
import dev.pawl.internal.shard.pass.SumDiagonal;
import dev.pawl.internal.shard.pass.SumGram;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The workers' rows as the one model of a run sees them. The run hears of every step, and says when they have done. */
public final class RunDesign implements Design {
    /**
     * A pass over fewer numbers than this costs less than starting the run did, and has more digits than statistics.
     */
    private static final long CHEAP_PASS = 500_000;

    private final Run run;
    private Problem problem;
    private double tol;
    private boolean onTheWay;
    private boolean unjudged;
    private double[] last = new double[0];
    private double[] lastStep = new double[0];

    /** That of a run that has begun. */
    public RunDesign(Run run) {
        this.run = run;
        this.problem = run.problem();
        this.tol = run.settings().tol();
    }

    /** Evaluates the run's first point, from its statistics where it has some. */
    public Move start(double[] point, Function<Evaluation, Move> then) {
        SufficientStatistics statistics = run.statistics();
        last = point;
        if (statistics == null) {
            return evaluate(point, first -> {
                run.startAt(first.snapshot());
                return then.apply(first);
            });
        }
        Evaluation first = Evaluation.of(statistics, problem, tol, point);
        if (run.headStart().model() == null) {
            run.restart(first.snapshot());
        }
        // The first step is exact, and its end may have more digits than these sums, so it is taken without a contest.
        unjudged = true;
        return then.apply(first.with(0, Double.POSITIVE_INFINITY));
    }

    /** Turns to another l1 and tolerance on the way to the run's own, or back to those, and judges a point by them. */
    public Evaluation turnTo(Settings stage, Evaluation at) {
        onTheWay = stage.l1() != run.settings().l1();
        problem = onTheWay ? Problem.of(problem.columns(), stage, problem.scaling()) : run.problem();
        tol = stage.tol();
        return at.under(problem, tol);
    }

    @Override
    public Move evaluate(double[] wanted, Function<Evaluation, Move> then) {
        double[] point = problem.penalty().box().clamp(wanted);
        SufficientStatistics statistics = run.statistics();
        if (unjudged && statistics != null && statistics.moments().stored() >= CHEAP_PASS) {
            Evaluation found = Evaluation.of(statistics, problem, tol, point);
            if (found.gapRatio() <= 1) {
                return then.apply(found);
            }
        }
        Evaluate pass = run.pass(point, Run.Needs.GRADIENT, null);
        return run.gather(pass, sums -> then.apply(Evaluation.of(pass.anchor().id(), problem, tol, point, sums, 0)));
    }

    @Override
    public Move hessian(Evaluation at, int[] columns, int every, Function<Quadratic, Move> then) {
        SufficientStatistics statistics = run.statistics();
        if (statistics != null) {
            return then.apply(Quadratic.of(problem.scaling(), statistics.gram(), problem.weight()));
        } else if (problem.classes() > 1) {
            Subframe frame = Subframe.of(problem, columns);
            return run.gather(
                    new SumClassHessian(frame, run.anchor(at.snapshot()), every),
                    sums -> then.apply(Quadratic.of(problem, frame, sums.matrix(), every)));
        }
        return run.gather(
                new SumGram(columns, run.curvatureAt(at.snapshot()), every),
                gram -> then.apply(Quadratic.of(problem.scaling(), columns, gram, problem.weight() / every)));
    }

    @Override
    public Move diagonal(Evaluation at, Function<double[], Move> then) {
        if (problem.function().isQuadratic() || problem.classes() > 1) {
            return Design.super.diagonal(at, then);
        }
        return run.gather(new SumDiagonal(run.anchor(at.snapshot())), curved -> {
            Scaling scaling = problem.scaling();
            double share = curved.weight() / problem.weight();
            double[] diagonal = Vectors.filled(problem.size(), scaling.intercept() ? share : 0);
            for (int j = 0; j < curved.width(); j++) {
                diagonal[j] =
                        share * curved.meanSquare(j, scaling.centre()[j]) * scaling.factor()[j] * scaling.factor()[j];
            }
            return then.apply(diagonal);
        });
    }

    @Override
    public Move multiply(Evaluation at, double[] direction, Function<double[], Move> then) {
        LinearModel[] directions = {problem.scaling().toLinear(direction)};
        return run.gather(
                new MultiplyHessian(directions, run.curvatureAt(at.snapshot()), 1),
                products -> then.apply(products.sums()[0].into(problem)));
    }

    @Override
    public double passesLeft() {
        return run.passesLeft();
    }

    @Override
    public @Nullable StopReason verdict(Evaluation at) {
        return unjudged ? null : onTheWay ? Design.super.verdict(at) : run.verdict(STEP_PASSES);
    }

    @Override
    public void observe(Evaluation reached, boolean taken) {
        if (taken) {
            lastStep = Vectors.plus(reached.point(), -1, last);
            last = reached.point();
        }
        if (unjudged) {
            unjudged = false;
            boolean recorded = run.hasModel();
            run.startAt(reached.snapshot());
            if (recorded) {
                run.record(1);
            }
        } else if (run.offer((onTheWay ? reached.under(run.problem(), tol) : reached).snapshot()) || !onTheWay) {
            run.record(1);
        }
    }

    /** The last step that was taken; empty before the first. */
    public double[] lastStep() {
        return lastStep;
    }
}
