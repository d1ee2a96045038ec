package dev.pawl.internal.service.storage;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.store.Resources;
import dev.pawl.internal.wording.Words;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;

/** Makes the database's file, checks one that is there, and brings it up to date. */
public final class DatabaseFile {
    /** SQLite's {@code user_version}. */
    private static final int VERSION = 4;

    /** Batches are blobs of many pages, so large pages mean fewer writes. */
    static final int PAGE_BYTES = 16_384;

    private DatabaseFile() {}

    /** A connection to a sound database of the present version. */
    static Connection open(Path file) throws IOException, SQLException {
        if (Files.exists(file)) {
            LogOwner.check(file);
            check(file);
        } else {
            create(file);
        }
        Connection connection = connect(file, false);
        try {
            execute(connection, "PRAGMA journal_mode = WAL", "PRAGMA synchronous = FULL");
            // On macOS a plain sync leaves the bytes in the drive's cache.
            execute(
                    connection,
                    "PRAGMA fullfsync = ON",
                    "PRAGMA checkpoint_fullfsync = ON",
                    "PRAGMA secure_delete = ON");
            migrate(connection);

            return connection;
        } catch (SQLException e) {
            connection.close();
            throw e;
        }
    }

    /** Writes what is committed at this moment to a new file. On its own connection, it holds up no writer. */
    public static void copy(Path file, Path to) throws SQLException {
        try (Connection connection = connect(file, true);
                PreparedStatement statement = connection.prepareStatement("VACUUM INTO ?")) {
            statement.setString(1, to.toAbsolutePath().toString());
            statement.execute();
        }
    }

    /** The refusal of a database that cannot be trusted. */
    static BadInputException damaged(Path file, String why) {
        return new BadInputException(file
                + " is damaged or cut short, and was left as it is; restore it from a backup, or move the folder away to start afresh ("
                + why + ")");
    }

    /** It is made under another name, so that an empty file is never one that a crash left half made. */
    private static void create(Path file) throws IOException, SQLException {
        if (file.resolveSibling(file.getFileName() + "-wal").toFile().length() > 0) {
            throw damaged(file, "it is missing, and its log is there");
        }
        Path fresh = file.resolveSibling(file.getFileName() + ".new");
        Files.deleteIfExists(fresh);
        try (Connection connection = connect(fresh, false)) {
            execute(
                    connection,
                    "PRAGMA page_size = " + PAGE_BYTES,
                    "PRAGMA auto_vacuum = INCREMENTAL",
                    "PRAGMA journal_mode = MEMORY");
            migrate(connection);
        }
        Files.move(fresh, file, StandardCopyOption.ATOMIC_MOVE);
    }

    /** Reads all pages, over a connection that cannot write. */
    private static void check(Path file) throws IOException, SQLException {
        if (Files.size(file) == 0 || Files.size(file) % 512 != 0) {
            throw damaged(file, "it has " + Words.count(Files.size(file), "byte"));
        }
        try (Connection connection = connect(file, true)) {
            int version = Integer.parseInt(ask(connection, "PRAGMA user_version"));
            if (version > VERSION) {
                throw new BadInputException(file.getParent() + " has schema version " + version
                        + ", and this Pawl reads up to " + VERSION + "; upgrade Pawl");
            }
            String verdict = version < 1 ? "it is no database of Pawl's" : ask(connection, "PRAGMA integrity_check(1)");
            if (!verdict.equals("ok")) {
                throw damaged(file, verdict.replace('\n', ' '));
            }
        } catch (SQLException e) {
            if (Database.is(e, SQLiteErrorCode.SQLITE_CORRUPT)
                    || Database.is(e, SQLiteErrorCode.SQLITE_NOTADB)
                    || Database.is(e, SQLiteErrorCode.SQLITE_ERROR)) {
                throw damaged(file, String.valueOf(e.getMessage()));
            }
            throw e;
        }
    }

    /** All steps are one transaction. */
    private static void migrate(Connection connection) throws SQLException {
        int version = Integer.parseInt(ask(connection, "PRAGMA user_version"));
        if (version < VERSION) {
            execute(connection, "BEGIN IMMEDIATE");
            for (int next = version + 1; next <= VERSION; next++) {
                execute(
                        connection,
                        Resources.text("/dev/pawl/schema" + (next == 1 ? "" : "-" + next) + ".sql")
                                .strip()
                                .split(";\n"));
            }
            execute(connection, "PRAGMA user_version = " + VERSION, "COMMIT");
            if (version > 0) {
                LoggerFactory.getLogger(DatabaseFile.class)
                        .info("the database was upgraded from version {} to {}", version, VERSION);
            }
        }
    }

    private static Connection connect(Path file, boolean readOnly) throws SQLException {
        SQLiteConfig config = new SQLiteConfig();
        config.setReadOnly(readOnly);
        // As a URI, so that no character of the folder's name is taken for an option.
        return config.createConnection("jdbc:sqlite:" + file.toUri());
    }

    private static String ask(Connection connection, String sql) throws SQLException {
        try (Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery(sql)) {
            return rows.next() ? rows.getString(1) : "";
        }
    }

    public static void execute(Connection connection, String... statements) throws SQLException {
        for (String sql : statements) {
            try (Statement statement = connection.createStatement()) {
                statement.execute(sql);
            }
        }
    }
}
