package dev.pawl.internal.store;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A private folder that is removed with all that it holds. */
public record Scratch(Path folder) implements AutoCloseable {
    /** A new one inside that folder. */
    public static Scratch in(Path parent) throws IOException {
        return new Scratch(Files.createTempDirectory(parent, "pawl-"));
    }

    @Override
    public void close() {
        org.apache.commons.io.FileUtils.deleteQuietly(folder.toFile());
    }
}
