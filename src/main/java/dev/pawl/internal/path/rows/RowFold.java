package dev.pawl.internal.path.rows;

import dev.pawl.internal.data.Moments;
import dev.pawl.internal.kernel.Lagrange;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.newton.Design;
import dev.pawl.internal.newton.Evaluation;
import dev.pawl.internal.newton.ProxNewton;
import dev.pawl.internal.newton.RowSteps;
import dev.pawl.internal.newton.StepSolver;
import dev.pawl.internal.path.FoldFilling;
import dev.pawl.internal.path.PathScale;
import dev.pawl.internal.path.PathShape;
import dev.pawl.internal.path.PointRequest;
import dev.pawl.internal.path.PointResult;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Quadratic;
import dev.pawl.internal.problem.Subframe;
import dev.pawl.internal.problem.certificate.Snapshot;
import dev.pawl.internal.problem.certificate.SufficientStatistics;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.pass.EvaluateMany;
import dev.pawl.internal.shard.pass.MultiplyHessian;
import dev.pawl.internal.shard.pass.SumClassHessian;
import dev.pawl.internal.shard.pass.SumGram;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One fold of a {@link RowPath}: the shared rows with its own weights, filling and scaling, and its last answers. */
final class RowFold implements Design {
    /** A guess is a polynomial through this many answers at most. */
    private static final int TRAIL = 3;

    private final int fold;
    private final PathShape shape;
    private final LinearModel start;
    private final RowPath.Passes shared;
    private final FoldFilling fills;
    private final Columns columns;
    private final StepSolver<Evaluation> steps;

    /** Where it keeps a Hessian of all columns, the statistics of the rows that it learns from and is judged on. */
    private @Nullable SufficientStatistics statistics;

    private @Nullable SufficientStatistics heldOut;

    /** The last answers on the path, newest first, and the place of the point that is being solved. */
    private final List<Answer> trail = new ArrayList<>();

    private double place;

    private @Nullable Problem problem;
    private double tol;
    private double passesLeft;
    private @Nullable Evaluation first;
    private @Nullable Evaluation at;

    private record Answer(double place, Snapshot at) {}

    /** A fold that learns from rows with those moments, markers included, and takes the steps of a fit. */
    RowFold(
            int fold,
            PathShape shape,
            PathScale scale,
            RowPath.Passes shared,
            Moments learnt,
            Function<Design, RowSteps> stepsOf) {
        this.fold = fold;
        this.shape = shape;
        this.start = scale.start();
        this.shared = shared;
        fills = FoldFilling.learn(shape.marked(), learnt);
        columns = new Columns(
                Columns.checked(fills.filledAndRounded(learnt)),
                new double[shape.width() + 1],
                scale.columns().classWeights());
        steps = stepsOf.apply(this);
    }

    /** A fold that keeps a Hessian of all columns. Both statistics have the markers. */
    RowFold(
            int fold,
            PathShape shape,
            PathScale scale,
            RowPath.Passes shared,
            SufficientStatistics learnt,
            @Nullable SufficientStatistics heldOut,
            HessianSchedule schedule) {
        this.fold = fold;
        this.shape = shape;
        this.start = scale.start();
        this.shared = shared;
        this.heldOut = heldOut;
        fills = FoldFilling.learn(shape.marked(), learnt.moments());
        statistics = fills.filled(learnt);
        columns = new Columns(Columns.checked(statistics.moments()));
        steps = schedule.keep(fold, statistics.gram(), fills);
    }

    Move solve(PointRequest request) {
        Problem posed = Problem.of(columns, request.settings(), Problem.Frame.PLAIN);
        problem = posed;
        tol = request.settings().tol();
        passesLeft = request.settings().maxPasses() + 1;
        if (request.approach() == PointRequest.Approach.ONWARDS) {
            trail.add(0, new Answer(place, at().snapshot()));
            trail.subList(Math.min(trail.size(), TRAIL), trail.size()).clear();
        } else {
            trail.clear();
        }
        place = request.place();
        Evaluation last = request.approach() == PointRequest.Approach.FIRST ? first : at;
        if (last != null) {
            return from(last.under(posed, tol));
        }
        double[] point = posed.toPoint(start);
        Evaluation known = fromStatistics(point);
        Function<Evaluation, Move> begin = found -> {
            first = found;
            return from(found);
        };
        return known != null ? begin.apply(known) : evaluate(point, begin);
    }

    private Move from(Evaluation last) {
        at = last;
        ProxNewton<Evaluation> newton = new ProxNewton<>(this, steps, 0);
        return newton.from(last.point(), last.objective(), guess(last)).andThen(reason -> {
            at = newton.best();
            return new Move.Finish(reason);
        });
    }

    /**
     * The point and its gradient are both carried on along the path. A kept Hessian then only has to find how the path
     * curves, so an old one is good enough.
     */
    private double @Nullable [] guess(Evaluation last) {
        // Under a quadratic loss the Hessian is the true one, and the path is straight between its kinks.
        int most = steps instanceof KeptHessian && !problem().function().isQuadratic() ? TRAIL : 2;
        double[] weights = Lagrange.guess(
                trail.stream().limit(most).mapToDouble(Answer::place).toArray(), place);
        int order = weights.length;
        double[] point = order < 2 ? last.point() : onwards(weights, Snapshot::point);
        if (steps instanceof KeptHessian kept) {
            return kept.minimiser(
                    last, point, order < 2 ? last.snapshot().gradient() : onwards(weights, Snapshot::gradient));
        }
        return order < 2 ? null : problem().penalty().holdSigns(last.point(), point);
    }

    private double[] onwards(double[] weights, Function<Snapshot, double[]> vector) {
        double[] next = new double[problem().size()];
        IntStream.range(0, weights.length)
                .forEach(k -> Vectors.add(weights[k], vector.apply(trail.get(k).at()), next));
        return next;
    }

    @Override
    public Move evaluate(double[] wanted, Function<Evaluation, Move> then) {
        if (at != null && Arrays.equals(wanted, at.point()) && at.rounding() == 0) {
            return then.apply(at);
        }
        double[] point = problem().penalty().box().clamp(wanted);
        Evaluation known = fromStatistics(point);
        if (known != null && known.gapRatio() <= 1) {
            return then.apply(known);
        }
        passesLeft--;
        return shared.evaluations()
                .ask(
                        fold,
                        request(point),
                        result -> then.apply(Evaluation.of(
                                0,
                                problem(),
                                tol,
                                point,
                                fills.filled(result.sums(), columns.classes()),
                                result.heldOutLoss())));
    }

    private @Nullable Evaluation fromStatistics(double[] point) {
        if (statistics == null || !problem().function().isQuadratic()) {
            return null;
        }
        return Evaluation.of(statistics, problem(), tol, point)
                .with(heldOut == null ? 0 : heldOut.sumsAt(judged(point), 0).loss(), 0);
    }

    /** A point as the held-out rows meet it. */
    LinearModel judged(double[] point) {
        return shape.unseen().get(fold).fill(fills.marked(problem().toModel(point)));
    }

    /** What a pass needs to evaluate a point. */
    EvaluateMany.Fold request(double[] point) {
        return new EvaluateMany.Fold(
                judged(point), shape.folds().learnt(fold), shape.folds().judged(fold), fills.freeFrame(problem()));
    }

    private @Nullable Anchor curvatureAt(Evaluation point) {
        return problem().function().isQuadratic() ? null : anchor(0, point);
    }

    /** A point as a model of the shared rows. */
    Anchor anchor(int id, Evaluation point) {
        return new Anchor(id, problem().function(), fills.marked(problem().toModel(point.point())), 0);
    }

    @Override
    public Move hessian(Evaluation point, int[] set, int every, Function<Quadratic, Move> then) {
        Subframe frame = fills.frame(problem(), set);
        Function<double[], Move> scaled = sums -> then.apply(Quadratic.of(problem(), frame, sums, every));
        passesLeft--;
        return columns.classes() > 1
                ? shared.classHessians()
                        .ask(
                                fold,
                                new SumClassHessian(frame, anchor(0, point), every),
                                sums -> scaled.apply(sums.matrix()))
                : shared.grams()
                        .ask(
                                fold,
                                new SumGram(frame.sources(), curvatureAt(point), every),
                                gram -> scaled.apply(frame.matrix(frame.sources(), gram)));
    }

    @Override
    public Move multiply(Evaluation point, double[] direction, Function<double[], Move> then) {
        LinearModel[] directions = {fills.marked(problem().scaling().toLinear(direction))};
        passesLeft--;
        return shared.products()
                .ask(
                        fold,
                        new MultiplyHessian(directions, curvatureAt(point), 1),
                        products -> then.apply(fills.filled(products.sums()[0], columns.classes())
                                .in(problem())));
    }

    @Override
    public double passesLeft() {
        return passesLeft;
    }

    private Problem problem() {
        return Objects.requireNonNull(problem);
    }

    /** The best point that it knows. */
    Evaluation at() {
        return Objects.requireNonNull(at);
    }

    LinearModel model() {
        return problem().toModel(at().point());
    }

    PointResult.Fold report() {
        return PointResult.Fold.of(at(), at().heldOutLoss());
    }
}
