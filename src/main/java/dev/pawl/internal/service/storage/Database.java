package dev.pawl.internal.service.storage;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.service.http.Refusal;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteErrorCode;

/** The SQLite file of a data folder, which one server holds at a time. A commit is on the disk when it returns. */
public final class Database implements AutoCloseable {
    /** The pages that move in one step of shrinking the file: few enough for the log to fit in the reserve. */
    private static final int SHRINK_PAGES = 32;

    /** What a change may write beyond its own data. */
    private static final int SPARE_BYTES = 256 << 10;

    private final Path file;
    private final DiskReserve reserve;

    private final FileChannel lock;
    private final Connection connection;

    /** The bytes of the last batch, and of the one that was refused for lack of room, until another is stored. */
    private long asked;

    private long lacking;

    /** Whether the log may still hold text that was deleted for good. */
    private boolean logHasDeletedText;

    private final Seldom told = new Seldom();

    /** Work on the connection that has a result. */
    public interface Work<T> {
        T run() throws SQLException;
    }

    /** Reads one row of a query. */
    public interface RowReader {
        void read(ResultSet row) throws SQLException;
    }

    private Database(Path file, DiskReserve reserve, FileChannel lock, Connection connection) {
        this.file = file;
        this.reserve = reserve;
        this.lock = lock;
        this.connection = connection;
    }

    /** Opens the folder's database, or makes both. It counts as full at that size, unless that is 0. */
    public static Database open(Path folder, long maxBytes) {
        List<AutoCloseable> opened = new ArrayList<>();
        try {
            Files.createDirectories(folder);
            FileChannel lock =
                    FileChannel.open(folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            opened.add(lock);
            if (tryLock(lock) == null) {
                throw new BadInputException(
                        "another server is using " + folder + "; stop it, or give this one its own --data-dir");
            }
            DiskReserve reserve = new DiskReserve(folder);
            SqliteLibrary.load(folder);
            Connection connection = DatabaseFile.open(folder.resolve("pawl.db"));
            opened.add(0, connection);
            Database database = new Database(folder.resolve("pawl.db"), reserve, lock, connection);
            database.prepare(maxBytes);
            opened.clear();
            return database;
        } catch (IOException | SQLException e) {
            throw new BadInputException(
                    "the data folder " + folder + " cannot be used; check it, or give another --data-dir (" + e + ")",
                    e);
        } finally {
            opened.forEach(Database::closeAfterFailure);
        }
    }

    private static @Nullable FileLock tryLock(FileChannel channel) throws IOException {
        try {
            return channel.tryLock();
        } catch (OverlappingFileLockException e) {
            return null;
        }
    }

    private static void closeAfterFailure(AutoCloseable resource) {
        try {
            resource.close();
        } catch (Exception e) {
            LoggerFactory.getLogger(Database.class).warn("could not close the data folder", e);
        }
    }

    private void prepare(long maxBytes) throws SQLException {
        // A short log is soon copied into the database, so little of it can be stranded on a disk that others fill.
        // No other connection writes, and a checkpoint is not to wait for a backup.
        execute("PRAGMA busy_timeout = 0");
        execute("PRAGMA foreign_keys = ON", "PRAGMA wal_autocheckpoint = 64", "PRAGMA journal_size_limit = 67108864");
        if (maxBytes > 0) {
            execute("PRAGMA max_page_count = " + Math.max(1, maxBytes / DatabaseFile.PAGE_BYTES));
        }
        reserve.leaves(0);
    }

    /** Takes the database for sound, and makes the first change to it. */
    public void adopt() {
        LogOwner.mark(file, connection);
        // The last server may have been killed between a deletion and the emptying of its log.
        wipeLog();
        wipeLogIfOwed();
    }

    /** The refusal of this database, for that reason. */
    public BadInputException damaged(String why) {
        return DatabaseFile.damaged(file, why);
    }

    /** A transaction that adds that many bytes of rows. It is refused unless the disk has room for them. */
    public <T> T adding(long bytes, Work<T> work) {
        asked = bytes;
        if (!diskHolds(bytes)) {
            throw full();
        }
        T result = transaction(work);
        lacking = bytes > 0 ? 0 : lacking;
        return result;
    }

    /** Whether there is room for rows: for the batch that was last refused, unless one was stored since. */
    public boolean hasRoom() {
        try {
            long pages =
                    number("PRAGMA max_page_count") - number("PRAGMA page_count") + number("PRAGMA freelist_count");
            return pages > 2 * lacking / DatabaseFile.PAGE_BYTES && diskHolds(lacking);
        } catch (SQLException e) {
            LoggerFactory.getLogger(Database.class).debug("the database does not tell its size", e);
            return false;
        }
    }

    /** Whether the disk has room for that many bytes, in the log and in the database, beside the reserve. */
    private boolean diskHolds(long bytes) {
        if (reserve.leaves(2 * bytes + SPARE_BYTES)) {
            return true;
        }
        emptyLog();
        return reserve.leaves(2 * bytes + SPARE_BYTES);
    }

    /** A transaction that must work on a full disk too, and so may use the reserve. */
    public <T> T urgently(Work<T> work) {
        try {
            return transaction(work);
        } catch (Refusal full) {
            reserve.release();
            emptyLog();
            return transaction(work);
        }
    }

    /**
     * Deletes for good, even on a full disk. Whole pages are not overwritten, which would need their room in the log,
     * but cut off the file.
     */
    public void erase(String sql, @Nullable Object... values) {
        urgently(() -> {
            wipeLog();
            execute("PRAGMA secure_delete = FAST");
            try {
                update(sql, values);
            } finally {
                execute("PRAGMA secure_delete = ON");
            }
            return sql;
        });
        shrink();
    }

    /** Gives the pages that hold nothing back to the disk. */
    private void shrink() {
        reserve.release();
        try {
            if (number("PRAGMA auto_vacuum") == 0) {
                // A database of version 1 must be written anew once, for which only what it still holds needs room.
                execute("PRAGMA auto_vacuum = INCREMENTAL", "VACUUM");
            }
            for (long free = number("PRAGMA freelist_count"); free > 0; free -= SHRINK_PAGES) {
                try (Statement statement = connection.createStatement()) {
                    statement.executeUpdate("PRAGMA incremental_vacuum(" + SHRINK_PAGES + ")");
                }
            }
        } catch (SQLException e) {
            LoggerFactory.getLogger(Database.class)
                    .warn("the database could not shrink, and will reuse its space: {}", e.getMessage());
        }
        emptyLog();
        reserve.leaves(0);
    }

    /** Has the log emptied once the present transaction is committed, as earlier pages in it hold what is deleted. */
    public void wipeLog() {
        logHasDeletedText = true;
    }

    /** Empties the log if that is owed. While a backup is reading, it stays owed. */
    public void wipeLogIfOwed() {
        if (logHasDeletedText) {
            emptyLog();
        }
    }

    private void emptyLog() {
        try {
            logHasDeletedText &= number("PRAGMA wal_checkpoint(TRUNCATE)") != 0;
        } catch (SQLException e) {
            LoggerFactory.getLogger(Database.class).debug("the log stays until there is room for it", e);
        }
    }

    private Refusal full() {
        lacking = asked;
        if (told.isDue(file)) {
            LoggerFactory.getLogger(Database.class)
                    .warn("the disk of {} is full or cannot be written, so rows are refused", file);
        }
        return new Refusal(
                507,
                "the disk is full or cannot be written, and the request was not stored; delete a model or free some space, and send it again");
    }

    static boolean is(SQLException failure, SQLiteErrorCode kind) {
        return (failure.getErrorCode() & 0xff) == kind.code;
    }

    /** Does the work whole or not at all. */
    public <T> T transaction(Work<T> work) {
        boolean committed = false;
        try {
            execute("BEGIN IMMEDIATE");
            T result = work.run();
            execute("COMMIT");
            committed = true;
            wipeLogIfOwed();
            return result;
        } catch (SQLException e) {
            if (is(e, SQLiteErrorCode.SQLITE_FULL) || is(e, SQLiteErrorCode.SQLITE_IOERR)) {
                throw full();
            }
            throw new IllegalStateException(e);
        } finally {
            if (!committed) {
                rollBack();
            }
        }
    }

    private void rollBack() {
        try {
            execute("ROLLBACK");
        } catch (SQLException e) {
            LoggerFactory.getLogger(Database.class)
                    .debug("SQLite has rolled back by itself, as it does on a full disk", e);
        }
    }

    public void update(String sql, @Nullable Object... values) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(sql)) {
            bind(statement, values).executeUpdate();
        }
    }

    /** Runs a statement for each list of values, and says how many rows that changed. */
    public long updateEach(String sql, List<Object[]> values) throws SQLException {
        if (values.isEmpty()) {
            return 0;
        }
        try (PreparedStatement statement = connection.prepareStatement(sql)) {
            for (Object[] each : values) {
                bind(statement, each).addBatch();
            }
            return Arrays.stream(statement.executeLargeBatch()).sum();
        }
    }

    public void query(String sql, RowReader reader, @Nullable Object... values) throws SQLException {
        queryWhile(() -> true, sql, reader, values);
    }

    /** The same, for as long as more is wanted. */
    public void queryWhile(BooleanSupplier wanted, String sql, RowReader reader, @Nullable Object... values)
            throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(sql);
                ResultSet rows = bind(statement, values).executeQuery()) {
            while (wanted.getAsBoolean() && rows.next()) {
                reader.read(rows);
            }
        }
    }

    /** The sum of the first column of what the query gives. */
    public long number(String sql, @Nullable Object... values) throws SQLException {
        AtomicLong sum = new AtomicLong();
        query(sql, row -> sum.addAndGet(row.getLong(1)), values);
        return sum.get();
    }

    private static PreparedStatement bind(PreparedStatement statement, @Nullable Object[] values) throws SQLException {
        for (int k = 0; k < values.length; k++) {
            statement.setObject(k + 1, values[k]);
        }
        return statement;
    }

    private void execute(String... statements) throws SQLException {
        DatabaseFile.execute(connection, statements);
    }

    @Override
    public void close() throws IOException {
        try (lock) {
            connection.close();
        } catch (SQLException e) {
            throw new IOException(e);
        }
    }
}
