package dev.pawl.internal.input.files;

import java.util.List;
import java.util.stream.IntStream;

/**
 * One file of a table.
 *
 * @param name what messages call it
 * @param path absolute; empty for a stream, which can be read once
 * @param member its name in the zip archive at that path, or empty
 * @param keys the names and then the values, in turn, of the {@code key=value} folders above it
 */
public record Part(String name, String path, String member, long size, Kind kind, List<String> keys) {
    /** What its first bytes show. */
    public enum Kind {
        TEXT,
        PARQUET,
        WORKBOOK
    }

    /** Whether it is a whole file, which another process can open and seek in. */
    public boolean isFile() {
        return !path.isEmpty() && member.isEmpty();
    }

    /** The names of its keys. */
    public List<String> keyNames() {
        return IntStream.range(0, keys.size() / 2)
                .mapToObj(k -> keys.get(2 * k))
                .toList();
    }

    /** The value of one of them. */
    public String key(String column) {
        return keys.get(2 * keyNames().indexOf(column) + 1);
    }
}
