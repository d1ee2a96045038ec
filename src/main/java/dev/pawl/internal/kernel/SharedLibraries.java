package dev.pawl.internal.kernel;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** Tells in advance whether glibc's loader would fail to find a library. */
final class SharedLibraries {
    private static final Path CACHE = Path.of("/etc/ld.so.cache");

    private SharedLibraries() {}

    /** True only where that is sure: without the loader's cache, as under musl or on macOS, it is false. */
    static boolean isMissing(String name) {
        try {
            // The JVM's own path holds LD_LIBRARY_PATH and the folders that the loader searches by default.
            for (String folder : System.getProperty("java.library.path", "").split(File.pathSeparator, -1)) {
                if (Files.exists(Path.of(folder).resolve(name))) {
                    return false;
                }
            }
            return !Files.readString(CACHE, StandardCharsets.ISO_8859_1).contains(name + '\0');
        } catch (IOException e) {
            return false;
        }
    }
}
