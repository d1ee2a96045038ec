package dev.pawl.internal.service;

import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.kafka.Fetch;
import dev.pawl.internal.kafka.Progress;
import dev.pawl.internal.kafka.TopicReader;
import dev.pawl.internal.online.Version;
import dev.pawl.internal.online.intake.Admission;
import dev.pawl.internal.online.intake.Arrival;
import dev.pawl.internal.online.intake.Clock;
import dev.pawl.internal.online.intake.Conventions;
import dev.pawl.internal.online.intake.ServedMargins;
import dev.pawl.internal.online.intake.StreamDefinition;
import dev.pawl.internal.service.definition.Definition;
import dev.pawl.internal.service.definition.Definitions;
import dev.pawl.internal.service.http.Body;
import dev.pawl.internal.service.http.Refusal;
import dev.pawl.internal.service.storage.StoredRows;
import dev.pawl.internal.store.Fields;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.wording.Wording;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The changes to one model. Only the store's thread calls it. A change happens in memory only after it is on the disk,
 * so rows are numbered in the order in which they were stored.
 */
final class Ledger {
    final ServedModel model;
    Runnable stopFollowing = () -> {};
    private final Store store;
    private final WindowMemory.Share memory;
    private final LateLabels labels;
    private Conventions conventions;

    /** A request's Idempotency-Key, if it has one, and the digest of its body. */
    record Key(@Nullable String name, String digest) {
        static final Key NONE = new Key(null, "");
    }

    Ledger(ServedModel model, Store.Saved saved, Store store, WindowMemory windows, LateLabels.WaitLimits limits) {
        this.model = model;
        this.store = store;
        this.labels = new LateLabels(model, store.database, limits);
        this.conventions = saved.conventions();
        this.memory = windows.share(saved.bytes());
    }

    /** What the rows have settled so far. */
    Conventions conventions() {
        return conventions;
    }

    /** Changes the definition by a merge patch, and keeps the rows. */
    ServedModel patch(Fields patch) {
        Definition wanted = Definitions.patched(model.definition(), patch);
        conventions.check(wanted.goal());
        if (!Definitions.areEqual(wanted, model.definition())) {
            model.checkOpen();
            revise(rows -> unchanged(rows).redefine(wanted));
            model.log.info("was patched: " + patch.node());
        }
        return model;
    }

    /** Deletes rows for good, and says how many of them were in the window or waited for a label. */
    long forget(Deletion deletion) {
        model.checkOpen();
        Revision revision = revise(rows -> unchanged(rows).delete(deletion));
        model.waitingRows.addAndGet(-revision.unremembered());
        long deleted = revision.deleted() + revision.unremembered();
        if (deleted > 0) {
            model.log.info("has had " + Words.count(deleted, "row") + " deleted");
        }
        return deleted;
    }

    private Revision unchanged(StoredRows rows) {
        return new Revision(rows, model.definition(), conventions, model.acceptedRows());
    }

    private Revision revise(Store.Change change) {
        Revision revision = store.revise(model.id, change);
        memory.grow(revision.growth());
        conventions = revision.conventions();
        model.redefine(revision.definition(), revision.arrival());
        return revision;
    }

    /** Keeps a version with its packed model, and lets it take over from a model file where it is fit to. */
    void save(Version version, byte[] file, boolean takesOver) {
        store.versions.save(model.id, version, file, model.definition().keep());
        if (takesOver && model.incumbent() != null) {
            store.versions.pin(model.id, 0, model.definition().keep());
            model.pin(null);
            model.log.info("serves its own versions in place of its file, from version " + version.version() + " on");
        }
    }

    List<Json> versions() {
        return store.versions.list(model.id);
    }

    Version version(long number) {
        return store.versions.read(model.id, number);
    }

    /** Has predictions use the version of that number, or the newest for 0. */
    long pin(long number) {
        Version version = number == 0 ? null : version(number);
        store.versions.pin(model.id, number, model.definition().keep());
        if (number != model.pin()) {
            model.log.info(number == 0 ? "was unpinned" : "was pinned to version " + number);
        }
        model.pin(version);
        return number;
    }

    void delete() {
        store.delete(model.id);
        model.log.info("was deleted, after " + Words.count(model.acceptedRows(), "row"));
        memory.release();
    }

    /** Stops following and learning, and gives that answer to all who wait. */
    void close(Refusal refusal) {
        stopFollowing.run();
        model.close(refusal);
    }

    /** Stores a batch, unless its key shows that it is stored already. */
    Store.Receipt append(Body body, List<Chunk> chunks, Key key) {
        return earlier(key, body)
                .orElseGet(() -> take(chunks, new LateLabels.Joined(), body::placeOfRow, body.notices(), key));
    }

    /** Likewise stores the rows that a batch of labels joins. */
    Store.Receipt label(Body body, List<Chunk> chunks, Key key) {
        return earlier(key, body).orElseGet(() -> take(labels.join(chunks, conventions), body.notices(), key));
    }

    /** Stores rows with their predictions until their labels come, and gives the notices. */
    List<String> remember(List<Chunk> chunks, List<ServedMargins> served) {
        return labels.remember(chunks, served, conventions);
    }

    /** Learns or drops some of the rows that have waited for too long, and says whether there were any. */
    boolean expire() {
        return labels.expire(conventions, overdue -> take(overdue, List.of(), Key.NONE));
    }

    private Optional<Store.Receipt> earlier(Key key, Body body) {
        Optional<Store.Receipt> earlier = key.name() == null ? Optional.empty() : store.receipt(model.id, key.name());
        if (earlier.isPresent()
                && !earlier.get().digest().equals(key.digest())
                && !earlier.get().digest().equals(body.digestAsSent())) {
            throw new Refusal(409, "this Idempotency-Key was used for another batch; give each batch its own");
        }
        return earlier;
    }

    private Store.Receipt take(LateLabels.Joined joined, List<String> remarks, Key key) {
        Store.Receipt receipt =
                take(joined.chunks(), joined, row -> new Place(Body.SOURCE, -1 - row, ""), remarks, key);
        model.waitingRows.addAndGet(-joined.ids.size());
        return receipt;
    }

    /** A row that was predicted is not refused for a word among numbers, since its sender can no longer mend that. */
    private Store.Receipt take(
            List<Chunk> chunks, LateLabels.Joined joined, LongFunction<Place> places, List<String> remarks, Key key) {
        if (chunks.isEmpty()) {
            return new Store.Receipt(key.digest(), 0, model.acceptedRows(), remarks);
        }
        model.checkRoom();
        Admission admission =
                new Admission(goalOfStoredRows(), conventions, model.acceptedRows(), joined.ids.isEmpty());
        List<Chunk> admitted =
                chunks.stream().map(chunk -> admission.admit(chunk, places)).toList();
        List<String> notices = new ArrayList<>(remarks);
        notices.addAll(admission.notices());
        Arrival arrival = arrival(admitted, admission.conventions(), notices).with(joined.served);
        Store.Receipt receipt = new Store.Receipt(
                key.digest(), arrival.lastRow() - model.acceptedRows(), arrival.lastRow(), Wording.SERVICE.of(notices));
        commit(arrival, key.name(), receipt, null, joined.ids);
        return receipt;
    }

    /** The definition, which also tells where a window by time begins, so that a label can be seen to have left it. */
    StreamDefinition goalOfStoredRows() {
        StreamDefinition goal = model.goal();
        return goal.window().span().isEmpty() || conventions.labels().isEmpty()
                ? goal
                : goal.revised(goal.revision(), store.earliestRow(model.id));
    }

    private Arrival arrival(List<Chunk> admitted, Conventions settled, List<String> notices) {
        return Arrival.of(model.goal(), admitted, model.acceptedRows(), settled, notice -> {
            notices.add(notice);
            model.log.warnSeldom("times", "has odd time stamps: " + notice);
        });
    }

    /**
     * Stores the rows of a fetch together with its offsets. It does nothing, and says so, where other changes have
     * outdated the conventions or the definition that they were checked against. A fetch that does not begin at the
     * stored offsets is refused.
     */
    boolean append(Fetch fetch, Conventions before, RecordRows read) {
        if (!model.topic.progress().leadsTo(fetch)) {
            // A stream that has ended stored a fetch after this one had begun.
            throw new TopicReader.Again();
        }
        if (!conventions.equals(before) || !read.isUnder(model.goal())) {
            return false;
        }
        model.checkRoom();
        List<String> remarks = new ArrayList<>(read.remarks());
        Arrival arrival = arrival(read.chunks(), read.conventions(), remarks);
        Progress progress =
                model.topic.progress().after(fetch, read.faults(), Wording.SERVICE.of(remarks), read.columns());
        commit(arrival, null, new Store.Receipt("", 0, arrival.lastRow(), List.of()), progress, List.of());
        read.faults().stream()
                .findFirst()
                .ifPresent(fault -> model.log.warnSeldom("skipped", "skips records of its topic: " + fault));
        return true;
    }

    private void commit(
            Arrival arrival,
            @Nullable String key,
            Store.Receipt receipt,
            @Nullable Progress progress,
            List<String> joined) {
        Store.Batch batch =
                new Store.Batch(arrival, !arrival.conventions().equals(conventions), key, receipt, progress, joined);
        memory.grow(store.append(model.id, model.definition(), batch, memory::check));
        double before = conventions.clock().now();
        conventions = arrival.conventions();
        if (Double.isFinite(before)
                && before <= conventions.clock().cutoff(model.goal().window())) {
            model.log.warnSeldom(
                    "leap",
                    "has begun a new window, as its rows' time leapt from " + Clock.spell(before) + " to "
                            + Clock.spell(conventions.clock().now()));
        }
        if (progress != null) {
            model.topic.stored(progress);
        }
        if (!arrival.chunks().isEmpty()) {
            model.feed(arrival);
        }
    }
}
