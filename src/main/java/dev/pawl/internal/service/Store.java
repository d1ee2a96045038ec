package dev.pawl.internal.service;

import dev.pawl.internal.kafka.Progress;
import dev.pawl.internal.online.Version;
import dev.pawl.internal.online.intake.Arrival;
import dev.pawl.internal.online.intake.Clock;
import dev.pawl.internal.online.intake.Conventions;
import dev.pawl.internal.online.intake.Edit;
import dev.pawl.internal.online.intake.NumberedChunk;
import dev.pawl.internal.service.definition.Definition;
import dev.pawl.internal.service.definition.Definitions;
import dev.pawl.internal.service.storage.Checksums;
import dev.pawl.internal.service.storage.Database;
import dev.pawl.internal.service.storage.StoredRows;
import dev.pawl.internal.service.storage.StoredVersions;
import dev.pawl.internal.service.storage.WaitingRows;
import dev.pawl.internal.store.Fields;
import dev.pawl.internal.store.Json;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Models, their rows and their receipts in the database. Only the store's thread calls it. */
final class Store {
    final Database database;
    private final long keptKeys;
    final StoredVersions versions;

    /**
     * A model as it was left.
     *
     * @param bytes the heap that its stored rows take
     */
    record Saved(
            long id,
            String name,
            Definition definition,
            Conventions conventions,
            long lastRow,
            long bytes,
            @Nullable Version version,
            @Nullable Version pinned,
            boolean pinYields,
            long waiting,
            Progress progress) {}

    /**
     * What one transaction adds to a model.
     *
     * @param settles whether the rows have changed the conventions
     * @param key the idempotency key, under which the receipt is kept
     * @param progress where the rows come from a topic
     * @param joined the ids under which they have waited for their labels
     */
    record Batch(
            Arrival arrival,
            boolean settles,
            @Nullable String key,
            Receipt receipt,
            @Nullable Progress progress,
            List<String> joined) {}

    /**
     * The answer to a batch.
     *
     * @param digest of the body, unpacked, by which a retry is told from another batch under the same key
     */
    record Receipt(String digest, long accepted, long lastRow, List<String> notices) {}

    Store(Database database, long keptKeys) {
        this.database = database;
        this.keptKeys = keptKeys;
        this.versions = new StoredVersions(database);
    }

    /** Every model with its stored rows, oldest first. Anything that is not as it was written is refused. */
    Map<Saved, List<NumberedChunk>> load() {
        try {
            Map<Saved, List<NumberedChunk>> all = database.transaction(() -> {
                Map<Saved, List<NumberedChunk>> models = new LinkedHashMap<>();
                database.query(
                        "SELECT id, name, definition, conventions, last_row,"
                                + " (SELECT total(bytes) FROM chunks WHERE chunks.model = id), pin,"
                                + " models.checksum, revision, earliest_row, progress, topics.checksum, pin_yields"
                                + " FROM models LEFT JOIN topics ON topics.model = id",
                        row -> {
                            Saved saved = saved(row);
                            models.put(
                                    saved,
                                    rows(saved.id())
                                            .load(
                                                    saved.definition().goal().firstRow(saved.lastRow()),
                                                    saved.lastRow()));
                        });
                return models;
            });
            database.adopt();
            return all;
        } catch (IllegalArgumentException | IllegalStateException e) {
            throw database.damaged(String.valueOf(e.getMessage()));
        }
    }

    private Saved saved(ResultSet row) throws SQLException {
        Checksums.verify(row, 8, Checksums.of(row.getString(3) + row.getString(4)));
        Checksums.verify(row, 12, Checksums.of(String.valueOf(row.getString(11))));
        Version newest = versions.newest(row.getLong(1)).orElse(null);
        Optional<Version> file =
                row.getString(3).contains("\"like\":") ? versions.find(row.getLong(1), 1) : Optional.empty();
        Definition definition = Definitions.stored(
                row.getString(3), () -> file.orElseThrow(() -> new IllegalStateException("a model lacks its file"))
                        .model());
        return new Saved(
                row.getLong(1),
                row.getString(2),
                definition.with(definition.goal().revised(row.getLong(9), row.getLong(10))),
                Conventions.of(Fields.of(row.getString(4)), row.getLong(5)),
                row.getLong(5),
                row.getLong(6),
                newest,
                versions.find(row.getLong(1), row.getLong(7)).orElse(null),
                row.getBoolean(13),
                new WaitingRows(database, row.getLong(1)).verify(),
                row.getString(11) == null ? Progress.NONE : Progress.of(Fields.of(row.getString(11))));
    }

    private void saveDefinition(long model, Definition defined, Conventions conventions) throws SQLException {
        String definition = Definitions.write(defined).toString();
        String settled = conventions.json().toString();
        database.update(
                "UPDATE models SET definition = ?, conventions = ?, checksum = ?, revision = ?, earliest_row = ? WHERE id = ?",
                definition,
                settled,
                Checksums.of(definition + settled),
                defined.goal().revision(),
                defined.goal().earliestRow(),
                model);
    }

    Saved create(String name, Definition definition) {
        return database.urgently(() -> {
            long id = database.number(
                    "INSERT INTO models (name, definition, conventions, last_row) VALUES (?, '', '', 0) RETURNING id",
                    name);
            Conventions conventions = Conventions.first(definition.goal());
            saveDefinition(id, definition, conventions);
            Version first = definition.like() == null
                    ? null
                    : Version.first(definition.like().model());
            if (first != null) {
                versions.begin(id, first);
            }
            return new Saved(id, name, definition, conventions, 0, 0, first, first, first != null, 0, Progress.NONE);
        });
    }

    /** Changes a model, in one transaction that may use the disk's reserve. What it deletes is overwritten. */
    Revision revise(long model, Change change) {
        return database.urgently(() -> {
            Revision revision = change.make(rows(model));
            saveDefinition(model, revision.definition(), revision.conventions());
            versions.prune(model, revision.definition().keep());
            database.wipeLog();
            return revision;
        });
    }

    /** Works on a model's stored rows. */
    interface Change {
        Revision make(StoredRows rows) throws SQLException;
    }

    boolean hasRoom() {
        return database.hasRoom();
    }

    void delete(long model) {
        database.erase("DELETE FROM models WHERE id = ?", model);
    }

    /** No row before this one is stored. */
    long earliestRow(long model) {
        return database.transaction(rows(model)::earliestRow);
    }

    private StoredRows rows(long model) {
        return new StoredRows(database, model);
    }

    Optional<Receipt> receipt(long model, String key) {
        return database.transaction(() -> {
            List<Receipt> found = new ArrayList<>();
            database.query(
                    "SELECT digest, accepted, last_row, notices FROM receipts WHERE model = ? AND key = ?",
                    row -> found.add(new Receipt(
                            row.getString(1),
                            row.getLong(2),
                            row.getLong(3),
                            row.getString(4) == null
                                    ? List.of()
                                    : Fields.of(row.getString(4)).texts("notices"))),
                    model,
                    key);
            return found.stream().findFirst();
        });
    }

    /**
     * Stores a batch with its receipt, and prunes the rows that it pushes out of the window, in one transaction.
     *
     * @param mayGrow throws where the stored rows may not take that many more bytes of heap
     * @return how many more they take
     */
    long append(long model, Definition definition, Batch batch, LongConsumer mayGrow) {
        Arrival arrival = batch.arrival();
        Clock clock = arrival.conventions().clock();
        List<NumberedChunk> kept = arrival.chunks().stream()
                .filter(rows -> IntStream.range(0, rows.rows())
                        .anyMatch(definition.goal().holds(rows, arrival.lastRow(), clock)))
                .toList();
        return database.adding(
                kept.stream().mapToLong(rows -> rows.chunk().bytes()).sum(), () -> {
                    new WaitingRows(database, model).remove(batch.joined());
                    long growth = 0;
                    for (Edit edit : arrival.edits()) {
                        growth += rows(model).apply(edit);
                    }
                    // Pruning comes before the batch, which can so use the pages that it frees.
                    growth += rows(model).prune(definition.goal(), arrival.lastRow(), clock);
                    for (NumberedChunk chunk : kept) {
                        growth += rows(model).add(chunk);
                    }
                    mayGrow.accept(growth);
                    database.update(
                            "UPDATE models SET last_row = ? WHERE id = ?",
                            batch.receipt().lastRow(),
                            model);
                    if (batch.settles()) {
                        saveDefinition(model, definition, arrival.conventions());
                    }
                    if (batch.key() != null) {
                        keep(model, batch.key(), batch.receipt());
                    }
                    if (batch.progress() != null) {
                        String progress = batch.progress().json().toString();
                        database.update(
                                "INSERT OR REPLACE INTO topics VALUES (?, ?, ?)",
                                model,
                                progress,
                                Checksums.of(progress));
                    }
                    return growth;
                });
    }

    private void keep(long model, String key, Receipt receipt) throws SQLException {
        long serial = database.number("SELECT max(serial) FROM receipts WHERE model = ?", model) + 1;
        database.update("DELETE FROM receipts WHERE model = ? AND serial <= ?", model, serial - keptKeys);
        database.update(
                "INSERT INTO receipts (model, serial, key, digest, accepted, last_row, notices)"
                        + " VALUES (?, ?, ?, ?, ?, ?, ?)",
                model,
                serial,
                key,
                receipt.digest(),
                receipt.accepted(),
                receipt.lastRow(),
                new Json().put("notices", receipt.notices()).toString());
    }
}
