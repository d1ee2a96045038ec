package dev.pawl.internal.input.workbook;

import dev.pawl.internal.input.text.BulkStream;
import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.input.workbook.SheetRows.Cell;
import dev.pawl.internal.input.workbook.SheetRows.Row;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A sheet as CSV in UTF-8, made as it is read. Each row is the line of its number, from the table's first column on.
 */
final class SheetText extends BulkStream {
    private static final int FIRST_ROWS = 1000;
    private static final int LAST_ROW = 1 << 20;

    private final String name;
    private final SheetRows rows;
    private final Deque<Row> first = new ArrayDeque<>();
    private final BitSet dates = new BitSet();
    private final BitSet numbers = new BitSet();
    private final BitSet filled = new BitSet();
    /** The merged cells that reach down, by their first row; and those under way, with their text, by their column. */
    private final Map<Integer, List<Parts.Merge>> merges;

    private final Map<Integer, Map.Entry<Integer, String>> merging = new HashMap<>();
    private final int margin;
    /** The first row of two cells or more, which is the header or a title above it. */
    private int top = Integer.MAX_VALUE;

    private int formulas;
    private int zeroFormulas;
    private int lines;
    private ByteBuffer line = ByteBuffer.allocate(0);

    SheetText(String name, SheetRows rows, List<Parts.Merge> merged) throws IOException {
        this.name = name;
        this.rows = rows;
        for (Row row; first.size() < FIRST_ROWS && (row = rows.next()) != null; ) {
            first.add(row);
            boolean several = row.cells().size() > 1;
            top = several ? Math.min(top, row.number()) : top;
            row.cells().forEach(cell -> survey(cell, several));
        }
        dates.andNot(numbers);
        this.margin = Math.max(0, filled.nextSetBit(0));
        this.merges = merged.stream()
                .filter(merge -> merge.lastRow() > merge.firstRow() && merge.firstRow() > top)
                .collect(Collectors.groupingBy(Parts.Merge::firstRow));
    }

    private void survey(Cell cell, boolean hasNeighbours) {
        if (hasNeighbours || cell.kind() != SheetRows.Kind.TEXT) {
            filled.set(cell.column());
        }
        if (cell.kind() != SheetRows.Kind.TEXT) {
            (cell.kind() == SheetRows.Kind.DATE ? dates : numbers).set(cell.column());
            formulas += cell.formula() ? 1 : 0;
            zeroFormulas += cell.formula() && cell.text().matches("\"?0([.,]0*)?\"?") ? 1 : 0;
        }
    }

    /** Whether it begins with anything but lone texts, as a cover has them. */
    boolean hasTable() {
        return !filled.isEmpty();
    }

    /** Whether the first rows have numbers in that column of the table, and all are styled as dates or times. */
    boolean holdsDates(int column) {
        return dates.get(margin + column);
    }

    /** Whether the first rows leave that column blank. */
    boolean isBlank(int column) {
        return !filled.get(margin + column);
    }

    /** What to tell the user. */
    List<String> notices() {
        List<String> notices = new ArrayList<>();
        if (!merges.isEmpty()) {
            notices.add("gave the value of a merged cell to each of its rows");
        }
        // Some programs store 0 for every formula, and leave the work to the spreadsheet that opens the file.
        if (formulas > 1 && zeroFormulas == formulas) {
            notices.add(
                    "every formula has the stored value 0, as where they were never calculated; if so, open the workbook in a spreadsheet, and save it");
        }
        return notices;
    }

    @Override
    public int read(byte[] bytes, int at, int length) throws IOException {
        Row row = line.hasRemaining() ? null : first.isEmpty() ? rows.next() : first.remove();
        if (row != null) {
            int gap = Math.max(0, Math.min(row.number(), LAST_ROW) - 1 - lines);
            lines += gap + 1;
            line = ByteBuffer.wrap(("\n".repeat(gap) + line(cells(row)) + "\n").getBytes(StandardCharsets.UTF_8));
        }
        int count = Math.min(length, line.remaining());
        line.get(bytes, at, count);
        return count == 0 && length > 0 ? -1 : count;
    }

    private List<String> cells(Row row) {
        int width = row.cells().stream().mapToInt(Cell::column).max().orElse(-1) + 1;
        List<String> cells = new ArrayList<>(Collections.nCopies(Math.max(width, filled.length()), ""));
        row.cells().forEach(cell -> cells.set(cell.column(), cell.text()));
        for (Parts.Merge merge : merges.getOrDefault(lines, List.of())) {
            if (merge.column() < cells.size()) {
                merging.put(merge.column(), Map.entry(merge.lastRow(), cells.get(merge.column())));
            }
        }
        merging.entrySet().removeIf(merge -> merge.getValue().getKey() < lines || merge.getKey() >= cells.size());
        merging.forEach((column, merge) -> cells.set(column, merge.getValue()));
        return cells;
    }

    private String line(List<String> cells) {
        int[] used = IntStream.range(0, cells.size())
                .filter(column -> !cells.get(column).isEmpty())
                .toArray();
        if (used.length == 0) {
            return "";
        }
        // A lone text is a title or a note, unless it stands in a column of the table that holds text.
        if (used.length == 1
                && cells.get(used[0]).startsWith("\"")
                && (!filled.get(used[0]) || numbers.get(used[0]) || dates.get(used[0]))) {
            return cells.get(used[0]);
        } else if (used[0] < margin) {
            throw new Place(name, lines, "").fault("the row begins to the left of the table; move it, or remove it");
        }
        return String.join(",", cells.subList(margin, Math.max(filled.length(), used[used.length - 1] + 1)));
    }
}
