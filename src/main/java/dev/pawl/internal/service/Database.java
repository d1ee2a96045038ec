package dev.pawl.internal.service;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.format.Resources;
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
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;

/** The SQLite file of a data folder, which one server holds at a time. A commit is on the disk when it returns. */
final class Database implements AutoCloseable {
    /** SQLite's {@code user_version}; {@code schema.sql} is that version. */
    private static final int VERSION = 1;
    /** Batches are blobs of many pages, so large pages mean fewer writes. */
    private static final int PAGE_BYTES = 16_384;

    private final FileChannel lock;
    private final Connection connection;

    interface Work<T> {
        T run() throws SQLException;
    }

    interface RowReader {
        void read(ResultSet row) throws SQLException;
    }

    private Database(FileChannel lock, Connection connection) {
        this.lock = lock;
        this.connection = connection;
    }

    /** Opens the folder's database, or makes both. It counts as full at that size, unless that is 0. */
    static Database open(Path folder, long maxBytes) {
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
            // As a URI, so that no character of the folder's name is taken for an option.
            Connection connection = new SQLiteConfig()
                    .createConnection("jdbc:sqlite:" + folder.resolve("pawl.db").toUri());
            opened.add(0, connection);
            Database database = new Database(lock, connection);
            database.prepare(folder, maxBytes);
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

    private void prepare(Path folder, long maxBytes) throws SQLException {
        long version = number("PRAGMA user_version");
        if (version > VERSION) {
            throw new BadInputException(folder + " has schema version " + version + ", and this Pawl reads up to "
                    + VERSION + "; upgrade Pawl");
        }
        execute(
                "PRAGMA page_size = " + PAGE_BYTES,
                "PRAGMA journal_mode = WAL",
                "PRAGMA synchronous = FULL",
                "PRAGMA foreign_keys = ON",
                "PRAGMA journal_size_limit = 67108864");
        if (version == 0) {
            transaction(() -> {
                execute(Resources.text("/dev/pawl/schema.sql").strip().split(";\n"));
                execute("PRAGMA user_version = " + VERSION);
                return VERSION;
            });
        }
        if (maxBytes > 0) {
            execute("PRAGMA max_page_count = " + Math.max(1, maxBytes / PAGE_BYTES));
        }
    }

    /** Does the work whole or not at all. */
    <T> T transaction(Work<T> work) {
        boolean committed = false;
        try {
            execute("BEGIN IMMEDIATE");
            T result = work.run();
            execute("COMMIT");
            committed = true;
            return result;
        } catch (SQLException e) {
            int code = e.getErrorCode() & 0xff;
            if (code == SQLiteErrorCode.SQLITE_FULL.code || code == SQLiteErrorCode.SQLITE_IOERR.code) {
                throw new Refusal(
                        507,
                        "the disk is full or cannot be written, and the request was not stored; free some space and send it again");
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

    void update(String sql, Object... values) throws SQLException {
        try (PreparedStatement statement = bound(sql, values)) {
            statement.executeUpdate();
        }
    }

    void query(String sql, RowReader reader, Object... values) throws SQLException {
        try (PreparedStatement statement = bound(sql, values);
                ResultSet rows = statement.executeQuery()) {
            while (rows.next()) {
                reader.read(rows);
            }
        }
    }

    /** The sum of the first column of what the query gives. */
    long number(String sql, Object... values) throws SQLException {
        AtomicLong sum = new AtomicLong();
        query(sql, row -> sum.addAndGet(row.getLong(1)), values);
        return sum.get();
    }

    private PreparedStatement bound(String sql, Object... values) throws SQLException {
        PreparedStatement statement = connection.prepareStatement(sql);
        for (int k = 0; k < values.length; k++) {
            statement.setObject(k + 1, values[k]);
        }
        return statement;
    }

    private void execute(String... statements) throws SQLException {
        for (String sql : statements) {
            try (Statement statement = connection.createStatement()) {
                statement.execute(sql);
            }
        }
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
