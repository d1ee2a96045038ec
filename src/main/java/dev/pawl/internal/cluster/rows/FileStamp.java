package dev.pawl.internal.cluster.rows;

import dev.pawl.internal.input.files.DataFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.TreeMap;

/**
 * By what a node knows that it sees the coordinator's very file, without reading it.
 *
 * @param identity the times of its last changes, and its number in the file system where that has one
 */
record FileStamp(String path, long size, String identity) {
    static final String SAME = "=";

    /** The stamp of whatever is at that path now. */
    static FileStamp of(String path) {
        Path file = Path.of(path);
        boolean unix = file.getFileSystem().supportedFileAttributeViews().contains("unix");
        try {
            String identity = new TreeMap<>(
                            Files.readAttributes(file, unix ? "unix:ino,ctime,lastModifiedTime" : "lastModifiedTime"))
                    .toString();
            return new FileStamp(
                    path, Files.isRegularFile(file) && Files.isReadable(file) ? Files.size(file) : -1, identity);
        } catch (IOException e) {
            return new FileStamp(path, -1, "");
        }
    }

    /** {@link #SAME} for the very file, the SHA-256 of one that may be a copy, and otherwise nothing. */
    String compare() {
        FileStamp here = of(path);
        return here.size != size || size < 0 ? "" : here.equals(this) ? SAME : DataFiles.hash(Path.of(path));
    }
}
