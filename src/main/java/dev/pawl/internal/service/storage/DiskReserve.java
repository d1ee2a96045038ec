package dev.pawl.internal.service.storage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;

/**
 * A file that holds some of the disk back. Deleting a model must write before it frees anything, so on a full disk it
 * gets this room. No row is taken while the reserve is missing.
 */
final class DiskReserve {
    private static final int BYTES = 2 << 20;

    private final Path file;
    private boolean held;

    /** The reserve of a folder, let go for now, so that a service can start on a full disk. */
    DiskReserve(Path folder) {
        this.file = folder.resolve("reserve");
        release();
    }

    void release() {
        held = false;
        org.apache.commons.io.FileUtils.deleteQuietly(file.toFile());
    }

    /** Whether the reserve is in place, with that many bytes to spare beside it. */
    boolean leaves(long bytes) {
        try {
            if (!held) {
                // Random bytes, which no file system can pack away.
                byte[] filling = new byte[BYTES];
                new SplittableRandom(0).nextBytes(filling);
                Files.write(file, filling);
                held = true;
            }
            return file.toFile().getUsableSpace() >= bytes;
        } catch (IOException e) {
            release();
            return false;
        }
    }
}
