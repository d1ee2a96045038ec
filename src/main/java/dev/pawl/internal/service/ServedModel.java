package dev.pawl.internal.service;

import akka.actor.typed.ActorSystem;
import akka.japi.Pair;
import akka.stream.BoundedSourceQueue;
import akka.stream.KillSwitches;
import akka.stream.UniqueKillSwitch;
import akka.stream.javadsl.Keep;
import akka.stream.javadsl.Sink;
import akka.stream.javadsl.Source;
import dev.pawl.api.Epoch;
import dev.pawl.api.Model;
import dev.pawl.internal.data.Heap;
import dev.pawl.internal.engine.Failures;
import dev.pawl.internal.engine.Trace;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.online.Learning;
import dev.pawl.internal.online.Version;
import dev.pawl.internal.online.intake.Arrival;
import dev.pawl.internal.online.intake.Clock;
import dev.pawl.internal.online.intake.NumberedChunk;
import dev.pawl.internal.online.intake.StreamDefinition;
import dev.pawl.internal.report.Summaries;
import dev.pawl.internal.report.TraceFormat;
import dev.pawl.internal.service.definition.Definition;
import dev.pawl.internal.service.http.Body;
import dev.pawl.internal.service.http.Events;
import dev.pawl.internal.service.http.Refusal;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Wording;
import java.lang.ref.SoftReference;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One named model: a stream through the online operator, fed with what the store has taken. Its newest version is one
 * volatile read away, so predictions never wait for training.
 */
final class ServedModel implements Learning.Observer {
    /** Changes that may wait for the learner. Batches are refused well before, so the queue never drops one. */
    private static final int QUEUE = 4096;

    private static final int MAX_WAITERS = 512;
    final long id;
    final String name;

    /** How its topic is going, where it follows one. */
    final Following.Status topic;

    final ModelLog log;
    final Events events = new Events();

    /** The rows that wait for a label. */
    final AtomicLong waitingRows;

    /** Why overdue rows cannot be learnt with the default label. */
    volatile @Nullable String labelProblem;

    final Body.LayoutMemory layouts = new Body.LayoutMemory();
    final Body.LayoutMemory predictLayouts = new Body.LayoutMemory();
    final Body.LayoutMemory labelLayouts = new Body.LayoutMemory();

    private final ActorSystem<?> system;
    private final long backlog;
    private final AtomicLong queuedBytes = new AtomicLong();
    private final AtomicInteger queuedChanges = new AtomicInteger();
    private final java.util.concurrent.BlockingQueue<Waiter> waiters =
            new java.util.concurrent.LinkedBlockingQueue<>(MAX_WAITERS);
    private final BoundedSourceQueue<Arrival> queue;
    private final UniqueKillSwitch killSwitch;
    private volatile Definition definition;
    private volatile LearningStatus standing;
    private volatile @Nullable Version pinned;
    private volatile boolean pinYields;

    /** The kept version that was last asked for by its number. */
    private volatile SoftReference<@Nullable Version> asked = new SoftReference<>(null);

    private volatile long acceptedRows;
    private volatile long windowBytes;
    private volatile double clock;
    private volatile long refitBegan = System.nanoTime();
    private volatile int lastEpoch;
    private volatile @Nullable Refusal closed;

    private record Waiter(long row, CompletableFuture<LearningStatus> answer) {}

    /** Replays the stored rows, and goes on from the stored version. A version is published once it is saved. */
    ServedModel(
            ActorSystem<?> system,
            Store.Saved saved,
            List<NumberedChunk> stored,
            BiFunction<ServedModel, Learning.Update, CompletionStage<?>> save) {
        this.system = system;
        this.id = saved.id();
        this.name = saved.name();
        this.log = new ModelLog(name);
        this.definition = saved.definition();
        this.topic = new Following.Status(saved.progress());
        this.backlog = Learning.backlog(system.settings().config());
        this.standing = LearningStatus.of(saved.version());
        this.pinned = saved.pinned();
        this.pinYields = saved.pinYields();
        this.waitingRows = new AtomicLong(saved.waiting());
        this.acceptedRows = saved.lastRow();
        if (saved.version() != null) {
            announce();
        }
        Pair<BoundedSourceQueue<Arrival>, UniqueKillSwitch> running = Source.<Arrival>queue(QUEUE)
                .via(Learning.flow(goal(), saved.version(), this))
                .viaMat(KillSwitches.single(), Keep.both())
                .mapAsync(1, update -> saved(update, save))
                .to(Sink.foreach(this::publish))
                .run(system);
        this.queue = running.first();
        this.killSwitch = running.second();
        feed(new Arrival(List.of(), stored, saved.lastRow(), saved.conventions()));
    }

    Definition definition() {
        return definition;
    }

    StreamDefinition goal() {
        return definition.goal();
    }

    /** Learns under a definition that is on the disk, from the rows as that change has left them. */
    void redefine(Definition changed, Arrival arrival) {
        boolean refits = changed.goal().revision() != goal().revision();
        definition = changed;
        if (refits) {
            feed(arrival);
        }
    }

    LearningStatus standing() {
        return standing;
    }

    /** The version that predictions use. */
    @Nullable
    Version served() {
        Version version = pinned;
        return version != null ? version : standing.version();
    }

    /** The number of the version that is pinned, or 0. */
    long pin() {
        Version version = pinned;
        return version == null ? 0 : version.version();
    }

    void pin(@Nullable Version version) {
        pinYields = false;
        pinned = version;
    }

    @Override
    public @Nullable FittedModel incumbent() {
        Version version = pinned;
        return pinYields && version != null ? version.model() : null;
    }

    /** The kept version of that number, which is read from the store unless it is at hand. */
    CompletableFuture<Version> version(long number, Catalogue catalogue) {
        Version newest = standing.version();
        return Stream.of(newest, pinned, asked.get())
                .filter(version -> version != null && version.version() == number)
                .filter(version -> number == pin() || (newest != null && number > newest.version() - definition.keep()))
                .findFirst()
                .map(CompletableFuture::completedFuture)
                .orElseGet(() -> catalogue.change(this, ledger -> {
                    Version read = ledger.version(number);
                    asked = new SoftReference<>(read);
                    return read;
                }));
    }

    long acceptedRows() {
        return acceptedRows;
    }

    /** The present by its rows' time; null where it has none. */
    @Nullable
    String clock() {
        return goal().byTime() && Double.isFinite(clock) ? Clock.spell(clock) : null;
    }

    /** Refuses rows while the learner is too far behind, or once the model is closed. */
    void checkRoom() {
        checkOpen();
        // A refit takes time by the size of the window, so a large one is worth refitting for as many rows again.
        if (queuedBytes.get() > Math.max(backlog, windowBytes / 2)) {
            throw Refusal.overloaded("the model is still learning from earlier rows");
        }
    }

    /** The same for a change that brings no rows. */
    void checkOpen() {
        Refusal refusal = closed;
        if (refusal != null) {
            throw refusal;
        } else if (queuedChanges.get() > QUEUE / 2) {
            throw Refusal.overloaded("the model is still learning from earlier changes");
        }
    }

    /** Passes on a change that is on the disk. */
    void feed(Arrival arrival) {
        acceptedRows = arrival.lastRow();
        clock = arrival.conventions().clock().now();
        countQueued(arrival);
        queue.offer(arrival);
    }

    private void countQueued(Arrival arrival) {
        queuedBytes.addAndGet(Learning.cost(arrival));
        queuedChanges.incrementAndGet();
    }

    @Override
    public void absorbed(List<Arrival> arrivals, long bytes) {
        windowBytes = bytes;
        refitBegan = System.nanoTime();
        lastEpoch = 0;
        queuedBytes.addAndGet(-arrivals.stream().mapToLong(Learning::cost).sum());
        queuedChanges.addAndGet(-arrivals.size());
    }

    @Override
    public CompletionStage<?> refitting(long version, Trace trace) {
        return trace.source()
                .runForeach(
                        epoch -> {
                            lastEpoch = epoch.epoch();
                            if (events.hasListeners()) {
                                events.send(
                                        TraceFormat.json(epoch)
                                                .put("version", version)
                                                .put("published", false),
                                        false);
                            }
                        },
                        system);
    }

    @Override
    public boolean servesOnlySoundModels() {
        return true;
    }

    @Override
    public boolean leavesLimitToLearner() {
        return false;
    }

    /** A version that cannot be saved is served all the same: its rows are on the disk, so a restart finds it again. */
    private CompletionStage<Learning.Update> saved(
            Learning.Update update, BiFunction<ServedModel, Learning.Update, CompletionStage<?>> save) {
        return update.version() == null
                ? CompletableFuture.completedFuture(update)
                : save.apply(this, update).handle((done, failure) -> {
                    if (failure != null && closed == null) {
                        log.warnSeldom(
                                "unsaved",
                                "could not be saved: "
                                        + Failures.unwrap(failure).getMessage());
                    }
                    return update;
                });
    }

    private void publish(Learning.Update update) {
        Throwable problem = update.problem();
        String why = problem == null
                ? null
                : Wording.SERVICE.of(
                        problem instanceof OutOfMemoryError ? Heap.ranOut() : InputFault.template(problem));
        List<String> changes = standing.changesIn(update.version());
        changes.forEach(change -> log.info("has changed: " + change));
        LearningStatus before = standing;
        standing = before.after(update, why, changes);
        if (closed == null) {
            log.learnt(before, standing, problem);
        }
        if (update.version() != null) {
            announce();
        }
        waiters.forEach(this::answer);
    }

    /** The seconds since the rows of the newest refit were taken up. */
    double refitSeconds() {
        return (System.nanoTime() - refitBegan) * 1e-9;
    }

    private void announce() {
        Model model = Objects.requireNonNull(standing.version()).model();
        events.send(
                TraceFormat.json(
                                new Epoch(lastEpoch, model.passes(), refitSeconds(), model.objective(), model.gap(), 1))
                        .putAll(standing.json())
                        .put("largest", standing.largest())
                        .put("lagRows", Math.max(0, acceptedRows - standing.lastRow()))
                        .put("lagRecords", definition.source() == null ? null : topic.lag())
                        .put("published", true),
                true);
    }

    /**
     * The standing once a converged version of the present definition covers the row.
     * It fails as soon as it is clear that none will.
     */
    CompletableFuture<LearningStatus> through(long row, Duration patience) {
        Waiter waiter = new Waiter(row, new CompletableFuture<>());
        // A client that has gone cannot be told from one that waits, so the oldest makes room, and may ask again.
        while (!waiters.offer(waiter)) {
            Optional.ofNullable(waiters.poll()).ifPresent(oldest -> oldest.answer()
                    .completeExceptionally(new Refusal(
                            503,
                            "the model has its limit of " + MAX_WAITERS
                                    + " waiting requests, and this was the oldest; ask again")));
        }
        answer(waiter);
        return waiter.answer()
                .orTimeout(patience.toMillis(), TimeUnit.MILLISECONDS)
                .handle((reached, failure) -> {
                    waiters.remove(waiter);
                    if (failure != null) {
                        throw failure instanceof Refusal refusal
                                ? refusal
                                : new Refusal(
                                        503,
                                        "no converged version covered row " + row + " in time, and " + acceptedRows
                                                + " rows are accepted; ask again");
                    }
                    return reached;
                });
    }

    private void answer(Waiter waiter) {
        long row = waiter.row();
        long revision = goal().revision();
        LearningStatus now = standing;
        Version version = now.version();
        Refusal refusal = closed;
        if ((version == null || acceptedRows == 0)
                ? row == 0 && acceptedRows == 0
                : version.lastRow() >= row
                        && version.revision() == revision
                        && version.model().converged()) {
            waiter.answer().complete(now);
        } else if (refusal != null) {
            waiter.answer().completeExceptionally(refusal);
        } else if (now.learntRow() >= Math.max(Math.max(row, 1), acceptedRows) && now.revision() == revision) {
            String why = now.problem() != null || version == null ? now.problem() : Summaries.outcome(version.model());
            waiter.answer()
                    .completeExceptionally(new Refusal(
                            409, "the window through row " + now.learntRow() + " has no converged model: " + why));
        }
    }

    /** Stops learning, ends the listeners, and gives that answer to all who wait. */
    void close(Refusal refusal) {
        closed = refusal;
        killSwitch.shutdown();
        events.close();
        waiters.forEach(this::answer);
    }

    boolean isOpen() {
        return closed == null;
    }
}
