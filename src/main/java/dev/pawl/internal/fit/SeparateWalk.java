package dev.pawl.internal.fit;

import dev.pawl.api.StopReason;
import dev.pawl.internal.engine.Running;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.path.Folds;
import dev.pawl.internal.path.PathSchedule;
import dev.pawl.internal.path.PointRequest;
import dev.pawl.internal.path.PointResult;
import dev.pawl.internal.path.RowShape;
import dev.pawl.internal.path.UnseenLevels;
import dev.pawl.internal.path.WalkResult;
import dev.pawl.internal.problem.Line;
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
 * Walks an itinerary with one fit for each member and point, for the methods that take steps of their own. A member's
 * rows are the shared ones, with a weight of 0 for those that it does not learn from.
 */
final class SeparateWalk {
    private final CvSite site;
    private final CvRows data;
    private final Folds folds;
    private final List<UnseenLevels> unseen;
    private final PathSchedule itinerary;
    private final @Nullable RowView[] views;
    private final @Nullable Line[] models;
    private final Set<Running> running = ConcurrentHashMap.newKeySet();
    private final CompletableFuture<WalkResult> outcome;
    private volatile boolean cancelled;

    /** A walk that completes the outcome. */
    SeparateWalk(
            CvSite site, CvRows data, RowShape shape, PathSchedule itinerary, CompletableFuture<WalkResult> outcome) {
        this.site = site;
        this.data = data;
        this.folds = shape.folds();
        this.unseen = shape.unseen();
        this.itinerary = itinerary;
        this.views = new RowView[folds.members()];
        this.models = new Line[folds.members()];
        this.outcome = outcome;
    }

    /** Goes on to the next point, or ends. */
    void next() {
        PointRequest aim = itinerary.next();
        if (aim == null || (cancelled && itinerary.hasBegun())) {
            outcome.complete(itinerary.walked());
            return;
        }
        PointResult.Member[] found = new PointResult.Member[models.length];
        AtomicInteger next = new AtomicInteger();
        CompletableFuture.allOf(Stream.generate(() -> lane(aim, next, found))
                        .limit(site.lanes())
                        .toArray(CompletableFuture<?>[]::new))
                .thenRunAsync(
                        () -> {
                            if (!cancelled || !itinerary.hasBegun()) {
                                itinerary.add(aim, new PointResult(List.of(found), Objects.requireNonNull(models[0])));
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

    private CompletableFuture<Void> lane(PointRequest aim, AtomicInteger next, PointResult.Member[] found) {
        int member = next.getAndIncrement();
        if (member >= found.length || (cancelled && itinerary.hasBegun())) {
            return CompletableFuture.allOf();
        }
        return CompletableFuture.completedFuture(member)
                .thenComposeAsync(own -> solve(aim, own), site.executor())
                .thenAcceptAsync(
                        solution -> {
                            models[member] = solution.line();
                            found[member] = new PointResult.Member(
                                    solution.objective(),
                                    solution.gap().orElse(Double.NaN),
                                    solution.reason() == StopReason.CONVERGED,
                                    heldOutLoss(aim, member, solution.line()));
                        },
                        site.executor())
                .thenCompose(done -> lane(aim, next, found));
    }

    private RowView view(int member) {
        RowView view = Objects.requireNonNullElseGet(views[member], () -> data.filled(folds.learnt(member)));
        views[member] = view;
        return view;
    }

    private CompletableFuture<Solution> solve(PointRequest aim, int member) {
        Running run = site.solve(
                view(member).weighted(folds.learnt(member)),
                aim.settings().toBuilder().unitRows(false).build(),
                new HeadStart(aim.approach() == PointRequest.Approach.FIRST ? null : models[member], null));
        running.add(run);
        return run.solution().whenComplete((solution, failure) -> running.remove(run));
    }

    private double heldOutLoss(PointRequest aim, int member, Line model) {
        return folds.heldOut(member) < 0
                ? 0
                : site.on(view(member).weighted(folds.judged(member)))
                        .gather(Evaluate.ofLoss(
                                unseen.get(member)
                                        .fill(new Line(
                                                model.coefficients().clone(), model.intercept(), model.classes())),
                                data.width(),
                                Losses.of(aim.settings())))
                        .loss();
    }
}
