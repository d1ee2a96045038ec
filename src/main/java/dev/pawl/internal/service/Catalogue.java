package dev.pawl.internal.service;

import akka.actor.typed.ActorSystem;
import akka.actor.typed.DispatcherSelector;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.model.ModelFile;
import dev.pawl.internal.online.Admission;
import dev.pawl.internal.online.Arrival;
import dev.pawl.internal.online.Conventions;
import dev.pawl.internal.online.Learning;
import dev.pawl.internal.online.StreamDefinition;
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

/**
 * The models of a service. Every change happens on the store's one thread, and in memory only after it is on the disk,
 * so rows are numbered in the order in which they were stored.
 */
final class Catalogue {
    /** Changes that may wait for the disk. */
    private static final int MAX_WAITING = 512;

    private final ActorSystem<?> system;
    private final Store store;
    private final Metrics metrics;
    private final Executor storeThread;
    private final int maxModels;
    private final long windowLimit;
    private final Map<String, Entry> entries = new ConcurrentSkipListMap<>();
    private final AtomicInteger waiting = new AtomicInteger();
    private long totalBytes;

    /** A model, and what only the store's thread knows of it. */
    private static final class Entry {
        final ServedModel model;
        Conventions conventions;
        long bytes;

        Entry(ServedModel model) {
            this.model = model;
            this.conventions = model.saved.conventions();
            this.bytes = model.saved.bytes();
        }
    }

    /** Brings back every stored model. */
    Catalogue(ActorSystem<?> system, Store store, Metrics metrics) {
        this.system = system;
        this.store = store;
        this.metrics = metrics;
        this.storeThread = system.dispatchers().lookup(DispatcherSelector.fromConfig("pawl.service.store-dispatcher"));
        this.maxModels = system.settings().config().getInt("pawl.service.max-models");
        this.windowLimit = Learning.memoryLimit(system.settings().config());
        CompletableFuture.runAsync(() -> store.load().forEach(this::serve), storeThread)
                .join();
    }

    List<ServedModel> all() {
        return entries.values().stream().map(entry -> entry.model).toList();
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

    /** Makes the model, and says whether it is new. */
    CompletableFuture<Boolean> define(String name, StreamDefinition goal) {
        return onStore(() -> {
            Entry known = entries.get(name);
            if (known != null
                    && !Definitions.write(known.model.saved.goal())
                            .toString()
                            .equals(Definitions.write(goal).toString())) {
                throw new Refusal(
                        409,
                        "the model has another definition, " + Definitions.write(known.model.saved.goal())
                                + "; delete it first, or choose another name");
            }
            if (known == null && entries.size() >= maxModels) {
                throw new Refusal(
                        409,
                        "the service has its limit of " + maxModels
                                + " models; delete one, or raise pawl.service.max-models");
            }
            if (known == null) {
                serve(store.create(name, goal), List.of());
            }
            return known == null;
        });
    }

    CompletableFuture<ServedModel> delete(String name) {
        return onStore(() -> {
            Entry entry = entry(name);
            store.delete(entry.model.saved.id());
            entries.remove(name);
            totalBytes -= entry.bytes;
            metrics.forget(name);
            entry.model.close(new Refusal(404, "the model was deleted"));
            return entry.model;
        });
    }

    /** Stores a batch, unless its key shows that it is stored already. */
    CompletableFuture<Store.Receipt> append(ServedModel model, Body body, List<Chunk> chunks, @Nullable String key) {
        String digest = key == null ? "" : body.digest();
        return onStore(() -> {
            Entry entry = entry(model.saved.name());
            Optional<Store.Receipt> earlier = key == null ? Optional.empty() : store.receipt(model.saved.id(), key);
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
        Admission admission = new Admission(model.saved.goal(), entry.conventions, true);
        List<Chunk> admitted = chunks.stream()
                .map(chunk -> admission.admit(chunk, body::placeOfRow))
                .toList();
        boolean changed = !admission.conventions().equals(entry.conventions);
        Conventions conventions = changed ? admission.conventions() : entry.conventions;
        List<Arrival> arrivals = new ArrayList<>();
        long lastRow = model.acceptedRows();
        for (Chunk chunk : admitted) {
            lastRow += chunk.rows();
            arrivals.add(new Arrival(chunk, lastRow, conventions));
        }
        List<String> notices = Wording.SERVICE.of(Stream.concat(body.notices().stream(), admission.notices().stream())
                .toList());
        Store.Receipt receipt = new Store.Receipt(digest, lastRow - model.acceptedRows(), lastRow, notices);
        long growth = store.append(
                model.saved, arrivals, changed ? conventions : null, key, receipt, more -> checkMemory(entry, more));
        entry.conventions = conventions;
        entry.bytes += growth;
        totalBytes += growth;
        model.feed(arrivals);

        return receipt;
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
        ServedModel model = new ServedModel(system, saved, stored, version -> {
            Optional.ofNullable(entries.get(saved.name()))
                    .ifPresent(entry -> metrics.refitted(entry.model.refitSeconds()));
            String file =
                    ModelFile.json(version.model().worded(Wording.SERVICE)).toString();
            return CompletableFuture.runAsync(() -> store.save(saved.id(), version, file), storeThread);
        });
        entries.put(saved.name(), new Entry(model));
        totalBytes += saved.bytes();
        metrics.watch(model);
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
