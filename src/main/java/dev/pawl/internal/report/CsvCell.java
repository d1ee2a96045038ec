package dev.pawl.internal.report;

import java.util.regex.Pattern;

/** Writes cells of CSV. */
public final class CsvCell {
    private static final Pattern NUMBER = Pattern.compile("[-+]?\\d+(\\.\\d*)?([eE][-+]?\\d+)?");

    private CsvCell() {}

    /** The user's text as one cell. Text that a spreadsheet would run as a formula gets an apostrophe before it. */
    public static String cell(String text) {
        boolean formula = text.length() > 1
                && "=+-@\t\r".indexOf(text.charAt(0)) >= 0
                && !NUMBER.matcher(text).matches();
        String safe = formula ? "'" + text : text;
        return safe.chars().anyMatch(c -> ",;\"\t\r\n".indexOf(c) >= 0) ? '"' + safe.replace("\"", "\"\"") + '"' : safe;
    }
}
