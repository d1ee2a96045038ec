package dev.pawl.internal.service.storage;

import dev.pawl.internal.input.cells.CellNumbers;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.online.intake.Clock;
import dev.pawl.internal.online.intake.Edit;
import dev.pawl.internal.online.intake.NumberedChunk;
import dev.pawl.internal.online.intake.StreamDefinition;
import dev.pawl.internal.store.Bytes;
import dev.pawl.internal.store.ChunkCodec;
import java.nio.charset.StandardCharsets;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one model's window, chunk by chunk. A chunk is kept while any of its rows is in the window. Only the
 * store's thread calls it, within a transaction. A change gives the bytes of heap by which the window grows with it.
 */
public record StoredRows(Database database, long model) {
    /** Reads one chunk after another. */
    public interface Visitor {
        /** Takes a chunk, and says whether it wants the next. */
        boolean visit(NumberedChunk rows) throws SQLException;
    }

    public long add(NumberedChunk rows) throws SQLException {
        byte[] data = ChunkCodec.write(rows.chunk());
        byte[] places = rows.before().length + rows.times().length == 0
                ? new byte[0]
                : new Bytes.Writer(64)
                        .putInts(rows.before())
                        .putDoubles(rows.times())
                        .toArray();
        database.update(
                "INSERT INTO chunks (model, last_row, bytes, data, checksum, places, first_row, newest) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                model,
                rows.end(),
                rows.heap(),
                data,
                Checksums.of(data, places),
                places,
                rows.firstRow(),
                rows.times().length == 0 ? null : rows.newest());
        return rows.heap();
    }

    /** Drops the chunks that have left the window. */
    public long prune(StreamDefinition goal, long lastRow, Clock clock) throws SQLException {
        long freed = database.number(
                "DELETE FROM chunks WHERE model = ? AND last_row < ? RETURNING bytes", model, goal.firstRow(lastRow));
        if (goal.window().span().isPresent()) {
            database.update("UPDATE models SET has_gaps = 1 WHERE id = ? AND NOT has_gaps", model);
            freed += database.number(
                    "DELETE FROM chunks WHERE model = ? AND newest <= ? RETURNING bytes",
                    model,
                    clock.cutoff(goal.window()));
        }
        return -freed;
    }

    /** No row before this one is stored. */
    public long earliestRow() throws SQLException {
        return Math.max(
                1, database.number("SELECT first_row FROM chunks WHERE model = ? ORDER BY last_row LIMIT 1", model));
    }

    /** The latest time of any row; −∞ where none has one. */
    public double newest() throws SQLException {
        double[] newest = {Double.NEGATIVE_INFINITY};
        database.query(
                "SELECT newest FROM chunks WHERE model = ? AND newest IS NOT NULL ORDER BY newest DESC LIMIT 1",
                row -> newest[0] = row.getDouble(1),
                model);
        return newest[0];
    }

    /** The removal of the rows that chunks still have though they have left the window. */
    public Edit leftOver(StreamDefinition goal, long lastRow, Clock clock) throws SQLException {
        LongStream.Builder found = LongStream.builder();
        visit("ORDER BY last_row", rows -> {
            IntStream.range(0, rows.rows())
                    .filter(goal.holds(rows, lastRow, clock).negate())
                    .forEach(row -> found.add(rows.number(row)));
            return goal.window().span().isPresent();
        });
        return new Edit(found.build().toArray());
    }

    /** All chunks, oldest first. Unless rows were taken out, a gap among those from one number to another is damage. */
    public List<NumberedChunk> load(long firstRow, long lastRow) throws SQLException {
        List<NumberedChunk> chunks = new ArrayList<>();
        visit("ORDER BY last_row", chunks::add);
        long before = lastRow;
        for (int k = chunks.size() - 1; k >= 0 && chunks.get(k).end() == before; k--) {
            before -= chunks.get(k).rows();
        }
        if (before >= firstRow && database.number("SELECT has_gaps FROM models WHERE id = ?", model) == 0) {
            throw new IllegalStateException("a model lacks the row " + before);
        }
        return chunks;
    }

    /** Rewrites the chunks that an edit changes, without any text of the rows that go. */
    public long apply(Edit edit) throws SQLException {
        AtomicLong growth = new AtomicLong();
        for (int next = 0; next < edit.rows().length; ) {
            AtomicLong end = new AtomicLong(Long.MAX_VALUE);
            visit(
                    "AND last_row >= ?2 ORDER BY last_row LIMIT 1",
                    rows -> {
                        end.set(rows.end());
                        return growth.addAndGet(replace(rows, edit.apply(rows))) == 0;
                    },
                    edit.rows()[next]);
            while (next < edit.rows().length && edit.rows()[next] <= end.get()) {
                next++;
            }
        }
        return growth.get();
    }

    private long replace(NumberedChunk old, @Nullable NumberedChunk rows) throws SQLException {
        database.update("UPDATE models SET has_gaps = 1 WHERE id = ?", model);
        long freed = database.number(
                "DELETE FROM chunks WHERE model = ? AND last_row = ? RETURNING bytes", model, old.end());
        return (rows == null ? 0 : add(rows.withoutSpareTexts())) - freed;
    }

    /** Visits the chunks that may have a row from one number to another, oldest first. */
    public void visit(long from, long to, Visitor visitor) throws SQLException {
        visit("AND last_row >= ?2 ORDER BY last_row", rows -> rows.firstRow() <= to && visitor.visit(rows), from);
    }

    /** Visits all chunks, newest first. */
    public void visitBackwards(Visitor visitor) throws SQLException {
        visit("ORDER BY last_row DESC", visitor);
    }

    /**
     * Visits the chunks that may have a cell with that text, oldest first. SQLite passes over those that have neither
     * its longest run of ASCII, which is the same in every code page, nor the number that it spells.
     */
    public void visitWith(String text, Visitor visitor) throws SQLException {
        String run = Arrays.stream(text.split("[^ -~]+", -1))
                .max(Comparator.comparingInt(String::length))
                .orElse("");
        double number = new CellNumbers().read(text, '.');
        visit(
                "AND (instr(data, ?2) OR instr(data, ?3)) ORDER BY last_row",
                visitor,
                run.getBytes(StandardCharsets.US_ASCII),
                Double.isNaN(number)
                        ? null
                        : new Bytes.Writer(8)
                                .putLong(Double.doubleToRawLongBits(number))
                                .toArray());
    }

    /** The keys come first, so that a visitor may change the table. */
    private void visit(String choice, Visitor visitor, @Nullable Object... values) throws SQLException {
        List<Long> ends = new ArrayList<>();
        database.query(
                "SELECT last_row FROM chunks WHERE model = ?1 " + choice,
                row -> ends.add(row.getLong(1)),
                Stream.concat(Stream.of(model), Arrays.stream(values)).toArray());
        int next = 0;
        while (next < ends.size() && visitor.visit(read(ends.get(next)))) {
            next++;
        }
    }

    private NumberedChunk read(long end) throws SQLException {
        List<NumberedChunk> found = new ArrayList<>();
        database.query(
                "SELECT data, places, checksum FROM chunks WHERE model = ? AND last_row = ?",
                row -> {
                    byte[] data = row.getBytes(1);
                    byte[] places = Objects.requireNonNullElse(row.getBytes(2), new byte[0]);
                    Checksums.verify(row, 3, Checksums.of(data, places));
                    Chunk chunk = ChunkCodec.read(data, "the stored rows", 1);
                    Bytes.Reader in = new Bytes.Reader(places);
                    found.add(
                            places.length == 0
                                    ? new NumberedChunk(chunk, end)
                                    : new NumberedChunk(chunk, end, in.getInts(), in.getDoubles()));
                },
                model,
                end);
        return found.get(0);
    }
}
