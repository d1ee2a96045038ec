package dev.pawl.internal.service;

import akka.Done;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.DispatcherSelector;
import akka.stream.KillSwitches;
import akka.stream.RestartSettings;
import akka.stream.UniqueKillSwitch;
import akka.stream.javadsl.Keep;
import akka.stream.javadsl.RestartSource;
import akka.stream.javadsl.Sink;
import akka.stream.javadsl.Source;
import dev.pawl.api.BadInputException;
import dev.pawl.internal.engine.Failures;
import dev.pawl.internal.kafka.Brokers;
import dev.pawl.internal.kafka.Fetch;
import dev.pawl.internal.kafka.Progress;
import dev.pawl.internal.kafka.TopicReader;
import dev.pawl.internal.online.intake.Conventions;
import dev.pawl.internal.service.definition.Definition;
import dev.pawl.internal.service.http.Refusal;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Wording;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Feeds a model from its topic. One fetch at a time is parsed and stored, and the next is polled only on demand, so a
 * model that is behind holds the topic back. After any failure the stream begins again from the stored offsets.
 */
final class Following {
    private static final RestartSettings RESTARTS =
            RestartSettings.create(Duration.ofMillis(500), Duration.ofSeconds(5), 0.2);
    private static final long BUSY_MILLIS = 50;

    private final ActorSystem<?> system;
    private final Catalogue catalogue;
    private final ServedModel model;
    private final Definition.Topic topic;
    private final Executor intake;
    private final long maxBody;

    /**
     * The topic whose first records were read a second time, as their header may have been on its way to another
     * partition.
     */
    private volatile String awaitedHeaderOf = "";

    /** How a topic is going. */
    static final class Status {
        private volatile Progress progress;
        private volatile double lag = Double.NaN;
        private volatile long uncommitted;
        private volatile @Nullable String problem;

        Status(Progress progress) {
            this.progress = progress;
        }

        Progress progress() {
            return progress;
        }

        void stored(Progress now) {
            progress = now;
        }

        /** The offsets that were still to be read at the last contact; NaN before the first. */
        double lag() {
            return lag;
        }

        boolean isUp() {
            return problem == null && !Double.isNaN(lag);
        }

        /** What to say where most of the last records could not be taken; otherwise null. */
        @Nullable
        String skipping() {
            Progress now = progress;
            return now.skippedShare() <= 0.5 || now.notices().isEmpty()
                    ? null
                    : "most of the topic's last records were skipped; "
                            + now.notices().get(now.notices().size() - 1);
        }

        Json json() {
            double now = lag;
            return new Json()
                    .put("lag", Double.isNaN(now) ? null : (Long) (long) now)
                    .put("uncommitted", uncommitted)
                    .put("problem", problem == null ? skipping() : problem)
                    .putAll(progress.json());
        }
    }

    Following(ActorSystem<?> system, Catalogue catalogue, ServedModel model, Definition.Topic topic) {
        this.system = system;
        this.catalogue = catalogue;
        this.model = model;
        this.topic = topic;
        this.intake = system.dispatchers().lookup(DispatcherSelector.fromConfig("pawl.service.intake-dispatcher"));
        this.maxBody = system.settings().config().getBytes("pawl.service.max-body");
    }

    /** Starts, and gives what stops it. */
    Runnable start(Brokers brokers) {
        UniqueKillSwitch stop = RestartSource.onFailuresWithBackoff(
                        RESTARTS, () -> Source.lazySource(() -> TopicReader.source(
                                        brokers.of(topic.cluster()),
                                        topic.name(),
                                        topic.start(),
                                        model.topic.progress(),
                                        "pawl.service.kafka-dispatcher"))
                                .mapAsync(1, fetch -> store(fetch).thenApply(stored -> reached(fetch)))
                                .watchTermination((unused, ended) -> ended.whenComplete((done, failure) ->
                                        Optional.ofNullable(failure).ifPresent(this::fail))))
                .viaMat(KillSwitches.single(), Keep.right())
                .to(Sink.ignore())
                .run(system);
        return stop::shutdown;
    }

    private CompletableFuture<Boolean> store(Fetch fetch) {
        Progress progress = model.topic.progress();
        if (progress.leadsTo(fetch)
                && fetch.to().equals(fetch.from())
                && fetch.topicId().equals(progress.topicId())) {
            return CompletableFuture.completedFuture(true);
        }
        return catalogue
                .change(model, ledger -> Map.entry(ledger.goalOfStoredRows(), ledger.conventions()))
                .thenComposeAsync(
                        state -> {
                            Conventions before = state.getValue();
                            List<String> columns = progress.columns().isEmpty() ? topic.columns() : progress.columns();
                            RecordRows read = new RecordRows(
                                    topic.format(), state.getKey(), before, model.acceptedRows(), columns, maxBody);
                            if (read.mayLackHeader(fetch) && !fetch.topicId().equals(awaitedHeaderOf)) {
                                awaitedHeaderOf = fetch.topicId();
                                throw new TopicReader.Again();
                            }
                            read.addAll(fetch);
                            return whenThereIsRoom(
                                    () -> catalogue.change(model, ledger -> ledger.append(fetch, before, read)));
                        },
                        intake)
                .thenCompose(stored -> stored ? CompletableFuture.completedFuture(true) : store(fetch));
    }

    private CompletableFuture<Boolean> whenThereIsRoom(Supplier<CompletableFuture<Boolean>> change) {
        return change.get()
                .exceptionallyCompose(failure -> Failures.unwrap(failure) instanceof Refusal refusal
                                && refusal.status() == 429
                        ? CompletableFuture.completedFuture(change)
                                .thenComposeAsync(
                                        this::whenThereIsRoom,
                                        CompletableFuture.delayedExecutor(BUSY_MILLIS, TimeUnit.MILLISECONDS, intake))
                        : CompletableFuture.failedFuture(failure));
    }

    private Done reached(Fetch fetch) {
        model.topic.lag = (double) fetch.lag();
        model.topic.uncommitted = fetch.uncommitted();
        if (model.topic.problem != null) {
            model.log.info("follows its topic again");
        }
        model.topic.problem = null;
        return Done.done();
    }

    /** Shows why the stream failed, and logs that once. */
    private void fail(Throwable thrown) {
        Throwable failure = Failures.unwrap(thrown);
        if (failure instanceof TopicReader.Again) {
            return;
        }
        String why = failure instanceof Refusal || failure instanceof BadInputException
                ? Wording.SERVICE.of(InputFault.template(failure))
                : TopicReader.explain(failure);
        if (!why.equals(model.topic.problem) && model.isOpen()) {
            model.log.warn("cannot follow its topic: " + why + " (" + failure + ")");
        }
        model.topic.problem = why;
    }
}
