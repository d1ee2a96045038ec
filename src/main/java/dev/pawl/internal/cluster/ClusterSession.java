package dev.pawl.internal.cluster;

import akka.Done;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.DispatcherSelector;
import dev.pawl.api.CrossValidation;
import dev.pawl.api.CvSettings;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Settings;
import dev.pawl.internal.cluster.rows.Agreement;
import dev.pawl.internal.cluster.rows.RowDealer;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.engine.Failures;
import dev.pawl.internal.fit.CrossValidator;
import dev.pawl.internal.fit.Fitting;
import dev.pawl.internal.fit.ModelOrigin;
import dev.pawl.internal.fit.RowView;
import dev.pawl.internal.input.RowGroups;
import dev.pawl.internal.input.files.DataFiles;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.search.TermSearch;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.terms.TermSource;
import dev.pawl.internal.wording.Words;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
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
    private final Settings given;
    private final Consumer<String> news;
    private final Roster roster;
    private final ActorSystem<Hub.Command> system;
    private final LocalProcesses local;

    private @Nullable RowDealer dealer;
    private @Nullable Checkpoint checkpoint;
    private @Nullable LinearModel resumed;
    private volatile int epochs;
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

    /** Starts to listen. It ends those processes when it is closed. */
    public ClusterSession(Plan plan, LocalProcesses local, Settings settings, Consumer<String> news) {
        this.local = local;
        this.plan = plan;
        this.given = settings;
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

    /**
     * Waits for the nodes, and has them read the files, which it closes in the end. With a path, they get folds too.
     */
    public void load(DataFiles files, ReadOptions options, @Nullable CvSettings cv) throws IOException {
        dealer = new RowDealer(new RowDealer.Job(files, options, given, cv), plan.nodes(), engine().tuning(), news);
        for (int wanted = plan.nodes(); ; wanted = 1) {
            try {
                dealer.deal(List.copyOf(
                        awaitNodes(wanted, new CompletableFuture<>()).nodes()));
                break;
            } catch (CompletionException e) {
                if (!(Failures.unwrap(e) instanceof RemoteNode.Lost)) {
                    throw e;
                }
            }
        }
        Agreement agreed = dealer.agreement();
        checkpoint = plan.checkpoint() == null
                ? null
                : new Checkpoint(plan.checkpoint(), agreed.origin(), agreed.settings(), news);
        resumed = checkpoint == null ? null : checkpoint.resume();
    }

    private RowDealer dealer() {
        return Objects.requireNonNull(dealer);
    }

    /** What the reader assumed, filled in or left out. */
    public List<String> dataNotices() {
        return dealer().agreement().dataNotices();
    }

    /** The groups or folds that the user gave. */
    public @Nullable RowGroups groups() {
        return dealer().groups();
    }

    /** Starts a fit: from the checkpoint the first time, and from scratch after that. */
    public Fitting fit() {
        countTrafficFromNow();
        HeadStart start = new HeadStart(resumed, null);
        resumed = null;
        return fit(dealer().agreement().settings(), start, dealer().agreement().notices());
    }

    Fitting fit(Settings settings, HeadStart start, List<String> notices) {
        ModelOrigin origin = dealer().agreement().origin();
        return Fitting.of(
                new ClusterRun(this, RowView.PLAIN, origin.resolved(settings), start, this::reached).start(),
                origin,
                settings,
                notices);
    }

    /** Starts to choose the penalty along the path that the rows were loaded for. */
    public CrossValidation crossValidate(CvSettings cv) {
        countTrafficFromNow();
        TermSource source = dealer().agreement().terms();
        if (source == null || !source.roles().isAuto()) {
            return new CrossValidator(new ClusterSite(this, dealer()), cv);
        }
        TermSearch.Refit refit = (terms, settings, start) -> {
            dealer().adopt(terms);
            return fit(settings, start, List.of());
        };
        return new TermSearch(
                new TermSearch.Site(engine(), source, dealer().agreement().origin(), groups(), refit), given, cv);
    }

    private void countTrafficFromNow() {
        bytesBefore = roster.bytes();
        requestsBefore = roster.requests();
    }

    /** The nodes, the epochs and the messages of the last fit, and what has been read. */
    public Json traffic() {
        return new Json()
                .put("nodes", roster.view().nodes().size())
                .put("epochs", epochs)
                .put("bytes", roster.bytes() - bytesBefore)
                .put("requests", roster.requests() - requestsBefore)
                .putAll(dealer().figures());
    }

    Engine engine() {
        return new Engine(system);
    }

    Executor blocking() {
        return system.dispatchers().lookup(DispatcherSelector.blocking());
    }

    int width() {
        return dealer().agreement().origin().schema().width();
    }

    private Roster.View awaitNodes(int wanted, CompletableFuture<Done> cancelled) {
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

    /** Has the nodes that there are now hold the rows, and start workers on a view of them. */
    Crew crew(RowView view, CompletableFuture<Done> cancelled) {
        Roster.View members = awaitNodes(1, cancelled);
        return await(
                CompletableFuture.supplyAsync(
                        () -> {
                            dealer().deal(List.copyOf(members.nodes()));
                            return Crew.start(members, view, given.workers().orElse(0));
                        },
                        blocking()),
                cancelled);
    }

    /** The value, unless the fit is cancelled first. */
    static <T> T await(CompletableFuture<T> future, CompletableFuture<Done> cancelled) {
        CompletableFuture.anyOf(future, cancelled).join();
        if (!future.isDone()) {
            throw new UncheckedIOException(new IOException("the fit was cancelled before there was a model"));
        }
        return future.join();
    }

    private void reached(Solution snapshot) {
        epochs = snapshot.epochs();
        Optional.ofNullable(checkpoint).ifPresent(kept -> kept.offer(snapshot, blocking()));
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
        Optional.ofNullable(dealer).ifPresent(RowDealer::close);
        system.terminate();
    }
}
