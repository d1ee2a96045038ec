package dev.pawl.internal.service.storage;

import java.nio.charset.StandardCharsets;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.zip.CRC32C;

/** The CRC-32C of what the database holds. SQLite checks only its own structure. */
public final class Checksums {
    private Checksums() {}

    /** That of some bytes, one after another. */
    public static long of(byte[]... parts) {
        CRC32C sum = new CRC32C();
        Arrays.stream(parts).forEach(sum::update);
        return sum.getValue();
    }

    public static long of(String text) {
        return of(text.getBytes(StandardCharsets.UTF_8));
    }

    /** Throws unless a column has that checksum. Version 1 of the database stored none. */
    public static void verify(ResultSet row, int column, long checksum) throws SQLException {
        if (row.getObject(column) != null && row.getLong(column) != checksum) {
            throw new IllegalStateException("a checksum does not match");
        }
    }
}
