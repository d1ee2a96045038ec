package dev.pawl.internal.input.table;

import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.input.text.Limits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The first records of a file, split by one separator, without the blank ones.
 *
 * @param width the commonest number of cells
 */
record FirstRecords(byte separator, List<Entry> lines, int width) {
    private static final int MOST_CELLS = 100_000;
    private static final int LEAST_RECORDS = 4;

    /**
     * One record.
     *
     * @param start its first byte, and {@code end} the one after its last
     * @param number its first line from 0, and {@code endNumber} the one after its last
     */
    record Entry(List<String> cells, int start, int end, int number, int endNumber) {
        String cell(int column) {
            return column < cells.size() ? cells.get(column) : "";
        }

        /** The cells up to the last that is not empty. */
        int reach() {
            int reach = cells.size();
            while (reach > 0 && cells.get(reach - 1).isEmpty()) {
                reach--;
            }
            return reach;
        }

        /** The cells as one text, for a message. */
        String text() {
            return String.join(" ", cells).strip();
        }

        long filled() {
            return cells.stream().filter(cell -> !cell.isEmpty()).count();
        }
    }

    /** Splits up to that many records. It stops early at a quote that the head does not close. */
    static FirstRecords of(byte[] head, byte separator, int records) {
        byte[] bytes = Arrays.copyOf(head, head.length + 1);
        bytes[head.length] = '\n';
        Tokenizer tokens = new Tokenizer(
                bytes, Math.min(head.length, Tokenizer.wholeRecords(bytes, bytes.length, separator)), separator);
        List<Entry> lines = new ArrayList<>();
        int seen = 0;
        while (lines.size() < records && (seen < MOST_CELLS || lines.size() < LEAST_RECORDS) && tokens.nextRecord()) {
            int start = tokens.position();
            int number = tokens.line();
            List<String> cells = new ArrayList<>();
            while (tokens.nextCell()) {
                if (cells.size() <= Limits.COLUMNS) {
                    cells.add(Texts.decode(bytes, tokens.start(), tokens.end()));
                }
            }
            Entry line = new Entry(cells, start, tokens.position(), number, tokens.line());
            if (line.reach() > 0 || cells.size() > Limits.COLUMNS) {
                lines.add(line);
                seen += cells.size();
            }
        }
        return new FirstRecords(separator, lines, commonestWidth(lines));
    }

    /** A tie goes to the later lines, since titles come first. Lines of one cell count only where no other does. */
    private static int commonestWidth(List<Entry> lines) {
        Map<Integer, Integer> counts = new HashMap<>();
        int width = 1;
        for (Entry line : lines) {
            int size = line.cells().size();
            if (size > 1 && counts.merge(size, 1, Integer::sum) >= counts.getOrDefault(width, 0)) {
                width = size;
            }
        }
        return width;
    }

    /** The lines that are least likely to be a title or a header. */
    List<Entry> laterHalf() {
        return lines.subList(lines.size() / 2, lines.size());
    }

    /** The share of lines that have the commonest width. */
    double agreement() {
        return width == 1
                ? 0
                : (double) lines.stream()
                                .filter(line -> line.cells().size() == width)
                                .count()
                        / lines.size();
    }
}
