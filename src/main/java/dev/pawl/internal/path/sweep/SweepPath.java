package dev.pawl.internal.path.sweep;

import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.kernel.Vectors;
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
import dev.pawl.internal.shard.pass.EvaluateBetween;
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
import org.jspecify.annotations.Nullable;

/**
 * SVRG-SD or SAGA-SD for all folds in step, on rows of levels. A sweep and a pass each read a row once, with the
 * folds in the SIMD lanes and the row's own fold masked out. It sees the rows through tasks alone, so it runs on a
 * cluster too. Where the points of a ridge path lie close, only some are solved, as {@link SolvedPoint}s.
 */
public final class SweepPath implements PathSolver {
    /** The distance in log λ from a path's first solved point to its second, and the most between any two. */
    private static final double FIRST_REACH = 0.3;

    private static final double LONGEST_REACH = 0.6;

    /** The share of the tolerance that is aimed at between two solved points. */
    private static final double ROOM = 0.7;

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
    /** The last two solved points of this path, and the last penalty that was asked for. */
    private @Nullable SolvedPoint stronger;

    private @Nullable SolvedPoint weaker;
    private double asked;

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
        double strength = SolvedPoint.strength(request.settings());
        double stride = Math.log(asked / strength);
        asked = strength;
        if (request.approach() == PointRequest.Approach.FIRST) {
            stronger = null;
            weaker = null;
        }
        SolvedPoint last = weaker;
        // Mixing two answers would blur the zeros of l1, and the workers keep one margin a row.
        if (last == null || request.settings().l1() > 0 || scale.classes() > 1) {
            return solveDirectly(request, then);
        } else if (strength >= last.strength()) {
            return between(request, then);
        }
        double reach = stronger == null
                ? FIRST_REACH
                : Math.min(
                        LONGEST_REACH,
                        stronger.reach(last, ROOM * request.settings().tol()));
        double ahead = last.strength() * Math.exp(-reach);
        return reach > 2 * stride && ahead < strength
                ? solveDirectly(
                        new PointRequest(
                                request.settings().toBuilder().l2(ahead).build(), request.approach()),
                        reached -> between(request, then))
                : solveDirectly(request, then);
    }

    /** Certifies a point by the solved points on either side of it, or else solves it. */
    private Move between(PointRequest request, Function<PointResult, Move> then) {
        SolvedPoint from = stronger;
        SolvedPoint to = weaker;
        double share = from == null || to == null ? Double.NaN : from.share(to, request.settings());
        if (from == null
                || to == null
                || !(share >= 0
                        && share <= 1
                        && from.worstGap(to, share) <= request.settings().tol())) {
            stronger = null;
            weaker = null;
            return solveDirectly(request, then);
        }
        return new Move.Gather<>(
                new EvaluateBetween(Losses.of(settings), from.pass(), to.pass(), share, parts.parts()), losses -> {
                    if (Double.isNaN(losses[0])) {
                        stronger = null;
                        return between(request, then);
                    }
                    double objective = losses[parts.parts()] / all.moments().weight()
                            + folds[0].penalty(request.settings(), mix(from.point(), to.point(), share));
                    List<PointResult.Fold> found = IntStream.range(0, folds.length)
                            .mapToObj(k -> {
                                double least = from.lowerBound(to, k, share);
                                return k == 0
                                        ? new PointResult.Fold(objective, Math.max(0, objective - least), true, 0)
                                        : new PointResult.Fold(
                                                least + from.gap(to, k, share),
                                                from.gap(to, k, share),
                                                true,
                                                losses[parts.heldOut(k)]);
                            })
                            .toList();
                    return then.apply(new PointResult(
                            found,
                            new LinearModel(
                                    mix(from.model().coefficients(), to.model().coefficients(), share),
                                    share * from.model().intercept()
                                            + (1 - share) * to.model().intercept())));
                });
    }

    private static double[] mix(double[] first, double[] second, double share) {
        double[] mixed = Vectors.times(share, first);
        Vectors.add(1 - share, second, mixed);
        return mixed;
    }

    /** Solves a point, from the folds' guesses. */
    private Move solveDirectly(PointRequest request, Function<PointResult, Move> then) {
        EvaluateMany.Fold[] trials = new EvaluateMany.Fold[folds.length];
        return Move.share(
                folds.length,
                k -> {
                    folds[k].request(request, zeros);
                    trials[k] = trial(k);
                },
                () -> judge(trials, false, then));
    }

    private EvaluateMany.Fold trial(int k) {
        return new EvaluateMany.Fold(
                shape.unseen().get(k).fill(folds[k].trial()), learnt[k], parts.judged(k), folds[k].freeFrame());
    }

    private Move judge(EvaluateMany.Fold[] trials, boolean swept, Function<PointResult, Move> then) {
        int id = ++snapshots;
        return new Move.Gather<>(
                new EvaluateMany(Losses.of(settings), trials, false, id, weaker == null ? 0 : weaker.pass()),
                results -> Move.share(folds.length, k -> folds[k].observe(id, results[k]), () -> next(swept, then)));
    }

    private Move next(boolean swept, Function<PointResult, Move> then) {
        if (Arrays.stream(folds).allMatch(SweepFold::isDone)) {
            return then.apply(conclude(swept));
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

    private PointResult conclude(boolean swept) {
        PointResult reached = new PointResult(
                Arrays.stream(folds).map(fold -> fold.report(swept)).toList(), folds[0].model());
        Settings at = folds[0].settings();
        stronger = weaker;
        weaker = Arrays.stream(folds).allMatch(fold -> fold.best().id() == snapshots)
                ? new SolvedPoint(
                        snapshots,
                        at,
                        reached.folds(),
                        Arrays.stream(folds)
                                .mapToDouble(
                                        fold -> fold.penalty(at, fold.best().point()))
                                .toArray(),
                        folds[0].best().point(),
                        reached.model())
                : null;
        return reached;
    }

    private LinearModel sideBySide(double[][] byClass, double[] intercepts) {
        int width = shape.width() + shape.marked().length;
        double[] joined = new double[Math.multiplyExact(width + 1, byClass.length)];
        new ManyKernels.Models(joined, byClass.length).putAll(byClass, width);
        System.arraycopy(intercepts, 0, joined, width * byClass.length, byClass.length);
        return new LinearModel(joined, 0, byClass.length);
    }

    private Move sweep(ProxTerms[] terms, LinearModel snapshot, Function<PointResult, Move> then) {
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
