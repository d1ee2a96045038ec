package dev.pawl.internal.service.storage;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.store.Scratch;
import java.nio.file.Path;
import org.slf4j.LoggerFactory;

/** Loads SQLite's native library, which its driver must unpack to a file first, and leaves no file behind. */
final class SqliteLibrary {
    private static final String FOLDER = "org.sqlite.tmpdir";

    private static boolean loaded;

    private SqliteLibrary() {}

    /** Tries the temporary folder, which may be mounted noexec, and then the data folder. */
    static synchronized void load(Path dataFolder) {
        Path temporary = Path.of(System.getProperty(FOLDER, System.getProperty("java.io.tmpdir")));
        loaded = loaded || loadIn(temporary) || loadIn(dataFolder);
        if (!loaded) {
            throw new BadInputException(
                    "SQLite's native library could be run neither from " + temporary + " nor from " + dataFolder
                            + ", which may be full or mounted noexec; name another folder with PAWL_OPTS=-Djava.io.tmpdir=DIR");
        }
    }

    private static boolean loadIn(Path parent) {
        try (Scratch scratch = Scratch.in(parent)) {
            System.setProperty(FOLDER, scratch.folder().toString());
            return org.sqlite.SQLiteJDBCLoader.initialize();
        } catch (Exception e) {
            LoggerFactory.getLogger(SqliteLibrary.class).debug("SQLite could not be loaded from {}", parent, e);
            return false;
        } finally {
            System.clearProperty(FOLDER);
        }
    }
}
