package dev.pawl.internal.service.storage;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The rows of one model that wait for their targets. Only the store's thread calls it, within a transaction. */
public record WaitingRows(Database database, long model) {
    /** SQLite is asked for this many ids at a time. */
    private static final int AT_ONCE = 500;

    /** Checks them all, and says how many they are. */
    public long verify() throws SQLException {
        database.query("SELECT id, data, checksum FROM waiting WHERE model = ?", WaitingRows::read, model);
        return database.number("SELECT count(*) FROM waiting WHERE model = ?", model);
    }

    /** Adds rows of different ids, none of which waits already. */
    public void add(Collection<WaitingRow> rows, long now) throws SQLException {
        database.updateEach(
                "INSERT INTO waiting VALUES (?, ?, ?, ?, ?)",
                rows.stream()
                        .map(row -> new Object[] {model, row.id(), now, Checksums.of(row.data()), row.data()})
                        .toList());
    }

    /** Removes those of some ids, and says how many there were. */
    public long remove(Collection<String> ids) throws SQLException {
        return database.updateEach(
                "DELETE FROM waiting WHERE model = ? AND id = ?",
                ids.stream().map(id -> new Object[] {model, id}).toList());
    }

    /** Tells of those of some ids. */
    public void find(List<String> ids, Consumer<WaitingRow> found) throws SQLException {
        for (int from = 0; from < ids.size(); from += AT_ONCE) {
            List<String> some = ids.subList(from, Math.min(ids.size(), from + AT_ONCE));
            database.query(
                    "SELECT id, data, checksum FROM waiting WHERE model = ? AND id IN (?"
                            + ", ?".repeat(some.size() - 1) + ")",
                    row -> found.accept(read(row)),
                    Stream.concat(Stream.of(model), some.stream()).toArray());
        }
    }

    /** The oldest of those that have waited since that time, until they have that many bytes. */
    public List<WaitingRow> overdue(long since, long bytes) throws SQLException {
        List<WaitingRow> rows = new ArrayList<>();
        AtomicLong left = new AtomicLong(bytes);
        database.queryWhile(
                () -> left.get() > 0,
                "SELECT id, data, checksum FROM waiting WHERE model = ? AND since <= ? ORDER BY since",
                row -> {
                    rows.add(read(row));
                    left.addAndGet(-rows.get(rows.size() - 1).data().length);
                },
                model,
                since);
        return rows;
    }

    private static WaitingRow read(ResultSet row) throws SQLException {
        byte[] data = row.getBytes(2);
        Checksums.verify(row, 3, Checksums.of(data));
        return new WaitingRow(row.getString(1), data);
    }
}
