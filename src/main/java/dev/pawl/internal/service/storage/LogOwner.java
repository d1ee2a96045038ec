package dev.pawl.internal.service.storage;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.store.AtomicFile;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Random;
import org.slf4j.LoggerFactory;

/**
 * Ties a write-ahead log to its database. SQLite lays whatever log it finds over whatever file has the name, so after a
 * crash a backup that is copied in would be mixed with later rows. Each start therefore draws a number, and writes it
 * into the database's header and into a file beside the log.
 */
final class LogOwner {
    /** Where the header says that the database has a log, and where it has the {@code application_id}. */
    private static final int MODE_AT = 18;

    private static final int NUMBER_AT = 68;

    private LogOwner() {}

    private static Path beside(Path database, String ending) {
        return database.resolveSibling(database.getFileName() + ending);
    }

    /** Refuses a database that has another's log beside it. */
    static void check(Path database) throws IOException {
        Path log = beside(database, "-wal");
        Path owner = beside(database, "-owner");
        ByteBuffer header;
        try (InputStream in = Files.newInputStream(database)) {
            header = ByteBuffer.wrap(in.readNBytes(NUMBER_AT + Integer.BYTES));
        }
        if (log.toFile().length() == 0 || header.limit() <= NUMBER_AT + 3 || header.get(0) != 'S') {
            return;
        }
        // A backup is written without a log.
        if (header.get(MODE_AT) == 1
                || (Files.exists(owner)
                        && !Files.readString(owner, StandardCharsets.ISO_8859_1)
                                .equals(Integer.toString(header.getInt(NUMBER_AT))))) {
            throw new BadInputException(log + " is the log of another database than " + database
                    + ", as after a backup was copied in, and both were left as they are; to serve the copy, remove "
                    + log.getFileName() + " and " + beside(database, "-shm").getFileName());
        }
    }

    /** Draws the number. Where the disk is too full for that, the next start checks less. */
    static void mark(Path database, Connection connection) {
        Path owner = beside(database, "-owner");
        int number = new Random().nextInt();
        try (Statement statement = connection.createStatement()) {
            Files.deleteIfExists(owner);
            statement.execute("PRAGMA application_id = " + number);
            try (ResultSet blocked = statement.executeQuery("PRAGMA wal_checkpoint(TRUNCATE)")) {
                if (blocked.getInt(1) == 0) {
                    AtomicFile.write(owner, Integer.toString(number));
                }
            }
        } catch (IOException | SQLException e) {
            LoggerFactory.getLogger(LogOwner.class).debug("the log stays without a mark", e);
        }
    }
}
