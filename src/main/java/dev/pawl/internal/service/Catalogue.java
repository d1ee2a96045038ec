package dev.pawl.internal.service;

import akka.actor.typed.ActorSystem;
import akka.actor.typed.DispatcherSelector;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.kafka.Brokers;
import dev.pawl.internal.kafka.Fetch;
import dev.pawl.internal.kafka.Progress;
import dev.pawl.internal.kafka.TopicReader;
import dev.pawl.internal.model.ModelFile;
import dev.pawl.internal.online.Learning;
import dev.pawl.internal.online.intake.Admission;
import dev.pawl.internal.online.intake.Arrival;
import dev.pawl.internal.online.intake.Conventions;
import dev.pawl.internal.service.http.Body;
import dev.pawl.internal.service.http.Refusal;
import dev.pawl.internal.store.Fields;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Wording;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The models of a service. Every change happens on the store's one thread, and in memory only after it is on the disk,
 * so rows are numbered in the order in which they were stored.
 */
final class Catalogue {
    /** Changes that may wait for the disk. */
    private static final int MAX_WAITING = 512;

    private static final Logger LOG = LoggerFactory.getLogger(Catalogue.class);

    private final ActorSystem<?> system;
    private final Store store;
    private final Metrics metrics;
    private final Brokers brokers;
    private final Executor storeThread;
    private final int maxModels;
    private final long windowLimit;
    private final Map<String, Entry> entries = new ConcurrentSkipListMap<>();
    private final AtomicInteger waiting = new AtomicInteger();
    private CompletableFuture<Boolean> probe = CompletableFuture.completedFuture(true);
    private long totalBytes;

    /** A model, and what only the store's thread knows of it. */
    private static final class Entry {
        final ServedModel model;
        Conventions conventions;
        long bytes;
        Runnable stopFollowing = () -> {};

        Entry(ServedModel model, Store.Saved saved) {
            this.model = model;
            this.conventions = saved.conventions();
            this.bytes = saved.bytes();
        }
    }

    /** Brings back every stored model. */
    Catalogue(ActorSystem<?> system, Store store, Metrics metrics, Brokers brokers) {
        this.system = system;
        this.store = store;
        this.metrics = metrics;
        this.brokers = brokers;
        this.storeThread = system.dispatchers().lookup(DispatcherSelector.fromConfig("pawl.service.store-dispatcher"));
        this.maxModels = system.settings().config().getInt("pawl.service.max-models");
        this.windowLimit = Learning.memoryLimit(system.settings().config());
        CompletableFuture.runAsync(() -> store.load().forEach(this::serve), storeThread)
                .join();
    }

    List<ServedModel> all() {
        return entries.values().stream().map(entry -> entry.model).toList();
    }

    boolean has(String name) {
        return entries.containsKey(name);
    }

    ServedModel get(String name) {
        return entry(name).model;
    }

    private Entry entry(String name) {
        Entry entry = entries.get(name);
        if (entry == null) {
            throw new Refusal(404, "there is no model " + Words.quoted(name) + "; make it with PUT /v1/models/" + name);
        }
        return entry;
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
            Entry known = entries.get(name);
            if (known != null && !Definitions.areEqual(known.model.definition(), definition)) {
                throw new Refusal(
                        409,
                        "the model has another definition, " + Definitions.write(known.model.definition())
                                + "; change it with PATCH, delete it first, or choose another name");
            }
            if (known == null && entries.size() >= maxModels) {
                throw new Refusal(
                        409,
                        "the service has its limit of " + maxModels
                                + " models; delete one, or raise pawl.service.max-models");
            }
            if (known == null) {
                serve(store.create(name, definition), List.of());
                LOG.info("the model {} was made", name);
            }
            return known == null;
        });
    }

    /** Changes a model's definition by a merge patch, and keeps its rows. */
    CompletableFuture<ServedModel> patch(String name, Fields patch) {
        return onStore(() -> {
            Entry entry = entry(name);
            ServedModel model = entry.model;
            Definition wanted = Definitions.patched(model.definition(), patch);
            entry.conventions.check(wanted.goal().columns());
            if (!Definitions.areEqual(wanted, model.definition())) {
                model.checkRoom();
                Definition changed = new Definition(
                        wanted.goal()
                                .revised(
                                        model.goal().revision() + 1,
                                        model.goal().firstRow(model.acceptedRows())),
                        wanted.source());
                grow(entry, -store.redefine(model.id, changed, entry.conventions, model.acceptedRows()));
                model.redefine(changed);
                LOG.info(
                        "the model {} was patched: {}",
                        name,
                        Words.plain(patch.node().toString()));
            }
            return model;
        });
    }

    CompletableFuture<ServedModel> delete(String name) {
        return onStore(() -> {
            Entry entry = entry(name);
            store.delete(entry.model.id);
            entry.stopFollowing.run();
            entries.remove(name);
            totalBytes -= entry.bytes;
            metrics.forget(name);
            LOG.info("the model {} was deleted, after {}", name, Words.count(entry.model.acceptedRows(), "row"));
            entry.model.close(new Refusal(404, "the model was deleted"));
            return entry.model;
        });
    }

    /** Stores a batch, unless its key shows that it is stored already. */
    CompletableFuture<Store.Receipt> append(ServedModel model, Body body, List<Chunk> chunks, @Nullable String key) {
        String digest = key == null ? "" : body.digest();
        return onStore(() -> {
            Entry entry = entry(model);
            Optional<Store.Receipt> earlier = key == null ? Optional.empty() : store.receipt(model.id, key);
            if (earlier.isPresent()
                    && !earlier.get().digest().equals(digest)
                    && !earlier.get().digest().equals(body.digestAsSent())) {
                throw new Refusal(409, "this Idempotency-Key was used for another batch; give each batch its own");
            }
            if (earlier.isPresent() || chunks.isEmpty()) {
                return earlier.orElse(new Store.Receipt(digest, 0, model.acceptedRows(), body.notices()));
            }
            model.checkRoom();
            return admit(entry, body, chunks, key, digest);
        });
    }

    private Store.Receipt admit(Entry entry, Body body, List<Chunk> chunks, @Nullable String key, String digest) {
        ServedModel model = entry.model;
        Admission admission = new Admission(model.goal(), entry.conventions, model.acceptedRows(), true);
        List<Chunk> admitted = chunks.stream()
                .map(chunk -> admission.admit(chunk, body::placeOfRow))
                .toList();
        List<String> notices = Wording.SERVICE.of(Stream.concat(body.notices().stream(), admission.notices().stream())
                .toList());
        long rows = admitted.stream().mapToLong(Chunk::rows).sum();
        Store.Receipt receipt = new Store.Receipt(digest, rows, model.acceptedRows() + rows, notices);
        commit(entry, admitted, admission.conventions(), key, receipt, null);
        return receipt;
    }

    private Entry entry(ServedModel model) {
        Entry entry = entry(model.name);
        if (entry.model.id != model.id) {
            throw new Refusal(404, "the model was deleted");
        }
        return entry;
    }

    /** What the rows of a model have settled so far. */
    CompletableFuture<Conventions> conventions(ServedModel model) {
        return onStore(() -> entry(model).conventions);
    }

    /**
     * Stores the rows of a fetch together with its offsets. It does nothing, and says so, where other rows have changed
     * the conventions that they were checked against. A fetch that does not begin at the stored offsets is refused.
     */
    CompletableFuture<Boolean> append(ServedModel model, Fetch fetch, Conventions before, RecordRows read) {
        return onStore(() -> {
            Entry entry = entry(model);
            if (!model.topic.progress().leadsTo(fetch)) {
                // A stream that has ended stored a fetch after this one had begun.
                throw new TopicReader.Again();
            }
            if (!entry.conventions.equals(before)) {
                return false;
            }
            model.checkRoom();
            long rows = read.chunks().stream().mapToLong(Chunk::rows).sum();
            Progress progress = model.topic.progress().after(fetch, read.faults(), read.remarks(), read.columns());
            Store.Receipt receipt = new Store.Receipt("", rows, model.acceptedRows() + rows, List.of());
            commit(entry, read.chunks(), read.conventions(), null, receipt, progress);
            return true;
        });
    }

    private void commit(
            Entry entry,
            List<Chunk> chunks,
            Conventions settled,
            @Nullable String key,
            Store.Receipt receipt,
            @Nullable Progress progress) {
        ServedModel model = entry.model;
        boolean changed = !settled.equals(entry.conventions);
        Conventions conventions = changed ? settled : entry.conventions;
        List<Arrival> arrivals = new ArrayList<>();
        long lastRow = model.acceptedRows();
        for (Chunk chunk : chunks) {
            lastRow += chunk.rows();
            arrivals.add(new Arrival(chunk, lastRow, conventions));
        }
        Store.Batch batch = new Store.Batch(arrivals, changed ? conventions : null, key, receipt, progress);
        grow(entry, store.append(model.id, model.definition(), batch, more -> checkMemory(entry, more)));
        entry.conventions = conventions;
        if (progress != null) {
            model.topic.stored(progress);
        }
        if (!arrivals.isEmpty()) {
            model.feed(arrivals);
        }
    }

    private void grow(Entry entry, long bytes) {
        entry.bytes += bytes;
        totalBytes += bytes;
    }

    private void checkMemory(Entry entry, long growth) {
        if (growth > 0 && entry.bytes + growth > windowLimit) {
            throw new Refusal(507, InputFault.template(Learning.overLimit(windowLimit)));
        }
        if (growth > 0 && totalBytes + growth > Runtime.getRuntime().maxMemory() / 3) {
            throw new Refusal(
                    507,
                    "the windows of all models would take more than a third of the heap; delete a model, or raise the heap with PAWL_OPTS=-Xmx");
        }
    }

    private void serve(Store.Saved saved, List<Arrival> stored) {
        // The callback lives as long as the model, and must not keep the first version alive.
        String name = saved.name();
        long id = saved.id();
        ServedModel model = new ServedModel(system, saved, stored, version -> {
            Optional.ofNullable(entries.get(name)).ifPresent(entry -> metrics.refitted(entry.model.refitSeconds()));
            String file =
                    ModelFile.json(version.model().worded(Wording.SERVICE)).toString();
            return CompletableFuture.runAsync(() -> store.save(id, version, file), storeThread);
        });
        Entry entry = new Entry(model, saved);
        entries.put(name, entry);
        totalBytes += saved.bytes();
        metrics.watch(model);
        Definition.Topic source = saved.definition().source();
        if (source != null) {
            entry.stopFollowing = new Following(system, this, model, source).start(brokers);
        }
    }

    /** Stops following and learning, after every change that was asked for so far. */
    void close() {
        afterAll(() -> entries.values().forEach(entry -> {
            entry.stopFollowing.run();
            entry.model.close(new Refusal(503, "the service is stopping"));
        }));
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
