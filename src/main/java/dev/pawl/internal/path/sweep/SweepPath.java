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
 * SVRG-SD or SAGA-SD for all members in step, on rows of levels. A sweep and a pass each read a row once, with the
 * members in the SIMD lanes and the row's own fold masked out. It sees the rows through tasks alone, so it runs on a
 * cluster too. Where the points of a ridge path lie close, only some are solved, as {@link SolvedPoint}s.
 */
public final class SweepPath implements PathSolver {
    /** The distance in log λ from a path's first station to its second, and the most between any two. */
    private static final double FIRST_REACH = 0.3;

    private static final double LONGEST_REACH = 0.6;

    /** The share of the tolerance that is aimed at between two stations. */
    private static final double ROOM = 0.7;

    private final PathShape shape;
    private final Folds folds;
    private final Settings settings;
    private final PathScale scale;
    private final Columns all;
    private final Scaling scaling;
    private final SweepFold[] members;
    private final double[][] learnt;
    private final double[] zeros;
    private final SplittableRandom seeds;
    private final double usualStep;
    private double step;
    private int snapshots;
    /** The last two stations of this path, and the last penalty that was asked for. */
    private @Nullable SolvedPoint stronger;

    private @Nullable SolvedPoint weaker;
    private double asked;

    /** A solver for those rows. */
    public SweepPath(PathShape shape, PathScale scale, Settings settings) {
        this.scale = scale;
        this.shape = shape;
        this.folds = shape.folds();
        this.settings = settings;
        this.all = scale.columns();
        scaling = Problem.of(all, settings, Problem.Frame.LEVELS).scaling();
        members = new SweepFold[folds.size()];
        learnt = IntStream.range(0, members.length).mapToObj(folds::learnt).toArray(double[][]::new);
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
                        members.length,
                        k -> members[k] = new SweepFold(moments[k], shape.marked(), settings, scaling, scale),
                        then));
    }

    @Override
    public Move solve(PointRequest aim, Function<PointResult, Move> then) {

        if (aim.approach() == PointRequest.Approach.CHOSEN) {
            // One model needs no lanes, so the refit takes over from the guess.
            members[0].aim(aim, zeros);
            return then.apply(new PointResult(List.of(), members[0].guessed()));
        }
        double strength = SolvedPoint.strength(aim.settings());
        double stride = Math.log(asked / strength);
        asked = strength;
        if (aim.approach() == PointRequest.Approach.FIRST) {
            stronger = null;
            weaker = null;
        }
        SolvedPoint last = weaker;
        // Mixing two answers would blur the zeros of l1, and the workers keep one margin a row.
        if (last == null || aim.settings().l1() > 0 || scale.classes() > 1) {
            return visit(aim, then);
        } else if (strength >= last.strength()) {
            return between(aim, then);
        }
        double reach = stronger == null
                ? FIRST_REACH
                : Math.min(
                        LONGEST_REACH,
                        stronger.reach(last, ROOM * aim.settings().tol()));
        double ahead = last.strength() * Math.exp(-reach);
        return reach > 2 * stride && ahead < strength
                ? visit(
                        new PointRequest(aim.settings().toBuilder().l2(ahead).build(), aim.approach()),
                        reached -> between(aim, then))
                : visit(aim, then);
    }

    /** Certifies a point by the stations on either side of it, or else solves it. */
    private Move between(PointRequest aim, Function<PointResult, Move> then) {
        SolvedPoint from = stronger;
        SolvedPoint to = weaker;
        double share = from == null || to == null ? Double.NaN : from.share(to, aim.settings());
        if (from == null
                || to == null
                || !(share >= 0
                        && share <= 1
                        && from.worstGap(to, share) <= aim.settings().tol())) {
            stronger = null;
            weaker = null;
            return visit(aim, then);
        }
        return new Move.Gather<>(
                new EvaluateBetween(Losses.of(settings), from.pass(), to.pass(), share, folds.parts()), losses -> {
                    if (Double.isNaN(losses[0])) {
                        stronger = null;
                        return between(aim, then);
                    }
                    double objective = losses[folds.parts()] / all.moments().weight()
                            + members[0].penalty(aim.settings(), mix(from.point(), to.point(), share));
                    List<PointResult.Fold> found = IntStream.range(0, members.length)
                            .mapToObj(k -> {
                                double least = from.lowerBound(to, k, share);
                                return k == 0
                                        ? new PointResult.Fold(objective, Math.max(0, objective - least), true, 0)
                                        : new PointResult.Fold(
                                                least + from.gap(to, k, share),
                                                from.gap(to, k, share),
                                                true,
                                                losses[folds.heldOut(k)]);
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

    /** Solves a point, from the members' guesses. */
    private Move visit(PointRequest aim, Function<PointResult, Move> then) {
        EvaluateMany.Fold[] trials = new EvaluateMany.Fold[members.length];
        return Move.share(
                members.length,
                k -> {
                    members[k].aim(aim, zeros);
                    trials[k] = trial(k);
                },
                () -> judge(trials, false, then));
    }

    private EvaluateMany.Fold trial(int k) {
        return new EvaluateMany.Fold(
                shape.unseen().get(k).fill(members[k].trial()), learnt[k], folds.judged(k), members[k].freeFrame());
    }

    private Move judge(EvaluateMany.Fold[] trials, boolean swept, Function<PointResult, Move> then) {
        int id = ++snapshots;
        return new Move.Gather<>(
                new EvaluateMany(Losses.of(settings), trials, false, id, weaker == null ? 0 : weaker.pass()),
                results ->
                        Move.share(members.length, k -> members[k].observe(id, results[k]), () -> next(swept, then)));
    }

    private Move next(boolean swept, Function<PointResult, Move> then) {
        if (Arrays.stream(members).allMatch(SweepFold::isDone)) {
            return then.apply(conclude(swept));
        }
        step = Arrays.stream(members).anyMatch(fold -> fold.hasRisen() && !fold.isDone())
                ? StepSchedule.shrunk(step)
                : StepSchedule.regrown(step, usualStep);
        ProxTerms[] terms = new ProxTerms[members.length];
        int classes = scale.classes();
        double[][] lines = new double[members.length * classes][];
        double[] intercepts = new double[lines.length];
        return Move.share(
                members.length,
                k -> {
                    terms[k] = members[k].terms(all);
                    LinearModel line = members[k].marked();
                    for (int label = 0; label < classes; label++) {
                        lines[k * classes + label] = line.only(label).coefficients();
                        intercepts[k * classes + label] = line.intercept(label);
                    }
                },
                () -> sweep(terms, sideBySide(lines, intercepts), then));
    }

    private PointResult conclude(boolean swept) {
        PointResult reached = new PointResult(
                Arrays.stream(members).map(fold -> fold.report(swept)).toList(), members[0].model());
        Settings at = members[0].settings();
        stronger = weaker;
        weaker = Arrays.stream(members).allMatch(fold -> fold.best().id() == snapshots)
                ? new SolvedPoint(
                        snapshots,
                        at,
                        reached.members(),
                        Arrays.stream(members)
                                .mapToDouble(
                                        fold -> fold.penalty(at, fold.best().point()))
                                .toArray(),
                        members[0].best().point(),
                        reached.model())
                : null;
        return reached;
    }

    private LinearModel sideBySide(double[][] lines, double[] intercepts) {
        int width = shape.width() + shape.marked().length;
        double[] joined = new double[Math.multiplyExact(width + 1, lines.length)];
        new ManyKernels.Models(joined, lines.length).putAll(lines, width);
        System.arraycopy(intercepts, 0, joined, width * lines.length, lines.length);
        return new LinearModel(joined, 0, lines.length);
    }

    private Move sweep(ProxTerms[] terms, LinearModel snapshot, Function<PointResult, Move> then) {
        SweepPlan plan = new SweepPlan(
                new Anchor(++snapshots, Losses.of(settings), snapshot, 0),
                new SweepPlan.Layout(scaling, shape.marked(), members[0].fills().means()),
                terms,
                learnt,
                step,
                settings.epochLength().orElse(1),
                settings.solver() == Solver.SAGA_SD);
        EvaluateMany.Fold[] trials = new EvaluateMany.Fold[members.length];
        return new Move.Gather<>(
                RunSweep.whole(plan, seeds.nextLong()),
                changes -> new Move.Consult<>(
                        members[0]::shift,
                        shift -> Move.share(
                                members.length,
                                k -> {
                                    members[k].follow(
                                            terms[k],
                                            changes.ofModel(
                                                    k,
                                                    members.length,
                                                    scale.classes(),
                                                    terms[k].start(),
                                                    scaling.size()),
                                            shift);
                                    trials[k] = trial(k);
                                },
                                () -> judge(trials, true, then))));
    }
}
