package dev.pawl.internal.path.rows;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.gram.Gram;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.newton.RowSteps;
import dev.pawl.internal.path.Folds;
import dev.pawl.internal.path.Lockstep;
import dev.pawl.internal.path.PathScale;
import dev.pawl.internal.path.PathShape;
import dev.pawl.internal.path.PathSolver;
import dev.pawl.internal.path.PointRequest;
import dev.pawl.internal.path.PointResult;
import dev.pawl.internal.path.SharedPass;
import dev.pawl.internal.problem.FrameSums;
import dev.pawl.internal.problem.certificate.SufficientStatistics;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.shard.pass.EvaluateMany;
import dev.pawl.internal.shard.pass.ForFolds;
import dev.pawl.internal.shard.pass.MultiplyHessian;
import dev.pawl.internal.shard.pass.SlicedTask;
import dev.pawl.internal.shard.survey.MeasureFolds;
import dev.pawl.internal.shard.survey.SumPartStatistics;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Newton steps for all folds in lockstep, which share each pass. It sees the rows through tasks alone, so it runs on a
 * cluster too. On few columns each fold keeps a Hessian of all of them, and under the squared loss the parts'
 * statistics are all that is read. Otherwise a fold takes the {@link RowSteps} of a fit.
 */
public final class RowPath implements PathSolver {
    private final PathShape shape;
    private final PathScale scale;
    private final Settings settings;
    private final boolean whole;
    private final int matrixSize;
    private final RowFold[] folds;
    private final SharedPass<EvaluateMany.Fold, EvaluateMany.Result> evaluations = new SharedPass<>(this::evaluate);
    private final Passes passes;
    private @Nullable HessianSchedule schedule;

    /** What a fold may wait for. */
    record Passes(
            SharedPass<EvaluateMany.Fold, EvaluateMany.Result> evaluations,
            SharedPass<SlicedTask<MultiplyHessian.Products>, MultiplyHessian.Products> products,
            SharedPass<SlicedTask<Gram>, Gram> grams,
            SharedPass<SlicedTask<FrameSums>, FrameSums> classHessians) {}

    /**
     * A solver for those rows, which the workers hold, with Hessians of all columns, or else of up to that many
     * coefficients.
     */
    public RowPath(PathShape shape, PathScale scale, Settings settings, boolean whole, int matrixSize) {
        this.whole = whole;
        this.shape = shape;
        this.scale = scale;
        this.settings = settings;
        this.matrixSize = matrixSize;
        folds = new RowFold[shape.folds().size()];
        passes = new Passes(
                evaluations,
                new SharedPass<>(this::together),
                new SharedPass<>(this::together),
                new SharedPass<>(this::together));
    }

    @Override
    public Move prepare(Supplier<Move> then) {
        Folds parts = shape.folds();
        if (scale.classes() > 1 || !whole) {
            return new Move.Gather<>(
                    new MeasureFolds(IntStream.range(0, folds.length)
                            .mapToObj(parts::learnt)
                            .toArray(double[][]::new)),
                    moments -> Move.share(
                            folds.length,
                            k -> folds[k] = new RowFold(
                                    k,
                                    shape,
                                    scale,
                                    passes,
                                    moments[k],
                                    design -> whole
                                            ? new RowSteps(
                                                    design,
                                                    IntStream.range(0, shape.width())
                                                            .toArray())
                                            : new RowSteps(design, matrixSize, matrixSize)),
                            then));
        }
        return new Move.Gather<>(new SumPartStatistics(parts.eachPart()), ofParts -> {
            List<SufficientStatistics> learnt = parts.training(List.of(ofParts), SufficientStatistics::plus);
            HessianSchedule hessians = new HessianSchedule(
                    shape, Losses.of(settings), scale.columns().storedPerRow(), folds);
            schedule = hessians;
            return Move.share(
                    folds.length,
                    k -> folds[k] = new RowFold(
                            k,
                            shape,
                            scale,
                            passes,
                            learnt.get(k),
                            k == 0 ? null : ofParts[parts.heldOut(k)],
                            hessians),
                    then);
        });
    }

    @Override
    public Move solve(PointRequest request, Function<PointResult, Move> then) {
        int count = request.folds(shape.folds());
        List<SharedPass<?, ?>> kinds = schedule == null
                ? List.of(passes.products(), passes.grams(), passes.classHessians(), evaluations)
                : List.of(schedule.begin(request), evaluations);
        return Lockstep.run(
                count,
                k -> folds[k].solve(request),
                kinds,
                () -> then.apply(PointResult.of(
                        request,
                        Arrays.stream(folds, 0, count).map(RowFold::report).toList(),
                        folds[0].model(),
                        k -> folds[k].judged(folds[k].at().point()))));
    }

    private Move evaluate(int[] which, List<EvaluateMany.Fold> models, Function<List<EvaluateMany.Result>, Move> then) {
        HessianSchedule hessians = schedule;
        boolean summed = hessians != null && hessians.isDueInPass();
        return new Move.Gather<>(
                new EvaluateMany(Losses.of(settings), models.toArray(EvaluateMany.Fold[]::new), summed), results -> {
                    if (hessians != null) {
                        hessians.deliver(which, results);
                    }
                    return then.apply(List.of(results));
                });
    }

    private <R> Move together(int[] which, List<SlicedTask<R>> tasks, Function<List<R>, Move> then) {
        return new Move.Gather<>(
                new ForFolds<>(
                        tasks,
                        Arrays.stream(which).mapToObj(shape.folds()::learnt).toArray(double[][]::new)),
                then);
    }
}
