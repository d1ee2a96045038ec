package dev.pawl.internal.cluster;

import akka.Done;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Behaviors;
import dev.pawl.api.Settings;
import dev.pawl.internal.cluster.rows.RowDealer;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.engine.Failures;
import dev.pawl.internal.engine.Running;
import dev.pawl.internal.engine.Worker;
import dev.pawl.internal.fit.CvRows;
import dev.pawl.internal.fit.CvSite;
import dev.pawl.internal.fit.Fitting;
import dev.pawl.internal.fit.ModelOrigin;
import dev.pawl.internal.fit.RowView;
import dev.pawl.internal.input.RowGroups;
import dev.pawl.internal.input.schema.LeftOut;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Tuning;
import dev.pawl.internal.path.Folds;
import dev.pawl.internal.path.PathResult;
import dev.pawl.internal.path.PathRun;
import dev.pawl.internal.shard.Gatherer;
import dev.pawl.internal.shard.Jobs;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A cross-validation of the rows on a cluster's nodes, which have workers for one view at a time. */
final class ClusterSite implements CvSite {
    private final ClusterSession session;
    private final RowDealer dealer;
    private final ExecutorService thread = Executors.newSingleThreadExecutor(job -> {
        Thread waiter = new Thread(job, "pawl-cv");
        waiter.setDaemon(true);
        return waiter;
    });

    ClusterSite(ClusterSession session, RowDealer dealer) {
        this.session = session;
        this.dealer = dealer;
    }

    @Override
    public ModelOrigin origin() {
        return dealer.agreement().origin();
    }

    @Override
    public Settings settings(List<String> notices) {
        notices.addAll(dealer.agreement().notices());
        return dealer.agreement().settings();
    }

    @Override
    public Executor executor() {
        return thread;
    }

    @Override
    public int @Nullable [] used() {
        return null;
    }

    @Override
    public int[] marked() {
        return dealer.agreement().marked();
    }

    @Override
    public @Nullable RowGroups groups() {
        return dealer.groups();
    }

    @Override
    public LeftOut leftOut() {
        return dealer.agreement().leftOut();
    }

    @Override
    public Folds deal(List<String> notices) {
        return dealer.folds(notices);
    }

    /** A task needs nothing that workers remember, so after a loss it simply runs again on the nodes that are left. */
    @Override
    public Gatherer on(RowView view) {
        return new Gatherer() {
            private @Nullable Crew crew;

            @Override
            public <R> R gather(Task<R> task) {
                while (true) {
                    try {
                        crew = crew == null || crew.members().changed().isDone()
                                ? session.crew(view, new CompletableFuture<Done>())
                                : crew;
                        return crew.gather(task);
                    } catch (RuntimeException e) {
                        if (!(Failures.unwrap(e) instanceof RemoteNode.Lost)) {
                            throw e;
                        }
                        crew = null;
                    }
                }
            }
        };
    }

    @Override
    public Running solve(RowView view, Settings settings, HeadStart start) {
        return new ClusterRun(session, view, settings, start, snapshot -> {}).start();
    }

    @Override
    public int lanes() {
        return 1;
    }

    @Override
    public @Nullable Rows local(RowView view) {
        return null;
    }

    @Override
    public Tuning tuning() {
        return session.engine().tuning();
    }

    @Override
    public Runnable follow(CvRows rows, PathRun path, CompletableFuture<PathResult> outcome) {
        return session.engine().start(path, allWorkers(on(rows.shared())), outcome);
    }

    /** One stand-in for all workers. The members' own jobs need no rows, and stay in this process. */
    @SuppressWarnings("FutureReturnValueIgnored") // a failure is answered too
    private Behavior<Worker.Work> allWorkers(Gatherer rows) {
        return Behaviors.receiveMessage(work -> {
            CompletableFuture.<Object>supplyAsync(
                            () -> work.task() instanceof Jobs jobs ? onAllCores(jobs) : rows.gather(work.task()),
                            thread)
                    .whenComplete((result, failure) -> work.replyTo()
                            .tell(
                                    failure == null
                                            ? new Worker.Worked(work.worker(), result)
                                            : new Worker.Stopped(Failures.unwrap(failure))));
            return Behaviors.same();
        });
    }

    private static Optional<RuntimeException> onAllCores(Jobs jobs) {
        return IntStream.range(0, Runtime.getRuntime().availableProcessors())
                .parallel()
                .mapToObj(core -> jobs.run(new Shard(List.of(), 0)))
                .reduce(Optional.empty(), jobs::merge);
    }

    @Override
    public Fitting refit(Settings settings, HeadStart start) {
        return session.fit(settings, start, List.of());
    }
}
