package dev.pawl.internal.service.storage;

import akka.http.javadsl.model.ContentType;
import akka.http.javadsl.model.ContentTypes;
import akka.http.javadsl.model.HttpEntities;
import akka.http.javadsl.model.HttpResponse;
import akka.http.javadsl.model.headers.RawHeader;
import akka.stream.javadsl.Source;
import akka.stream.javadsl.StreamConverters;
import akka.util.ByteString;
import dev.pawl.internal.service.http.Refusal;
import dev.pawl.internal.service.http.Responses;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.sqlite.SQLiteErrorCode;

/** Consistent copies of the database, made while writers go on. */
public final class Backups {
    private static final ContentType SQLITE = ContentTypes.parse("application/vnd.sqlite3");

    /** What a copy must leave of the disk, so that it takes no writer's room. */
    private static final long SPARE_BYTES = 64 << 20;

    private final Path database;
    private final Path copy;
    private final Executor blocking;
    private final AtomicBoolean busy = new AtomicBoolean();

    public Backups(Path folder, Executor blocking) {
        this.database = folder.resolve("pawl.db");
        this.copy = folder.resolve("backup.part");
        this.blocking = blocking;
        remove();
    }

    public CompletionStage<HttpResponse> make() {
        if (!busy.compareAndSet(false, true)) {
            throw Refusal.overloaded("another backup is being made");
        }
        return CompletableFuture.supplyAsync(this::copied, blocking).whenComplete((response, failure) -> {
            remove();
            busy.set(false);
        });
    }

    private HttpResponse copied() {
        long size = database.toFile().length()
                + database.resolveSibling("pawl.db-wal").toFile().length();
        if (database.toFile().getUsableSpace() < size + SPARE_BYTES) {
            throw noRoom();
        }
        try {
            DatabaseFile.copy(database, copy);
            return Responses.of(
                            HttpEntities.create(SQLITE, Files.size(copy), bytes(new FileInputStream(copy.toFile()))))
                    .addHeader(RawHeader.create("Content-Disposition", "attachment; filename=\"pawl.db\""))
                    .addHeader(RawHeader.create("Cache-Control", "no-store"));
        } catch (SQLException e) {
            throw Database.is(e, SQLiteErrorCode.SQLITE_FULL) ? noRoom() : new IllegalStateException(e);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The file loses its name at once, and its room when it is closed: after the answer, or soon if none is read. */
    private static Source<ByteString, ?> bytes(InputStream file) {
        AtomicBoolean begun = new AtomicBoolean();
        CompletableFuture.delayedExecutor(10, TimeUnit.SECONDS).execute(() -> {
            if (!begun.get()) {
                org.apache.commons.io.IOUtils.closeQuietly(file);
            }
        });
        return StreamConverters.fromInputStream(
                () -> {
                    begun.set(true);
                    return file;
                },
                1 << 16);
    }

    private static Refusal noRoom() {
        return new Refusal(
                507, "the data folder's disk has no room for a copy of the database; free some, and ask again");
    }

    private void remove() {
        org.apache.commons.io.FileUtils.deleteQuietly(copy.toFile());
        org.apache.commons.io.FileUtils.deleteQuietly(
                copy.resolveSibling("backup.part-journal").toFile());
    }
}
