package dev.pawl.internal.path.sweep;

import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.stochastic.StepSchedule;
import dev.pawl.internal.path.Folds;
import dev.pawl.internal.path.PathScale;
import dev.pawl.internal.path.PathShape;
import dev.pawl.internal.path.PathSolver;
import dev.pawl.internal.path.PointRequest;
import dev.pawl.internal.path.PointResult;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Scaling;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.pass.EvaluateMany;
import dev.pawl.internal.shard.survey.MeasureFolds;
import dev.pawl.internal.shard.sweep.ProxTerms;
import dev.pawl.internal.shard.sweep.RunSweep;
import dev.pawl.internal.shard.sweep.SweepPlan;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * SVRG-SD or SAGA-SD for all folds in step, on rows of levels. A sweep and a pass each read a row once, with the
 * folds in the SIMD lanes and the row's own fold masked out. It sees the rows through tasks alone, so it runs on a
 * cluster too.
 */
public final class SweepPath implements PathSolver {
    private final PathShape shape;
    private final Folds parts;
    private final Settings settings;
    private final PathScale scale;
    private final Columns all;
    private final Scaling scaling;
    private final SweepFold[] folds;
    private final double[][] learnt;
    private final double[] zeros;
    private final SplittableRandom seeds;
    private final double usualStep;
    private double step;
    private int snapshots;
    /** A solver for those rows. */
    public SweepPath(PathShape shape, PathScale scale, Settings settings) {
        this.scale = scale;
        this.shape = shape;
        this.parts = shape.folds();
        this.settings = settings;
        this.all = scale.columns();
        scaling = Problem.of(all, settings, Problem.Frame.LEVELS).scaling();
        folds = new SweepFold[parts.size()];
        learnt = IntStream.range(0, folds.length).mapToObj(parts::learnt).toArray(double[][]::new);
        zeros = new double[scaling.size()];
        seeds = new SplittableRandom(settings.seed());
        usualStep = settings.step().orElse(StepSchedule.SWEEP_STEP);
        step = usualStep;
    }

    @Override
    public Move prepare(Supplier<Move> then) {
        return new Move.Gather<>(
                new MeasureFolds(learnt),
                moments -> Move.share(
                        folds.length,
                        k -> folds[k] = new SweepFold(moments[k], shape.marked(), settings, scaling, scale),
                        then));
    }

    @Override
    public Move solve(PointRequest request, Function<PointResult, Move> then) {

        if (request.approach() == PointRequest.Approach.CHOSEN) {
            // One model needs no lanes, so the refit takes over from the guess.
            folds[0].request(request, zeros);
            return then.apply(new PointResult(List.of(), folds[0].guessed()));
        }
        EvaluateMany.Fold[] trials = new EvaluateMany.Fold[folds.length];
        return Move.share(
                folds.length,
                k -> {
                    folds[k].request(request, zeros);
                    trials[k] = trial(k);
                },
                () -> judge(
                        trials,
                        false,
                        swept -> then.apply(PointResult.of(
                                request,
                                Arrays.stream(folds)
                                        .map(fold -> fold.report(swept))
                                        .toList(),
                                folds[0].model(),
                                k -> shape.unseen().get(k).fill(folds[k].marked())))));
    }

    private EvaluateMany.Fold trial(int k) {
        return new EvaluateMany.Fold(
                shape.unseen().get(k).fill(folds[k].trial()), learnt[k], parts.judged(k), folds[k].freeFrame());
    }

    /** Judges the trials and sweeps until all folds are done, and goes on with whether it has swept. */
    private Move judge(EvaluateMany.Fold[] trials, boolean swept, Function<Boolean, Move> then) {
        int id = ++snapshots;
        return new Move.Gather<>(
                new EvaluateMany(Losses.of(settings), trials, false),
                results -> Move.share(folds.length, k -> folds[k].observe(id, results[k]), () -> next(swept, then)));
    }

    private Move next(boolean swept, Function<Boolean, Move> then) {
        if (Arrays.stream(folds).allMatch(SweepFold::isDone)) {
            return then.apply(swept);
        }
        step = Arrays.stream(folds).anyMatch(fold -> fold.hasRisen() && !fold.isDone())
                ? StepSchedule.shrunk(step)
                : StepSchedule.regrown(step, usualStep);
        ProxTerms[] terms = new ProxTerms[folds.length];
        int classes = scale.classes();
        double[][] byClass = new double[folds.length * classes][];
        double[] intercepts = new double[byClass.length];
        return Move.share(
                folds.length,
                k -> {
                    terms[k] = folds[k].terms(all);
                    LinearModel linear = folds[k].marked();
                    for (int label = 0; label < classes; label++) {
                        byClass[k * classes + label] = linear.only(label).coefficients();
                        intercepts[k * classes + label] = linear.intercept(label);
                    }
                },
                () -> sweep(terms, sideBySide(byClass, intercepts), then));
    }

    private LinearModel sideBySide(double[][] byClass, double[] intercepts) {
        int width = shape.width() + shape.marked().length;
        double[] joined = new double[Math.multiplyExact(width + 1, byClass.length)];
        new ManyKernels.Models(joined, byClass.length).putAll(byClass, width);
        System.arraycopy(intercepts, 0, joined, width * byClass.length, byClass.length);
        return new LinearModel(joined, 0, byClass.length);
    }

    private Move sweep(ProxTerms[] terms, LinearModel snapshot, Function<Boolean, Move> then) {
        SweepPlan plan = new SweepPlan(
                new Anchor(++snapshots, Losses.of(settings), snapshot, 0),
                new SweepPlan.Layout(scaling, shape.marked(), folds[0].fills().means()),
                terms,
                learnt,
                step,
                settings.epochLength().orElse(1),
                settings.solver() == Solver.SAGA_SD);
        EvaluateMany.Fold[] trials = new EvaluateMany.Fold[folds.length];
        return new Move.Gather<>(
                RunSweep.whole(plan, seeds.nextLong()),
                changes -> new Move.Consult<>(
                        folds[0]::shift,
                        shift -> Move.share(
                                folds.length,
                                k -> {
                                    folds[k].follow(
                                            terms[k],
                                            changes.ofModel(
                                                    k, folds.length, scale.classes(), terms[k].start(), scaling.size()),
                                            shift);
                                    trials[k] = trial(k);
                                },
                                () -> judge(trials, true, then))));
    }
}
