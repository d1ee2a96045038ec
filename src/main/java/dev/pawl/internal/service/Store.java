package dev.pawl.internal.service;

import dev.pawl.internal.format.ChunkCodec;
import dev.pawl.internal.format.Fields;
import dev.pawl.internal.format.Json;
import dev.pawl.internal.model.ModelFile;
import dev.pawl.internal.online.Arrival;
import dev.pawl.internal.online.Conventions;
import dev.pawl.internal.online.Goal;
import dev.pawl.internal.online.RunningError;
import dev.pawl.internal.online.Version;
import dev.pawl.internal.table.Cells;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Models, their rows and their receipts in the database. Only the store's thread calls it. */
final class Store {
    private final Database database;
    private final long keptKeys;

    /**
     * A model as it was left.
     *
     * @param bytes the heap that its stored rows take
     */
    record Saved(
            long id,
            String name,
            Goal goal,
            Conventions conventions,
            long lastRow,
            long bytes,
            @Nullable Version version) {}

    /**
     * The answer to a batch.
     *
     * @param digest of the body, by which a retry is told from another batch under the same key
     */
    record Receipt(String digest, long accepted, long lastRow) {}

    Store(Database database, long keptKeys) {
        this.database = database;
        this.keptKeys = keptKeys;
    }

    List<Saved> models() {
        return database.transaction(() -> {
            List<Saved> models = new ArrayList<>();
            database.query(
                    "SELECT id, name, definition, conventions, last_row, (SELECT total(bytes) FROM chunks WHERE model = id), version, versions.file FROM models LEFT JOIN versions ON model = id",
                    row -> models.add(new Saved(
                            row.getLong(1),
                            row.getString(2),
                            Definitions.read(row.getString(3)),
                            Conventions.of(Definitions.object(row.getString(4))),
                            row.getLong(5),
                            row.getLong(6),
                            row.getString(7) == null
                                    ? null
                                    : version(Definitions.object(row.getString(7)), row.getString(8)))));
            return models;
        });
    }

    Saved create(String name, Goal goal) {
        return database.transaction(() -> {
            database.update(
                    "INSERT INTO models (name, definition, conventions, last_row) VALUES (?, ?, ?, 0)",
                    name,
                    Definitions.write(goal).toString(),
                    Conventions.NONE.json().toString());
            return new Saved(database.number("SELECT last_insert_rowid()"), name, goal, Conventions.NONE, 0, 0, null);
        });
    }

    void delete(long model) {
        database.transaction(() -> {
            database.update("DELETE FROM models WHERE id = ?", model);
            return model;
        });
    }

    /** The stored rows of a model, oldest first. */
    List<Arrival> rows(Saved model) {
        return database.transaction(() -> {
            List<Arrival> arrivals = new ArrayList<>();
            database.query(
                    "SELECT last_row, data FROM chunks WHERE model = ? ORDER BY last_row",
                    row -> arrivals.add(new Arrival(
                            ChunkCodec.read(row.getBytes(2), "the stored rows", 1),
                            row.getLong(1),
                            model.conventions())),
                    model.id());
            return arrivals;
        });
    }

    Optional<Receipt> receipt(long model, String key) {
        return database.transaction(() -> {
            List<Receipt> found = new ArrayList<>();
            database.query(
                    "SELECT digest, accepted, last_row FROM receipts WHERE model = ? AND key = ?",
                    row -> found.add(new Receipt(row.getString(1), row.getLong(2), row.getLong(3))),
                    model,
                    key);
            return found.stream().findFirst();
        });
    }

    /**
     * Stores a batch with its receipt, and prunes the rows that it pushes out of the window, in one transaction.
     *
     * @param changed the model's conventions, where the batch changed them
     * @param mayGrow throws where the stored rows may not take that many more bytes of heap
     * @return how many more they take
     */
    long append(
            Saved model,
            List<Arrival> arrivals,
            @Nullable Conventions changed,
            @Nullable String key,
            Receipt receipt,
            java.util.function.LongConsumer mayGrow) {
        long first = model.goal().firstRow(receipt.lastRow());
        return database.transaction(() -> {
            // Pruning comes first, so that the batch can use the pages that it frees.
            long growth = -database.number(
                    "DELETE FROM chunks WHERE model = ? AND last_row < ? RETURNING bytes", model.id(), first);
            for (Arrival arrival :
                    arrivals.stream().filter(kept -> kept.lastRow() >= first).toList()) {
                long bytes = (arrival.chunk() instanceof Cells ? 2 : 1)
                        * arrival.chunk().bytes();
                database.update(
                        "INSERT INTO chunks (model, last_row, bytes, data) VALUES (?, ?, ?, ?)",
                        model.id(),
                        arrival.lastRow(),
                        bytes,
                        ChunkCodec.write(arrival.chunk()));
                growth += bytes;
            }
            mayGrow.accept(growth);
            database.update("UPDATE models SET last_row = ? WHERE id = ?", receipt.lastRow(), model.id());
            if (changed != null) {
                database.update(
                        "UPDATE models SET conventions = ? WHERE id = ?",
                        changed.json().toString(),
                        model.id());
            }
            if (key != null) {
                long serial = database.number("SELECT max(serial) FROM receipts WHERE model = ?", model.id()) + 1;
                database.update("DELETE FROM receipts WHERE model = ? AND serial <= ?", model.id(), serial - keptKeys);
                database.update(
                        "INSERT INTO receipts (model, serial, key, digest, accepted, last_row) VALUES (?, ?, ?, ?, ?, ?)",
                        model.id(),
                        serial,
                        key,
                        receipt.digest(),
                        receipt.accepted(),
                        receipt.lastRow());
            }
            return growth;
        });
    }

    /** Keeps the newest version, unless its model was deleted meanwhile. */
    void save(long model, Version version, String file) {
        Json facts = new Json()
                .put("version", version.version())
                .put("firstRow", version.firstRow())
                .put("lastRow", version.lastRow())
                .put("spreads", version.spreads())
                .put("scoredRows", version.error().rows())
                .put("lossSum", version.error().loss())
                .put("plainSum", version.error().plain());
        database.transaction(() -> {
            database.update(
                    "INSERT OR REPLACE INTO versions (model, version, file) SELECT id, ?, ? FROM models WHERE id = ?",
                    facts.toString(),
                    file,
                    model);
            return model;
        });
    }

    private static Version version(Fields facts, String file) {
        RunningError error = new RunningError(
                facts.whole("scoredRows"),
                facts.has("lossSum") ? facts.number("lossSum") : Double.NaN,
                facts.has("plainSum") ? facts.number("plainSum") : Double.NaN);
        return new Version(
                facts.whole("version"),
                facts.whole("firstRow"),
                facts.whole("lastRow"),
                ModelFile.parse(file, "a stored model"),
                error,
                facts.numbers("spreads"));
    }
}
