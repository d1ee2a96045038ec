package dev.pawl.internal.fit;

import dev.pawl.api.BadInputException;
import dev.pawl.api.CrossValidation;
import dev.pawl.api.CvResult;
import dev.pawl.api.CvSettings;
import dev.pawl.api.Loss;
import dev.pawl.api.PathPoint;
import dev.pawl.api.Settings;
import dev.pawl.api.StopReason;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.MomentSums;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.format.Heap;
import dev.pawl.internal.format.LoadedData;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Choice;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Survey;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Summary;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Walks the path on all rows and on each fold, as many walks at a time as there are workers, and then refits. */
public final class CrossValidator implements CrossValidation {
    /** Ridge zeroes nothing, so its path starts where that of this l1 ratio would. */
    private static final double LEAST_RATIO = 1e-3;

    private final Engine engine;
    private final LoadedData data;
    private final Settings settings;
    private final CvSettings cv;
    /** Walk 0 is that of all rows, and walk k that of fold k − 1. Each fills its own list. */
    private final List<List<Reached>> walks;

    private final double[] foldWeights;
    private final AtomicInteger nextWalk = new AtomicInteger();
    private final AtomicInteger done = new AtomicInteger();
    private final CompletableFuture<Chosen> chosen;
    private volatile boolean cancelled;

    private record Reached(double objective, double gap, int nonzeros, double error, boolean converged) {}

    private record Plan(CvData rows, Part all, double[] strengths, CoefficientPaths coefficients) {}

    private CrossValidator(Engine engine, LoadedData data, Settings settings, CvSettings cv) {
        this.engine = engine;
        this.data = data;
        this.settings = settings;
        this.cv = cv;
        this.walks = Stream.<List<Reached>>generate(ArrayList::new)
                .limit(cv.folds() + 1L)
                .toList();
        this.foldWeights = new double[cv.folds() + 1];
        this.chosen = run(Origin.of(data, settings));
    }

    /** Checks the settings, and starts. */
    public static CrossValidator start(Engine engine, LoadedData data, Settings settings, CvSettings cv) {
        if (settings.l1() > 0 || settings.l2() > 0) {
            throw new BadInputException(
                    "cross-validation chooses l1 and l2 itself; leave them out, and set their mix with --l1-ratio");
        }
        Choice.check(settings.toBuilder().l1(cv.l1Ratio()).build());
        double needed = Heap.toSolve(
                (data.raw() == null ? 2 : 6)
                        * data.numeric().blocks().stream()
                                .mapToLong(Block::bytes)
                                .sum(),
                2 * data.rows(),
                2L * data.features());
        if (!Heap.holds(needed)) {
            throw Heap.tooSmall(data.source(), needed);
        }
        return new CrossValidator(engine, data, settings, cv);
    }

    private CompletableFuture<Chosen> run(Origin origin) {
        int lanes = settings.workers().orElse(Runtime.getRuntime().availableProcessors());
        return CompletableFuture.supplyAsync(() -> new CvData(data, origin, settings, cv), engine.compute())
                .thenCompose(rows -> rows.summarise(engine.compute()).thenApply(all -> plan(rows, all)))
                .thenCompose(plan -> CompletableFuture.allOf(
                                Stream.generate(() -> lane(plan)).limit(lanes).toArray(CompletableFuture<?>[]::new))
                        .thenCompose(walked -> refit(plan)));
    }

    /** The strengths fall evenly on a log scale, from the least one that keeps every coefficient at 0. */
    private Plan plan(CvData rows, Part all) {
        Summary summary = all.summary();
        int width = all.rows().width();
        Columns columns = new Columns(Survey.checked(
                summary == null ? MomentSums.of(all.rows().slices(), new double[width + 1]) : summary.moments()));
        Problem problem = Problem.of(columns, settings, Problem.Frame.PLAIN);
        double[] gradient = all.sumsAt(problem.toModel(problem.origin()), settings.loss())
                .gradient()
                .in(problem);
        double steepest = Arrays.stream(gradient, 0, width).map(Math::abs).max().orElse(0) * (1 + 1e-10);
        if (!(steepest > 0)) {
            throw new BadInputException("no feature of " + data.source()
                    + " varies with the target, so there is no penalty to choose; check --target");
        }
        double first = steepest / Math.max(cv.l1Ratio(), LEAST_RATIO);
        double last = cv.depth().isPresent()
                ? first * cv.depth().getAsDouble()
                : steepest * (data.rows() < width ? 1e-2 : 1e-4) / (cv.l1Ratio() < 0.1 ? 1 : cv.l1Ratio());
        double[] strengths = IntStream.range(0, cv.points())
                .mapToDouble(k -> first * Math.pow(last / first, k / (cv.points() - 1.0)))
                .toArray();
        double[] spreads = columns.spreads(settings.intercept());
        return new Plan(rows, all, strengths, new CoefficientPaths(spreads, cv.points()));
    }

    private CompletableFuture<Void> lane(Plan plan) {
        int walk = nextWalk.getAndIncrement();
        if (walk >= walks.size()) {
            return CompletableFuture.allOf();
        }
        return CompletableFuture.supplyAsync(
                        () -> walk == 0
                                ? new CvData.Fold(plan.all(), plan.all())
                                : plan.rows().fold(walk - 1),
                        engine.compute())
                .thenCompose(fold -> {
                    foldWeights[walk] = walk == 0 ? 0 : fold.heldOut().weight();
                    return walkOn(plan, walk, fold, new PathWalk(engine, fold.training()));
                })
                .thenCompose(walked -> lane(plan));
    }

    private CompletableFuture<Void> walkOn(Plan plan, int walk, CvData.Fold fold, PathWalk path) {
        int point = walks.get(walk).size();
        if (point == cv.points() || (cancelled && point > 0)) {
            return CompletableFuture.allOf();
        }
        return path.next(penalised(plan.strengths()[point])
                        .unitRows(false)
                        .workers(1)
                        .build())
                .thenCompose(step -> {
                    double loss = foldWeights[walk] > 0
                            ? fold.heldOut()
                                            .sumsAt(step.line(), settings.loss())
                                            .loss()
                                    / foldWeights[walk]
                            : 0;
                    double error = settings.loss() == Loss.SQUARED ? 2 * loss : loss;
                    walks.get(walk)
                            .add(new Reached(
                                    step.objective(),
                                    step.gap().orElse(Double.NaN),
                                    Vectors.nonzeros(step.line().coefficients()),
                                    error,
                                    step.reason() == StopReason.CONVERGED));
                    if (walk == 0) {
                        plan.coefficients().add(point, step.line().coefficients());
                    }
                    done.incrementAndGet();
                    return walkOn(plan, walk, fold, path);
                });
    }

    private Settings.Builder penalised(double strength) {
        return settings.toBuilder().l1(strength * cv.l1Ratio()).l2(strength * (1 - cv.l1Ratio()));
    }

    private CompletableFuture<Chosen> refit(Plan plan) {
        int points = walks.stream().mapToInt(List::size).min().orElseThrow();
        List<PathPoint> path = IntStream.range(0, points)
                .mapToObj(point -> pathPoint(point, plan.strengths()[point]))
                .toList();
        PathPoint best = Collections.min(path, Comparator.comparingDouble(PathPoint::error));
        PathPoint simplest = path.stream()
                .filter(point -> point.error() <= best.error() + best.standardError())
                .findFirst()
                .orElse(best);
        PathPoint at = cv.oneStandardError() ? simplest : best;
        Fitting fit = Fitting.start(
                engine, data, settings.toBuilder().l1(at.l1()).l2(at.l2()).build(), HeadStart.NONE);
        return fit.fitted()
                .thenCombine(
                        fit.running().solution(),
                        (model, solution) ->
                                new Chosen(path, best, simplest, model, solution.spreads(), plan.coefficients()));
    }

    private PathPoint pathPoint(int point, double strength) {
        double total = Arrays.stream(foldWeights).sum();
        double[] errors =
                walks.stream().mapToDouble(walk -> walk.get(point).error()).toArray();
        double mean = Vectors.dot(foldWeights, errors) / total;
        double variance = Vectors.dot(
                        foldWeights,
                        Arrays.stream(errors)
                                .map(error -> (error - mean) * (error - mean))
                                .toArray())
                / total;
        Reached all = walks.get(0).get(point);
        return new PathPoint(
                strength * cv.l1Ratio(),
                strength * (1 - cv.l1Ratio()),
                all.objective(),
                all.gap(),
                all.nonzeros(),
                mean,
                Math.sqrt(variance / (cv.folds() - 1)),
                walks.stream().allMatch(walk -> walk.get(point).converged()));
    }

    @Override
    public CompletionStage<CvResult> result() {
        return chosen.<CvResult>thenApply(result -> result).minimalCompletionStage();
    }

    @Override
    public double progress() {
        return (double) done.get() / (walks.size() * cv.points());
    }

    @Override
    public void cancel() {
        cancelled = true;
    }
}
