package dev.pawl.internal.cluster;

import akka.Done;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.DispatcherSelector;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Settings;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.engine.Failures;
import dev.pawl.internal.fit.Fitting;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.problem.Line;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.wording.Words;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The coordinator's side of a cluster, from the first node's joining to the last one's goodbye. */
public final class ClusterSession implements AutoCloseable {
    private static final long POLL_MILLIS = 200;
    private static final long GOODBYE_MILLIS = 2000;

    private final Plan plan;
    private Settings settings;
    private Settings resolved;
    private final List<String> notices = new ArrayList<>();
    private final Consumer<String> news;
    private final Roster roster;
    private final ActorSystem<Hub.Command> system;
    private final LocalProcesses local = new LocalProcesses();
    private @Nullable FileScan scan;
    private @Nullable RowDealer dealer;
    private @Nullable Checkpoint checkpoint;
    private @Nullable Line resumed;
    private Json traffic = new Json();
    private long bytesBefore;
    private long requestsBefore;

    /**
     * The cluster that is wanted.
     *
     * @param nodes how many must have joined before the fit begins
     * @param patience how long to wait for those, or for another once all are lost
     */
    public record Plan(
            Membership membership, InetSocketAddress listen, int nodes, Duration patience, @Nullable Path checkpoint) {}

    /** Starts to listen. */
    public ClusterSession(Plan plan, Settings settings, Consumer<String> news) {
        this.plan = plan;
        this.settings = settings;
        this.resolved = settings;
        this.news = news;
        this.roster = new Roster(news);
        this.system = plan.membership().start(Hub.create(roster), plan.listen());
    }

    /** The coordinator's actor system. */
    public ActorSystem<?> system() {
        return system;
    }

    /** Where nodes join, as HOST:PORT. */
    public String address() {
        return system.address().hostPort().replaceFirst(".*@", "");
    }

    /** Starts the nodes as processes of this machine. */
    public void startProcesses(String mainClass, List<String> arguments) throws IOException {
        local.start(plan.nodes(), mainClass, arguments);
    }

    /** Scans the file, which messages call by that name; waits for the nodes; and has them take their parts. */
    public void load(Path file, String name, ReadOptions options) throws IOException {
        scan = FileScan.of(file, name, options, settings);
        if (Losses.lacksScale(settings)) {
            settings = scan.sample().fill(settings, scan.origin(), engine().tuning(), notices);
        }
        resolved = scan.origin().resolved(settings);
        dealer = new RowDealer(scan.source(), blocking(), news);
        checkpoint =
                plan.checkpoint() == null ? null : new Checkpoint(plan.checkpoint(), scan.origin(), settings, news);
        resumed = checkpoint == null ? null : checkpoint.resume();
        CompletableFuture<Done> never = new CompletableFuture<>();
        try {
            deal(awaitNodes(plan.nodes(), never), never);
        } catch (CompletionException e) {
            // The fit deals again where a node was lost meanwhile.
            if (!(Failures.unwrap(e) instanceof RemoteNode.Lost)) {
                throw e;
            }
        }
    }

    /** What the reader assumed, filled in or left out. */
    public List<String> dataNotices() {
        return Objects.requireNonNull(scan).notices();
    }

    /** Starts a fit: from the checkpoint the first time, and from scratch after that. */
    public Fitting fit() {
        bytesBefore = roster.bytes();
        requestsBefore = roster.requests();
        ClusterRun run = new ClusterRun(this, resolved, resumed);
        resumed = null;
        return Fitting.of(run.start(), Objects.requireNonNull(scan).origin(), settings, notices);
    }

    /** The nodes, the epochs and the messages of the last fit. */
    public Json traffic() {
        return traffic;
    }

    Engine engine() {
        return new Engine(system);
    }

    Executor blocking() {
        return system.dispatchers().lookup(DispatcherSelector.blocking());
    }

    int width() {
        return Objects.requireNonNull(scan).origin().schema().width();
    }

    Roster.View awaitNodes(int wanted, CompletableFuture<Done> cancelled) {
        long deadline = System.nanoTime() + plan.patience().toNanos();
        Roster.View view = roster.view();
        while (view.nodes().size() < Math.max(1, local.attainable(wanted))) {
            if (System.nanoTime() - deadline > 0 || local.attainable(wanted) == 0) {
                String why = local.attainable(wanted) == 0
                        ? "every worker process has ended; see whether they lack memory"
                        : "only " + view.nodes().size() + " of " + Words.count(wanted, "node") + " joined within "
                                + plan.patience().toSeconds() + " s; start them with 'pawl worker --join " + address()
                                + "', or raise --join-timeout";
                throw new UncheckedIOException(new IOException(why));
            }
            await(view.changed().copy().completeOnTimeout(Done.done(), POLL_MILLIS, TimeUnit.MILLISECONDS), cancelled);
            view = roster.view();
        }
        return view;
    }

    List<RemoteNode> deal(Roster.View view, CompletableFuture<Done> cancelled) {
        return await(Objects.requireNonNull(dealer).deal(view.nodes()), cancelled);
    }

    /** The value, unless the fit is cancelled first. */
    static <T> T await(CompletableFuture<T> future, CompletableFuture<Done> cancelled) {
        CompletableFuture.anyOf(future, cancelled).join();
        if (!future.isDone()) {
            throw new UncheckedIOException(new IOException("the fit was cancelled before there was a model"));
        }
        return future.join();
    }

    void reached(Solution snapshot) {
        Optional.ofNullable(checkpoint).ifPresent(kept -> kept.offer(snapshot, blocking()));
    }

    Solution finished(Solution solution) {
        traffic = new Json()
                .put("nodes", roster.view().nodes().size())
                .put("epochs", solution.epochs())
                .put("bytes", roster.bytes() - bytesBefore)
                .put("requests", roster.requests() - requestsBefore);
        reached(solution);
        return solution;
    }

    @Override
    public void close() {
        Optional.ofNullable(checkpoint).ifPresent(Checkpoint::flush);
        CompletableFuture<?>[] goodbyes = roster.view().nodes().stream()
                .map(node -> node.ask(new Protocol.Goodbye()))
                .toArray(CompletableFuture<?>[]::new);
        roster.silence();
        CompletableFuture.allOf(goodbyes)
                .handle((said, failure) -> true)
                .completeOnTimeout(false, GOODBYE_MILLIS, TimeUnit.MILLISECONDS)
                .join();
        local.close();
        system.terminate();
    }
}
