package dev.pawl.internal.fit;

import dev.pawl.api.StopReason;
import dev.pawl.internal.engine.Running;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.path.Folds;
import dev.pawl.internal.path.PathResult;
import dev.pawl.internal.path.PathSchedule;
import dev.pawl.internal.path.PathShape;
import dev.pawl.internal.path.PointRequest;
import dev.pawl.internal.path.PointResult;
import dev.pawl.internal.path.UnseenLevels;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.shard.pass.Evaluate;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Follows a schedule with one fit for each fold and point, for the methods that take steps of their own. A fold's
 * rows are the shared ones, with a weight of 0 for those that it does not learn from.
 */
final class SeparateFits {
    private final CvSite site;
    private final CvRows data;
    private final Folds folds;
    private final List<UnseenLevels> unseen;
    private final PathSchedule schedule;
    private final @Nullable RowView[] views;
    private final @Nullable LinearModel[] models;
    private final Set<Running> running = ConcurrentHashMap.newKeySet();
    private final CompletableFuture<PathResult> outcome;
    private volatile boolean cancelled;

    /** Fits that complete the outcome. */
    SeparateFits(
            CvSite site, CvRows data, PathShape shape, PathSchedule schedule, CompletableFuture<PathResult> outcome) {
        this.site = site;
        this.data = data;
        this.folds = shape.folds();
        this.unseen = shape.unseen();
        this.schedule = schedule;
        this.views = new RowView[folds.size()];
        this.models = new LinearModel[folds.size()];
        this.outcome = outcome;
    }

    /** Goes on to the next point, or ends. */
    void next() {
        PointRequest request = schedule.next();
        if (request == null || (cancelled && schedule.hasBegun())) {
            outcome.complete(schedule.result());
            return;
        }
        PointResult.Fold[] found = new PointResult.Fold[models.length];
        AtomicInteger next = new AtomicInteger();
        CompletableFuture.allOf(Stream.generate(() -> lane(request, next, found))
                        .limit(site.lanes())
                        .toArray(CompletableFuture<?>[]::new))
                .thenRunAsync(
                        () -> {
                            if (!cancelled || !schedule.hasBegun()) {
                                schedule.add(new PointResult(List.of(found), Objects.requireNonNull(models[0])));
                            }
                            next();
                        },
                        site.executor())
                .exceptionally(failure -> {
                    outcome.completeExceptionally(failure);
                    return null;
                });
    }

    void cancel() {
        cancelled = true;
        running.forEach(run -> run.cancel().run());
    }

    private CompletableFuture<Void> lane(PointRequest request, AtomicInteger next, PointResult.Fold[] found) {
        int fold = next.getAndIncrement();
        if (fold >= found.length || (cancelled && schedule.hasBegun())) {
            return CompletableFuture.allOf();
        }
        return CompletableFuture.completedFuture(fold)
                .thenComposeAsync(index -> solve(request, index), site.executor())
                .thenAcceptAsync(
                        solution -> {
                            models[fold] = solution.linear();
                            found[fold] = new PointResult.Fold(
                                    solution.objective(),
                                    Double.NaN,
                                    solution.gap().orElse(Double.NaN),
                                    solution.reason() == StopReason.CONVERGED,
                                    heldOutLoss(request, fold, solution.linear()));
                        },
                        site.executor())
                .thenCompose(done -> lane(request, next, found));
    }

    private RowView view(int fold) {
        RowView view = Objects.requireNonNullElseGet(views[fold], () -> data.filled(folds.learnt(fold)));
        views[fold] = view;
        return view;
    }

    private CompletableFuture<Solution> solve(PointRequest request, int fold) {
        Running run = site.solve(
                view(fold).weighted(folds.learnt(fold)),
                request.settings().toBuilder().unitRows(false).build(),
                new HeadStart(request.approach() == PointRequest.Approach.FIRST ? null : models[fold], null));
        running.add(run);
        return run.solution().whenComplete((solution, failure) -> running.remove(run));
    }

    private double heldOutLoss(PointRequest request, int fold, LinearModel model) {
        return folds.heldOut(fold) < 0
                ? 0
                : site.on(view(fold).weighted(folds.judged(fold)))
                        .gather(Evaluate.ofLoss(
                                unseen.get(fold)
                                        .fill(new LinearModel(
                                                model.coefficients().clone(), model.intercept(), model.classes())),
                                data.width(),
                                Losses.of(request.settings())))
                        .loss();
    }
}
