package dev.pawl.internal.fit;

import dev.pawl.api.CrossValidation;
import dev.pawl.api.CvResult;
import dev.pawl.api.CvSettings;
import dev.pawl.api.PathPoint;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.engine.Callbacks;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.input.RowGroups;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Algorithm;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.path.Folds;
import dev.pawl.internal.path.PathResult;
import dev.pawl.internal.path.PathRun;
import dev.pawl.internal.path.PathSchedule;
import dev.pawl.internal.path.PathShape;
import dev.pawl.internal.path.PathSolver;
import dev.pawl.internal.path.PointRecord;
import dev.pawl.internal.path.UnseenLevels;
import dev.pawl.internal.plan.Job;
import dev.pawl.internal.plan.PathSolvers;
import dev.pawl.internal.plan.Plan;
import dev.pawl.internal.plan.SettingChecks;
import dev.pawl.internal.problem.FeaturePenalties;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Prepares the rows and the folds, has the path solved, and refits at the chosen point. */
public final class CrossValidator implements CrossValidation {

    /** The coefficients whose courses are kept. */
    private static final int COURSES = 30;

    /** How long the refit may go on after a cancel. */
    private static final int GRACE_SECONDS = 2;

    private final CvSite site;
    private final Settings settings;
    private final CvSettings cv;

    /** The settings as the engine takes them. */
    private final Settings resolved;

    private final List<String> notices = new ArrayList<>();
    private final CompletableFuture<Boolean> cancelled = new CompletableFuture<>();
    private final CompletableFuture<ChosenPenalty> chosen;
    private volatile @Nullable PathSchedule schedule;

    /** Starts on that site, whose settings have been checked. */
    public CrossValidator(CvSite site, CvSettings cv) {
        this.site = site;
        this.cv = cv;
        this.settings = site.settings(notices);
        this.resolved = site.used() == null
                ? site.origin().resolved(settings)
                : FeaturePenalties.on(site.origin().resolved(settings), Objects.requireNonNull(site.used()));
        CompletableFuture<Folds> dealt = CompletableFuture.supplyAsync(this::deal, site.executor());
        CompletableFuture<CvRows> prepared =
                CompletableFuture.supplyAsync(() -> new CvRows(site, resolved), site.executor());
        this.chosen =
                dealt.thenCompose(folds -> prepared.thenComposeAsync(rows -> follow(rows, folds), site.executor()));
    }

    /** Checks the settings, and starts on rows in this process. */
    public static CrossValidator start(Engine engine, LoadedData data, Settings settings, CvSettings cv) {
        check(settings, cv);
        return new CrossValidator(new LocalSite(engine, data, settings, cv), cv);
    }

    /** Refuses settings that no path can honour. */
    public static void check(Settings settings, CvSettings cv) {
        if (settings.l1() > 0 || settings.l2() > 0) {
            throw new InputFault("cross-validation chooses l1 and l2 itself; leave them out, and set their mix with "
                    + Setting.L1_RATIO);
        }
        SettingChecks.check(
                settings.toBuilder().l1(cv.l1Ratio()).l2(1 - cv.l1Ratio()).build());
    }

    private Folds deal() {
        Folds folds = site.deal(notices);
        RowGroups groups = site.groups();
        if (!site.leftOut().readable().isEmpty()) {
            notices.add(
                    "the dates or the text of " + Words.listed(site.leftOut().readable()) + " are left out; "
                            + Setting.TERMS.as("auto") + " uses them, and finds curves and pairs too");
        }
        if (!cv.timeOrdered() && (groups == null || groups.kind() == RowGroups.Kind.TIME)) {
            long distinct = Math.max(
                    site.leftOut().distinct(),
                    groups == null ? 0 : groups.names().size());
            Repeats.notice(site.on(RowView.PLAIN), folds.partOfRow().length, distinct)
                    .ifPresent(notices::add);
        } else if (cv.timeOrdered()
                && groups == null
                && !site.leftOut().disorder().isEmpty()) {
            notices.add("the folds follow the order of the file, but "
                    + site.leftOut().disorder() + "; " + Setting.TIME + " orders the rows by a column");
        }
        return folds;
    }

    private CompletableFuture<ChosenPenalty> follow(CvRows rows, Folds folds) {
        PathShape shape = PathShape.of(
                site.on(rows.shared()),
                rows.width(),
                rows.shared().marked(),
                folds,
                UnseenLevels.of(site.on(RowView.PLAIN), folds, rows.levelRanges()));
        Rows local = site.local(rows.shared());
        Job job = Job.of(rows.scale().columns(), folds.size(), Job.Start.COLD, local, site.lanes());
        Plan plan = Plan.ofPath(
                job,
                resolved.toBuilder().l1(cv.l1Ratio()).l2(1 - cv.l1Ratio()).build(),
                site.tuning(),
                !rows.canBeShared());
        PathSolver together = PathSolvers.solver(plan, job, shape, rows.scale(), resolved, local, site.tuning());
        if (together == null) {
            notices.add("each fold and point of the path is a fit of its own, which takes longer: " + plan.reason());
        } else if (settings.solver() == Solver.AUTO) {
            notices.add("auto chose " + plan.solver() + " for the path: " + plan.reason());
        }
        PathSchedule path = new PathSchedule(shape, rows.scale(), resolved, cv, plan.algorithm());
        schedule = path;
        CompletableFuture<PathResult> result = new CompletableFuture<>();

        if (together != null) {
            onCancel(site.follow(rows, new PathRun(together, path, resolved, cv), result));
        } else {
            SeparateFits separate = new SeparateFits(site, rows, shape, path, result);
            onCancel(separate::cancel);
            separate.next();
        }
        return result.thenCompose(found -> refit(found, plan.algorithm(), rows, folds));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The action only sends a message.
    private void onCancel(Runnable action) {
        cancelled.thenRun(action);
    }

    private CompletableFuture<ChosenPenalty> refit(PathResult result, Algorithm algorithm, CvRows rows, Folds folds) {
        int place = result.chosen(cv);
        PathPoint at = result.points().get(place).point();
        HeadStart start = at.nonzeros() == 0
                ? HeadStart.NONE
                : new HeadStart(rows.toUser(result.start()), null, algorithm.isNewton());
        Fitting fit = site.refit(settings.toBuilder().l1(at.l1()).l2(at.l2()).build(), start);
        onCancel(() -> CompletableFuture.delayedExecutor(GRACE_SECONDS, TimeUnit.SECONDS)
                .execute(fit::cancel));
        return fit.fitted().thenCombine(fit.running().solution(), (model, solution) -> {
            // The chosen point is the model itself: where columns are collinear, two optima may differ in their zeros.
            List<PathPoint> path = new ArrayList<>(
                    result.points().stream().map(PointRecord::point).toList());
            path.set(
                    place,
                    new PathPoint(
                            at.l1(),
                            at.l2(),
                            model.objective(),
                            model.gap().orElse(Double.NaN),
                            model.nonzeros(),
                            at.error(),
                            at.standardError(),
                            at.converged()));
            notices.addAll(result.notices());
            return new ChosenPenalty(
                    List.copyOf(path),
                    path.get(result.best()),
                    path.get(result.simplest()),
                    model,
                    solution.spreads(),
                    algorithm,
                    solution.algorithm(),
                    folds.count(),
                    result.foldTol(),
                    result.whole(),
                    courses(result, rows, model.effects(solution.spreads())),
                    List.copyOf(notices),
                    null);
        });
    }

    /** The courses of the model's largest effects, and then of those at the end of the path. */
    private static Map<Integer, double[]> courses(PathResult result, CvRows rows, double[] effects) {
        Map<Integer, double[]> courses = new LinkedHashMap<>();
        int[] last = result.points().get(result.points().size() - 1).features();
        IntStream.concat(
                        Arrays.stream(Vectors.largest(effects, COURSES)),
                        Arrays.stream(last).map(rows::coefficientAt))
                .distinct()
                .limit(COURSES)
                .forEach(feature -> courses.put(
                        feature,
                        result.points().stream()
                                .mapToDouble(point -> point.effect(rows.coefficientOf(feature)))
                                .toArray()));
        return courses;
    }

    @Override
    public CompletionStage<CvResult> result() {
        return Callbacks.handOver(chosen);
    }

    @Override
    public double progress() {
        PathSchedule path = schedule;
        return path == null ? 0 : path.progress();
    }

    @Override
    public void cancel() {
        cancelled.complete(true);
    }
}
