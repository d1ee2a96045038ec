package dev.pawl.internal.input.table;

import dev.pawl.internal.input.cells.CellNumbers;
import dev.pawl.internal.input.cells.MissingMarks;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Prose above a table, as instruments and archives write it, so much of it that the first lines say nothing of the
 * table. It is found from below: rows of numbers, a row of names above them, and nothing like those rows further up.
 *
 * @param end the byte at which the header's names begin
 * @param lines the lines of prose that are not blank
 * @param opening the first of them
 */
record Preamble(byte separator, int end, int lines, String opening) {
    private static final int RECORDS = 300;
    private static final int LEAST_ROWS = 3;

    /** The preamble of a table with that separator, if it has one. */
    static Optional<Preamble> of(byte[] head, byte separator) {
        List<FirstRecords.Entry> lines =
                FirstRecords.of(head, separator, RECORDS).lines();
        if (lines.size() <= LEAST_ROWS) {
            return Optional.empty();
        }
        CellNumbers numbers = new CellNumbers();
        FirstRecords.Entry last = lines.get(lines.size() - 1);
        int width = last.cells().size();
        int[] numeric = IntStream.range(0, width)
                .filter(column -> numbers.isNumber(last.cell(column)))
                .toArray();
        List<Boolean> isRow = lines.stream()
                .map(line -> line.cells().size() == width
                        && IntStream.of(numeric)
                                .mapToObj(line::cell)
                                .allMatch(cell -> MissingMarks.USUAL.isMissing(cell) || numbers.isNumber(cell)))
                .toList();
        int above = isRow.lastIndexOf(false);
        if (width < 2
                || 2 * numeric.length < width
                || above < 0
                || isRow.indexOf(true) < above
                || lines.size() - above <= LEAST_ROWS) {
            return Optional.empty();
        }
        // The row of names may have a row of units under it.
        FirstRecords.Entry upper = lines.get(Math.max(0, above - 1));
        above -= upper.cells().size() == width
                        && upper.endNumber() == lines.get(above).number()
                ? 1
                : 0;
        FirstRecords.Entry header = lines.get(above);
        int end = namesStart(head, header, width, separator);
        long alike = lines.stream()
                .limit(above)
                .filter(line -> line.cells().size() == width)
                .count();
        if (end <= 0 || 2 * alike > above || header.cells().stream().anyMatch(numbers::isNumber)) {
            return Optional.empty();
        }
        return Optional.of(new Preamble(separator, end, above, lines.get(0).text()));
    }

    /** Where the names begin, which between blanks may be after a label such as "Data:" or "#"; −1 for no header. */
    private static int namesStart(byte[] head, FirstRecords.Entry header, int width, byte separator) {
        if (header.cells().size() == width) {
            return header.start();
        }
        String label = header.cell(0);
        if (separator != ' ' || header.cells().size() != width + 1 || !(label.endsWith(":") || label.equals("#"))) {
            return -1;
        }
        int at = header.start();
        while (at < header.end() && head[at] != label.charAt(label.length() - 1)) {
            at++;
        }
        return at + 1;
    }

    /** Turns the prose into blank lines, so that all else keeps its place. */
    void erase(byte[] head) {
        for (int at = 0; at < end; at++) {
            head[at] = head[at] == '\n' || head[at] == '\r' ? head[at] : (byte) ' ';
        }
    }
}
