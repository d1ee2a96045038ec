package dev.pawl.internal.fit;

import dev.pawl.api.Settings;
import dev.pawl.api.StopReason;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.engine.Running;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.path.Folds;
import dev.pawl.internal.path.PathSchedule;
import dev.pawl.internal.path.PointRequest;
import dev.pawl.internal.path.PointResult;
import dev.pawl.internal.path.SharedRows;
import dev.pawl.internal.path.WalkResult;
import dev.pawl.internal.problem.Line;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.pass.Evaluate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Walks an itinerary with one fit for each member and point, for the methods that take steps of their own. A member's
 * rows are the shared ones, with a weight of 0 for those that it does not learn from.
 */
final class SeparateWalk {
    private final Engine engine;
    private final CvRows data;
    private final SharedRows shared;
    private final Function<Block, int[]> parts;
    private final PathSchedule itinerary;
    private final int lanes;
    private final @Nullable Line[] models;
    private final Set<Running> running = ConcurrentHashMap.newKeySet();
    private final CompletableFuture<WalkResult> outcome;
    private volatile boolean cancelled;

    /** A walk that runs that many fits at a time, and completes the outcome. */
    SeparateWalk(
            Engine engine,
            CvRows data,
            Folds folds,
            PathSchedule itinerary,
            int lanes,
            CompletableFuture<WalkResult> outcome) {
        this.engine = engine;
        this.data = data;
        this.shared = data.shared(folds);
        this.parts = folds.byBlock(shared.rows());
        this.itinerary = itinerary;
        this.lanes = lanes;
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
                        .limit(lanes)
                        .toArray(CompletableFuture<?>[]::new))
                .thenRunAsync(
                        () -> {
                            if (!cancelled || !itinerary.hasBegun()) {
                                itinerary.add(aim, new PointResult(List.of(found), Objects.requireNonNull(models[0])));
                            }
                            next();
                        },
                        engine.compute())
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
        double[] learnt = shared.folds().learnt(member);
        return CompletableFuture.supplyAsync(() -> data.filled(weighted(shared.rows(), learnt)), engine.compute())
                .thenCompose(rows -> solve(aim, member, weighted(rows, learnt)).thenAccept(solution -> {
                    models[member] = solution.line();
                    found[member] = new PointResult.Member(
                            solution.objective(),
                            solution.gap().orElse(Double.NaN),
                            solution.reason() == StopReason.CONVERGED,
                            loss(
                                    weighted(rows, shared.folds().judged(member)),
                                    solution.line(),
                                    Losses.of(aim.settings())));
                }))
                .thenCompose(done -> lane(aim, next, found));
    }

    private CompletableFuture<Solution> solve(PointRequest aim, int member, Rows rows) {
        Settings settings =
                aim.settings().toBuilder().unitRows(false).workers(1).build();
        Running run = Fitting.solve(
                engine,
                rows,
                settings,
                data.outset().classes(),
                new HeadStart(aim.approach() == PointRequest.Approach.FIRST ? null : models[member], null),
                "a fold");
        running.add(run);
        return run.solution().whenComplete((solution, failure) -> running.remove(run));
    }

    /** Rows in the blocks of the shared ones, with each weight times the share of its part. */
    private Rows weighted(Rows rows, double[] shares) {
        List<Block> blocks = new ArrayList<>();
        for (Block block : rows.blocks()) {
            int[] own = parts.apply(shared.rows().blocks().get(blocks.size()));
            double[] weights = new double[own.length];
            Arrays.setAll(weights, row -> block.weight(row) * shares[own[row]]);
            blocks.add(block.with(block.targets(), weights));
        }
        return new Rows(blocks, rows.width());
    }

    private static double loss(Rows rows, Line model, LossFunction loss) {
        return Evaluate.loss(new Shard(rows.slices(), rows.width()), model, loss);
    }
}
