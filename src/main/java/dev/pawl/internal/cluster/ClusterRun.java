package dev.pawl.internal.cluster;

import akka.Done;
import akka.actor.typed.Behavior;
import dev.pawl.api.Epoch;
import dev.pawl.api.Settings;
import dev.pawl.api.StopReason;
import dev.pawl.internal.engine.Failures;
import dev.pawl.internal.engine.Running;
import dev.pawl.internal.engine.Trace;
import dev.pawl.internal.engine.Worker;
import dev.pawl.internal.fit.RowView;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.plan.FitRuns;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One fit on a cluster whose members come and go. Whenever they change, the rows are dealt again and the method goes
 * on from the best snapshot, so the optimum is the same and the trace is one. It blocks a thread of its own.
 */
final class ClusterRun {
    private final ClusterSession session;
    private final Settings settings;
    private final Trace trace = new Trace();
    private final CompletableFuture<Done> cancelled = new CompletableFuture<>();
    private final List<String> notices = new ArrayList<>();
    private final long began = System.nanoTime();
    private final RowView view;
    private final HeadStart first;
    private final Consumer<Solution> reached;
    private volatile @Nullable Solution best;
    private double earlierPasses;
    private int epochs;

    /** A fit of a view's rows, which tells of each snapshot and of its end. */
    ClusterRun(ClusterSession session, RowView view, Settings settings, HeadStart first, Consumer<Solution> reached) {
        this.session = session;
        this.view = view;
        this.settings = settings;
        this.first = first;
        this.reached = reached;
    }

    Running start() {
        CompletableFuture<Solution> solution = CompletableFuture.supplyAsync(this::solve, session.blocking())
                .whenComplete((found, failure) -> {
                    Optional.ofNullable(found).ifPresent(reached);
                    trace.close(failure);
                });
        return new Running(solution, trace, () -> cancelled.complete(Done.done()));
    }

    private Solution solve() {
        while (true) {
            try {
                Solution found = attempt();
                if (found.reason() != StopReason.CANCELLED || cancelled.isDone()) {
                    return continued(found, found.reason());
                }
            } catch (RuntimeException e) {
                Throwable failure = Failures.unwrap(e);
                if (!(failure instanceof RemoteNode.Lost) || cancelled.isDone()) {
                    return giveUp(failure, e);
                }
            }
            earlierPasses = Optional.ofNullable(best).map(Solution::passes).orElse(0.0);
            notices.add(String.format(
                    Locale.ROOT, "the nodes changed after %.0f passes, so the rows were dealt again", earlierPasses));
        }
    }

    /** What has been found is not lost because the cluster cannot go on. */
    private Solution giveUp(Throwable failure, RuntimeException thrown) {
        Solution kept = best;
        if (kept == null) {
            throw thrown;
        }
        earlierPasses = 0;
        if (!cancelled.isDone()) {
            notices.add("the fit could not go on: " + failure.getMessage());
        }
        return continued(kept, StopReason.CANCELLED);
    }

    private Solution attempt() {
        Crew crew = session.crew(view, cancelled);
        List<Behavior<Worker.Work>> workers = crew.each(RemoteNode::worker);
        Settings remaining = settings.toBuilder()
                .maxPasses((int) Math.max(1, settings.maxPasses() - earlierPasses))
                .build();
        HeadStart start = Optional.ofNullable(best)
                .map(kept -> new HeadStart(kept.linear(), null))
                .orElse(first);
        AtomicReference<Run> run = new AtomicReference<>();
        run.set(FitRuns.of(
                remaining,
                session.engine().tuning(),
                session.width(),
                workers.size(),
                start,
                epoch -> record(epoch, Objects.requireNonNull(run.get()))));
        Running running = session.engine().start(Objects.requireNonNull(run.get()), workers, new Trace());
        CompletableFuture.anyOf(
                        running.solution().exceptionally(failure -> null),
                        crew.members().changed(),
                        cancelled)
                .join();
        running.cancel().run();
        return running.solution().join();
    }

    /** Runs in the coordinator's turn, so it may read the run. */
    private void record(Epoch epoch, Run run) {
        Solution before = best;
        Solution now = continued(run.solution(StopReason.CANCELLED), StopReason.CANCELLED);
        // The same point, summed over other shards, can differ in its last digit.
        double objective = before == null ? epoch.objective() : Math.min(epoch.objective(), before.objective());
        best = now;
        trace.add(new Epoch(
                epochs++, now.passes(), (System.nanoTime() - began) * 1e-9, objective, epoch.gap(), epoch.theta()));
        reached.accept(now);
    }

    private Solution continued(Solution found, StopReason reason) {
        List<String> all = Stream.concat(
                        notices.stream(), found.notices().stream().filter(notice -> !notice.contains("was lost")))
                .distinct()
                .toList();
        return new Solution(
                found.linear(),
                found.objective(),
                found.gap(),
                reason,
                found.solver(),
                found.algorithm(),
                found.step(),
                earlierPasses + found.passes(),
                Math.max(0, epochs - 1),
                found.rows(),
                found.workers(),
                found.features(),
                all);
    }
}
