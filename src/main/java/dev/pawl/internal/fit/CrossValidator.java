package dev.pawl.internal.fit;

import dev.pawl.api.CrossValidation;
import dev.pawl.api.CvResult;
import dev.pawl.api.CvSettings;
import dev.pawl.api.PathPoint;
import dev.pawl.api.Settings;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Heap;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.engine.Callbacks;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.choice.SolverChoice;
import dev.pawl.internal.path.Folds;
import dev.pawl.internal.path.PathSchedule;
import dev.pawl.internal.path.PathSolver;
import dev.pawl.internal.path.PointRecord;
import dev.pawl.internal.path.SharedRows;
import dev.pawl.internal.path.Walk;
import dev.pawl.internal.path.WalkResult;
import dev.pawl.internal.path.tall.NewtonPath;
import dev.pawl.internal.path.wide.DescentPath;
import dev.pawl.internal.path.wide.RidgePath;
import dev.pawl.internal.path.wide.SoftmaxPath;
import dev.pawl.internal.problem.FeatureTerms;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.wording.InputFault;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Prepares the rows and the folds, has the path walked, and refits at the chosen point. */
public final class CrossValidator implements CrossValidation {
    /** The most columns of the members' Hessians, and the most for which those are cheap whatever the rows. */
    private static final int HESSIAN_COLUMNS = 1024;

    private static final int FEW_COLUMNS = 256;

    /** The coefficients whose courses are kept. */
    private static final int COURSES = 30;

    /** How long the refit may go on after a cancel. */
    private static final int GRACE_SECONDS = 2;

    private final Engine engine;
    private final LoadedData data;
    private final Settings settings;
    private final CvSettings cv;

    /** The settings as the engine takes them. */
    private final Settings resolved;

    private final ModelOrigin origin;
    private final List<String> notices = new ArrayList<>();
    private final CompletableFuture<Boolean> cancelled = new CompletableFuture<>();
    private final CompletableFuture<ChosenPenalty> chosen;
    private volatile @Nullable PathSchedule itinerary;

    private CrossValidator(Engine engine, LoadedData data, Settings given, CvSettings cv) {
        this.engine = engine;
        this.data = data;
        this.cv = cv;
        this.origin = ModelOrigin.of(data, given);
        Rows signed = origin.signed(data.numeric());
        this.settings = HuberScale.filled(given, signed, origin, engine.tuning(), notices);
        this.resolved = origin.resolved(settings);
        CompletableFuture<Folds> dealt = CompletableFuture.supplyAsync(() -> deal(signed), engine.compute());
        CompletableFuture<CvRows> prepared =
                CompletableFuture.supplyAsync(() -> new CvRows(data, signed, resolved), engine.compute());
        this.chosen = dealt.thenCompose(folds -> prepared.thenCompose(rows -> walk(rows, folds)));
    }

    /** Checks the settings, and starts. */
    public static CrossValidator start(Engine engine, LoadedData data, Settings settings, CvSettings cv) {
        if (settings.l1() > 0 || settings.l2() > 0) {
            throw new InputFault("cross-validation chooses l1 and l2 itself; leave them out, and set their mix with "
                    + Setting.L1_RATIO);
        }
        SolverChoice.check(
                settings.toBuilder().l1(cv.l1Ratio()).l2(1 - cv.l1Ratio()).build());
        return new CrossValidator(engine, data, settings, cv);
    }

    private Folds deal(Rows signed) {
        Folds folds = FoldDealer.of(signed, data.groups(), origin.labels(), settings, cv, notices);
        if (data.groups() == null && !cv.timeOrdered()) {
            Repeats.notice(signed).ifPresent(notices::add);
        }
        return folds;
    }

    private CompletableFuture<ChosenPenalty> walk(CvRows rows, Folds folds) {
        SharedRows shared = rows.shared(folds);
        PathSchedule route = new PathSchedule(shared, rows.outset(), resolved, cv);
        itinerary = route;
        int workers = settings.workers().orElse(Runtime.getRuntime().availableProcessors());
        CompletableFuture<WalkResult> walked = new CompletableFuture<>();
        boolean together = SolverChoice.isDirect(settings) && rows.canBeShared() && canWalkTogether(shared);
        if (together) {
            Function<Block, int[]> parts = folds.byBlock(shared.rows());
            List<List<Slice>> hands = new ArrayList<>(shared.rows().deal(workers));
            // However few the rows, there are members and columns to share.
            hands.addAll(
                    Collections.nCopies(Math.max(0, Math.min(workers, folds.members()) - hands.size()), List.of()));
            List<Shard> shards = hands.stream()
                    .map(slices -> new Shard(slices, shared.rows().width(), parts))
                    .toList();
            onCancel(engine.start(new Walk(solver(shared, shards.size()), route, resolved, cv), shards, walked));
        } else {
            SeparateWalk separate = new SeparateWalk(engine, rows, folds, route, workers, walked);
            onCancel(separate::cancel);
            separate.next();
        }
        return walked.thenCompose(found -> refit(found, together, rows, folds));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The action only sends a message.
    private void onCancel(Runnable action) {
        cancelled.thenRun(action);
    }

    /** A shared pass cannot certify free columns, and the walks down the columns know neither factors nor bounds. */
    private boolean canWalkTogether(SharedRows shared) {
        return FeatureTerms.arePlain(resolved)
                || (suitsHessians(shared)
                        && FeatureTerms.of(resolved, shared.width()).free().length == 0);
    }

    private double held(SharedRows shared) {
        return Heap.toSolve(
                data.numeric().bytes()
                        + (shared.marked().length > 0 ? shared.rows().bytes() : 0),
                shared.rows().count(),
                0);
    }

    private boolean suitsHessians(SharedRows shared) {
        return origin.classes() == 1
                && shared.width()
                        <= Math.min(
                                HESSIAN_COLUMNS,
                                Math.max(FEW_COLUMNS, shared.rows().count()))
                && Heap.holds(held(shared) + NewtonPath.bytes(shared));
    }

    private PathSolver solver(SharedRows shared, int workers) {
        if (suitsHessians(shared)) {
            return new NewtonPath(shared, resolved);
        }
        double held = held(shared) + (origin.classes() > 1 ? SoftmaxPath.bytes(shared, origin.classes(), workers) : 0);
        if (!Heap.holds(held + DescentPath.bytes(shared))) {
            throw Heap.tooSmall(data.source(), held + DescentPath.bytes(shared));
        }
        if (origin.classes() > 1) {
            return new SoftmaxPath(shared, settings, origin.classes(), workers);
        }
        // A ridge path moves the intercept to its optimum in short steps, which a Huber loss would need too many of.
        LossFunction loss = Losses.of(settings);
        return cv.l1Ratio() == 0 && shared.width() > shared.rows().count() && loss.isQuadratic() == loss.isOfResidual()
                ? new RidgePath(shared, settings, workers)
                : new DescentPath(shared, settings, workers);
    }

    private CompletableFuture<ChosenPenalty> refit(WalkResult walked, boolean together, CvRows rows, Folds folds) {
        int place = walked.chosen(cv);
        PathPoint at = walked.visits().get(place).point();
        HeadStart start =
                at.nonzeros() == 0 ? HeadStart.NONE : new HeadStart(rows.toUser(walked.start()), null, together);
        Fitting fit = Fitting.start(
                engine, data, settings.toBuilder().l1(at.l1()).l2(at.l2()).build(), start);
        onCancel(() -> CompletableFuture.delayedExecutor(GRACE_SECONDS, TimeUnit.SECONDS)
                .execute(fit::cancel));
        return fit.fitted().thenCombine(fit.running().solution(), (model, solution) -> {
            // The chosen point is the model itself: where columns are collinear, two optima may differ in their zeros.
            List<PathPoint> path = new ArrayList<>(
                    walked.visits().stream().map(PointRecord::point).toList());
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
            notices.addAll(walked.notices());
            return new ChosenPenalty(
                    List.copyOf(path),
                    path.get(walked.best()),
                    path.get(walked.simplest()),
                    model,
                    solution.spreads(),
                    folds.count(),
                    walked.foldTol(),
                    walked.whole(),
                    courses(walked, rows, model.effects(solution.spreads())),
                    List.copyOf(notices));
        });
    }

    /** The courses of the model's largest effects, and then of those at the end of the path. */
    private static Map<Integer, double[]> courses(WalkResult walked, CvRows rows, double[] effects) {
        Map<Integer, double[]> courses = new LinkedHashMap<>();
        int[] last = walked.visits().get(walked.visits().size() - 1).features();
        IntStream.concat(
                        Arrays.stream(Vectors.largest(effects, COURSES)),
                        Arrays.stream(last).map(rows::featureAt))
                .distinct()
                .limit(COURSES)
                .forEach(feature -> courses.put(
                        feature,
                        walked.visits().stream()
                                .mapToDouble(visit -> visit.effect(rows.placeOf(feature)))
                                .toArray()));
        return courses;
    }

    @Override
    public CompletionStage<CvResult> result() {
        return Callbacks.handOver(chosen);
    }

    @Override
    public double progress() {
        PathSchedule route = itinerary;
        return route == null ? 0 : route.progress();
    }

    @Override
    public void cancel() {
        cancelled.complete(true);
    }
}
