package dev.pawl.internal.service;

import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.model.ModelFile;
import dev.pawl.internal.online.Arrival;
import dev.pawl.internal.online.Conventions;
import dev.pawl.internal.online.RunningError;
import dev.pawl.internal.online.StreamDefinition;
import dev.pawl.internal.online.Version;
import dev.pawl.internal.store.ChunkCodec;
import dev.pawl.internal.store.Fields;
import dev.pawl.internal.store.Json;
import java.nio.charset.StandardCharsets;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
            StreamDefinition goal,
            Conventions conventions,
            long lastRow,
            long bytes,
            @Nullable Version version) {}

    /**
     * The answer to a batch.
     *
     * @param digest of the body, unpacked, by which a retry is told from another batch under the same key
     */
    record Receipt(String digest, long accepted, long lastRow, List<String> notices) {}

    Store(Database database, long keptKeys) {
        this.database = database;
        this.keptKeys = keptKeys;
    }

    /** Every model with its stored rows, oldest first. Anything that is not as it was written is refused. */
    Map<Saved, List<Arrival>> load() {
        try {
            return database.transaction(() -> {
                Map<Saved, List<Arrival>> models = new LinkedHashMap<>();
                database.query(
                        "SELECT id, name, definition, conventions, last_row, (SELECT total(bytes) FROM chunks WHERE model = id), version, versions.file, models.checksum, versions.checksum FROM models LEFT JOIN versions ON model = id",
                        row -> {
                            Saved saved = saved(row);
                            models.put(saved, rows(saved));
                        });
                return models;
            });
        } catch (IllegalArgumentException | IllegalStateException e) {
            throw database.damaged(String.valueOf(e.getMessage()));
        }
    }

    private static Saved saved(ResultSet row) throws SQLException {
        verify(row, 9, checksum(row.getString(3) + row.getString(4)));
        verify(row, 10, checksum(row.getString(7) + row.getString(8)));
        return new Saved(
                row.getLong(1),
                row.getString(2),
                Definitions.read(row.getString(3)),
                Conventions.of(Definitions.object(row.getString(4))),
                row.getLong(5),
                row.getLong(6),
                row.getString(7) == null ? null : version(Definitions.object(row.getString(7)), row.getString(8)));
    }

    private static void verify(ResultSet row, int column, long checksum) throws SQLException {
        if (row.getObject(column) != null && row.getLong(column) != checksum) {
            throw new IllegalStateException("a checksum does not match");
        }
    }

    private static long checksum(String text) {
        return checksum(text.getBytes(StandardCharsets.UTF_8));
    }

    private static long checksum(byte[] bytes) {
        java.util.zip.CRC32C sum = new java.util.zip.CRC32C();
        sum.update(bytes);
        return sum.getValue();
    }

    private void saveDefinition(long model, StreamDefinition goal, Conventions conventions) throws SQLException {
        String definition = Definitions.write(goal).toString();
        String settled = conventions.json().toString();
        database.update(
                "UPDATE models SET definition = ?, conventions = ?, checksum = ? WHERE id = ?",
                definition,
                settled,
                checksum(definition + settled),
                model);
    }

    Saved create(String name, StreamDefinition goal) {
        return database.urgently(() -> {
            long id = database.number(
                    "INSERT INTO models (name, definition, conventions, last_row) VALUES (?, '', '', 0) RETURNING id",
                    name);
            saveDefinition(id, goal, Conventions.NONE);
            return new Saved(id, name, goal, Conventions.NONE, 0, 0, null);
        });
    }

    void delete(long model) {
        database.urgently(() -> {
            database.update("DELETE FROM models WHERE id = ?", model);
            return model;
        });
        database.shrink();
    }

    private List<Arrival> rows(Saved model) throws SQLException {
        List<Arrival> arrivals = new ArrayList<>();
        database.query(
                "SELECT last_row, data, checksum FROM chunks WHERE model = ? ORDER BY last_row",
                row -> {
                    byte[] bytes = row.getBytes(2);
                    verify(row, 3, checksum(bytes));
                    arrivals.add(new Arrival(
                            ChunkCodec.read(bytes, "the stored rows", 1), row.getLong(1), model.conventions()));
                },
                model.id());
        long before = model.lastRow();
        for (int k = arrivals.size() - 1; k >= 0 && arrivals.get(k).lastRow() == before; k--) {
            before -= arrivals.get(k).chunk().rows();
        }
        if (before >= model.goal().firstRow(model.lastRow())) {
            throw new IllegalStateException("the model " + model.name() + " lacks the row " + before);
        }
        return arrivals;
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
                                    : Definitions.object(row.getString(4)).texts("notices"))),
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
        database.requireRoom(arrivals.stream()
                .filter(kept -> kept.lastRow() >= first)
                .mapToLong(kept -> kept.chunk().bytes())
                .sum());
        return database.transaction(() -> {
            // Pruning comes first, so that the batch can use the pages that it frees.
            long growth = -database.number(
                    "DELETE FROM chunks WHERE model = ? AND last_row < ? RETURNING bytes", model.id(), first);
            for (Arrival arrival :
                    arrivals.stream().filter(kept -> kept.lastRow() >= first).toList()) {
                long bytes = (arrival.chunk() instanceof Cells ? 2 : 1)
                        * arrival.chunk().bytes();
                byte[] data = ChunkCodec.write(arrival.chunk());
                database.update(
                        "INSERT INTO chunks (model, last_row, bytes, data, checksum) VALUES (?, ?, ?, ?, ?)",
                        model.id(),
                        arrival.lastRow(),
                        bytes,
                        data,
                        checksum(data));
                growth += bytes;
            }
            mayGrow.accept(growth);
            database.update("UPDATE models SET last_row = ? WHERE id = ?", receipt.lastRow(), model.id());
            if (changed != null) {
                saveDefinition(model.id(), model.goal(), changed);
            }
            if (key != null) {
                long serial = database.number("SELECT max(serial) FROM receipts WHERE model = ?", model.id()) + 1;
                database.update("DELETE FROM receipts WHERE model = ? AND serial <= ?", model.id(), serial - keptKeys);
                database.update(
                        "INSERT INTO receipts (model, serial, key, digest, accepted, last_row, notices) VALUES (?, ?, ?, ?, ?, ?, ?)",
                        model.id(),
                        serial,
                        key,
                        receipt.digest(),
                        receipt.accepted(),
                        receipt.lastRow(),
                        new Json().put("notices", receipt.notices()).toString());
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
                    "INSERT OR REPLACE INTO versions (model, version, file, checksum) SELECT id, ?, ?, ? FROM models WHERE id = ?",
                    facts.toString(),
                    file,
                    checksum(facts + file),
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
