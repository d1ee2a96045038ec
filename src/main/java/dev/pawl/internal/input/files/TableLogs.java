package dev.pawl.internal.input.files;

import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Pattern;

/** Refuses the folders of tables with a log, whose files may hold rows that were deleted or never committed. */
final class TableLogs {
    private static final Map<String, String> MARKS = Map.of(
            "_delta_log",
            "a Delta table",
            ".hoodie",
            "a Hudi table",
            "_spark_metadata",
            "the output of a Spark stream");
    private static final Pattern ICEBERG =
            Pattern.compile("(v?\\d+(-[-\\p{XDigit}]+)?)(\\.gz)?\\.metadata\\.json(\\.gz)?");

    private TableLogs() {}

    /** Checks a name that a folder or an archive holds. */
    static void check(String name, String folder) {
        String table = ICEBERG.matcher(name).matches() ? "part of an Iceberg table" : MARKS.get(name);
        if (table != null) {
            throw new InputFault(folder + " is " + table
                    + ", whose files may hold rows that were deleted or never committed; export it as plain Parquet");
        }
    }

    /** Checks the folders that a path lies in. */
    static void checkAbove(Path path) throws IOException {
        for (Path below = path.toRealPath(), folder; (folder = below.getParent()) != null; below = folder) {
            String called = Words.plain(path.toString()) + " lies in " + Words.plain(folder.toString()) + ", which";
            for (String mark : MARKS.keySet()) {
                if (Files.isDirectory(folder.resolve(mark))) {
                    check(mark, called);
                }
            }
            String[] versions =
                    below.endsWith("data") ? folder.resolve("metadata").toFile().list() : null;
            for (String name : versions == null ? new String[0] : versions) {
                check(name, called);
            }
        }
    }
}
