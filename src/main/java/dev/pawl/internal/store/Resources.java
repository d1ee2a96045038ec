package dev.pawl.internal.store;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Objects;

/** The texts that ship in the jar. */
public final class Resources {
    private static final String VERSION = text("/dev/pawl/version.txt").strip();

    private Resources() {}

    /** The release of Pawl. */
    public static String version() {
        return VERSION;
    }

    /** The text at that absolute path. */
    public static String text(String path) {
        try (InputStream in = Objects.requireNonNull(Resources.class.getResourceAsStream(path), path)) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
