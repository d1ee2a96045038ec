package dev.pawl.internal.service;

import akka.actor.typed.ActorSystem;
import akka.actor.typed.DispatcherSelector;
import com.typesafe.config.Config;
import dev.pawl.internal.kafka.Brokers;
import dev.pawl.internal.model.ModelFile;
import dev.pawl.internal.model.Scorer;
import dev.pawl.internal.online.Learning;
import dev.pawl.internal.online.Version;
import dev.pawl.internal.online.intake.NumberedChunk;
import dev.pawl.internal.service.definition.Definition;
import dev.pawl.internal.service.definition.Definitions;
import dev.pawl.internal.service.http.Refusal;
import dev.pawl.internal.wording.Wording;
import dev.pawl.internal.wording.Words;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import scala.concurrent.ExecutionContextExecutor;

/** The models of a service. Every change happens on the store's one thread. */
final class Catalogue {
    /** Changes that may wait for the disk. */
    private static final int MAX_WAITING = 512;

    private static final Duration TIDY_EVERY = Duration.ofMillis(250);

    private final ActorSystem<?> system;
    private final Store store;
    private final Metrics metrics;
    private final Brokers brokers;
    private final ExecutionContextExecutor storeThread;
    private final int maxModels;
    private final WindowMemory windows;
    private final LateLabels.WaitLimits waitLimits;
    private final Map<String, Ledger> ledgers = new ConcurrentSkipListMap<>();
    private final AtomicInteger waiting = new AtomicInteger();
    private volatile boolean closed;
    private CompletableFuture<Boolean> probe = CompletableFuture.completedFuture(true);

    /** Brings back every stored model. */
    Catalogue(ActorSystem<?> system, Store store, Metrics metrics, Brokers brokers) {
        this.system = system;
        this.store = store;
        this.metrics = metrics;
        this.brokers = brokers;
        this.storeThread = system.dispatchers().lookup(DispatcherSelector.fromConfig("pawl.service.store-dispatcher"));
        this.maxModels = system.settings().config().getInt("pawl.service.max-models");
        Config config = system.settings().config().getConfig("pawl.service");
        this.waitLimits = new LateLabels.WaitLimits(
                config.getLong("max-waiting"),
                Math.min(config.getBytes("max-in-flight"), Runtime.getRuntime().maxMemory() / 32));
        this.windows = new WindowMemory(Learning.memoryLimit(system.settings().config()));
        CompletableFuture.runAsync(() -> store.load().forEach(this::serve), storeThread)
                .join();
        tidyAfter(TIDY_EVERY);
    }

    /** Work that no request asks for takes turns with the changes, and follows at once while some is left. */
    private void tidyAfter(Duration pause) {
        system.scheduler().scheduleOnce(pause, this::tidy, storeThread);
    }

    private void tidy() {
        if (closed) {
            return;
        }
        boolean busy = false;
        try {
            for (Ledger ledger : ledgers.values()) {
                busy |= ledger.expire();
            }
            store.database.wipeLogIfOwed();
        } finally {
            tidyAfter(busy ? Duration.ZERO : TIDY_EVERY);
        }
    }

    List<ServedModel> all() {
        return ledgers.values().stream().map(ledger -> ledger.model).toList();
    }

    boolean has(String name) {
        return ledgers.containsKey(name);
    }

    ServedModel get(String name) {
        return ledger(name).model;
    }

    private Ledger ledger(String name) {
        Ledger ledger = ledgers.get(name);
        if (ledger == null) {
            throw new Refusal(404, "there is no model " + Words.quoted(name) + "; make it with PUT /v1/models/" + name);
        }
        return ledger;
    }

    /** Whether the disk has room for rows. Anyone may ask, so callers share one question, and hold up no change. */
    synchronized CompletableFuture<Boolean> hasRoom() {
        probe = probe.isDone() ? CompletableFuture.supplyAsync(store::hasRoom, storeThread) : probe;
        return probe;
    }

    /** Makes the model, and says whether it is new. */
    CompletableFuture<Boolean> define(String name, Definition definition) {
        if (definition.source() != null) {
            brokers.of(definition.source().cluster());
        }
        return onStore(() -> {
            Ledger known = ledgers.get(name);
            if (known != null && !Definitions.areEqual(known.model.definition(), definition)) {
                throw new Refusal(
                        409,
                        "the model has another definition, " + Definitions.write(known.model.definition())
                                + "; change it with PATCH, delete it first, or choose another name");
            }
            if (known == null && ledgers.size() >= maxModels) {
                throw new Refusal(
                        409,
                        "the service has its limit of " + maxModels
                                + " models; delete one, or raise pawl.service.max-models");
            }
            if (known == null) {
                serve(store.create(name, definition), List.of());
                get(name).log.info(definition.like() == null ? "was made" : "was made from a model file");
            }
            return known == null;
        });
    }

    /** Makes a change to a model, unless that has been deleted meanwhile. */
    <T> CompletableFuture<T> change(ServedModel model, Function<Ledger, T> change) {
        return onStore(() -> {
            try {
                return change.apply(ledger(model));
            } catch (Refusal refusal) {
                if (refusal.status() == 429 || refusal.status() == 507) {
                    model.log.warnSeldom(
                            refusal.status(),
                            "refuses requests with " + refusal.status() + ": "
                                    + Wording.SERVICE.of(String.valueOf(refusal.getMessage())));
                }
                throw refusal;
            }
        });
    }

    private Ledger ledger(ServedModel model) {
        Ledger ledger = ledger(model.name);
        if (ledger.model.id != model.id) {
            throw new Refusal(404, "the model was deleted");
        }
        return ledger;
    }

    CompletableFuture<ServedModel> delete(String name) {
        return onStore(() -> {
            Ledger ledger = ledger(name);
            ledger.delete();
            ledgers.remove(name);
            metrics.forget(name);
            ledger.close(new Refusal(404, "the model was deleted"));
            return ledger.model;
        });
    }

    private void serve(Store.Saved saved, List<NumberedChunk> stored) {
        ServedModel model = new ServedModel(system, saved, stored, this::save);
        Ledger ledger = new Ledger(model, saved, store, windows, waitLimits);
        ledgers.put(model.name, ledger);

        metrics.watch(model);
        if (saved.lastRow() > 0) {
            model.log.info("is served again, after " + Words.count(saved.lastRow(), "row"));
        }
        Definition.Topic source = saved.definition().source();
        if (source != null) {
            ledger.stopFollowing = new Following(system, this, model, source).start(brokers);
        }
    }

    /** No limit on waiting changes applies, as a model has one version on its way at most. */
    private CompletableFuture<?> save(ServedModel model, Learning.Update update) {
        Version version = Objects.requireNonNull(update.version());
        metrics.refitted(model.refitSeconds());
        Scorer.prepare(version.model());
        byte[] file = ModelFile.packed(version.model().worded(Wording.SERVICE));
        return CompletableFuture.runAsync(() -> ledger(model).save(version, file, update.takesOver()), storeThread);
    }

    /** Stops following and learning, after every change that was asked for so far. */
    void close() {
        closed = true;
        afterAll(() -> ledgers.values().forEach(ledger -> ledger.close(new Refusal(503, "the service is stopping"))));
    }

    private <T> CompletableFuture<T> onStore(Supplier<T> change) {
        if (waiting.incrementAndGet() > MAX_WAITING) {
            waiting.decrementAndGet();
            throw Refusal.overloaded("too many changes are waiting for the disk");
        }
        return CompletableFuture.supplyAsync(change, storeThread)
                .whenComplete((result, failure) -> waiting.decrementAndGet());
    }

    /** Runs that after every change that was asked for so far. */
    void afterAll(Runnable last) {
        CompletableFuture.runAsync(last, storeThread).join();
    }
}
