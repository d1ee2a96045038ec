package dev.pawl.internal.input.workbook;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.input.text.BulkStream;
import dev.pawl.internal.input.text.Place;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellRangeAddress;
import org.dhatim.fastexcel.reader.Row;

/**
 * A sheet as CSV in UTF-8, made as it is read. Each row is the line of its number, from the table's first column on.
 */
final class SheetText extends BulkStream {
    private static final int FIRST_ROWS = 1000;
    private static final int LAST_ROW = 1 << 20;

    private final String name;
    private final Iterator<Row> rows;
    private final CellTexts texts;
    private final Deque<Row> first = new ArrayDeque<>();
    private final BitSet dates = new BitSet();
    private final BitSet numbers = new BitSet();
    private final BitSet filled = new BitSet();
    /** The merged cells that reach down, by their first row; and those under way, with their text, by their column. */
    private final Map<Integer, List<CellRangeAddress>> merges;

    private final Map<Integer, Map.Entry<Integer, String>> merging = new HashMap<>();
    private final int margin;
    /** The first row of two cells or more, which is the header or a title above it. */
    private int top = Integer.MAX_VALUE;

    private int formulas;
    private int zeroFormulas;
    private int lines;
    private ByteBuffer line = ByteBuffer.allocate(0);

    SheetText(String name, Iterator<Row> rows, CellTexts texts, List<CellRangeAddress> merged) {
        this.name = name;
        this.rows = rows;
        this.texts = texts;
        while (first.size() < FIRST_ROWS && rows.hasNext()) {
            first.add(rows.next());
            List<Cell> cells = first.getLast().stream()
                    .filter(cell -> !texts.of(cell, name).isEmpty())
                    .toList();
            top = cells.size() > 1 ? Math.min(top, first.getLast().getRowNum()) : top;
            cells.forEach(cell -> survey(cell, cells.size() > 1));
        }
        dates.andNot(numbers);
        this.margin = Math.max(0, filled.nextSetBit(0));
        this.merges = merged.stream()
                .filter(range -> range.getLastRow() > range.getFirstRow() && range.getFirstRow() >= top)
                .collect(Collectors.groupingBy(range -> range.getFirstRow() + 1));
    }

    private void survey(Cell cell, boolean hasNeighbours) {
        if (hasNeighbours || cell.getValue() instanceof BigDecimal) {
            filled.set(cell.getColumnIndex());
        }
        if (cell.getValue() instanceof BigDecimal number) {
            (texts.isDate(cell) ? dates : numbers).set(cell.getColumnIndex());
            formulas += cell.getFormula() == null ? 0 : 1;
            zeroFormulas += cell.getFormula() != null && number.signum() == 0 ? 1 : 0;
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
        try {
            if (!line.hasRemaining() && (!first.isEmpty() || rows.hasNext())) {
                Row row = first.isEmpty() ? rows.next() : first.remove();
                int gap = Math.max(0, Math.min(row.getRowNum(), LAST_ROW) - 1 - lines);
                lines += gap + 1;
                line = ByteBuffer.wrap(("\n".repeat(gap) + line(cells(row)) + "\n").getBytes(StandardCharsets.UTF_8));
            }
        } catch (BadInputException e) {
            throw e;
        } catch (RuntimeException e) {
            throw new IOException(e.getMessage(), e);
        }
        int count = Math.min(length, line.remaining());
        line.get(bytes, at, count);
        return count == 0 && length > 0 ? -1 : count;
    }

    private List<String> cells(Row row) {
        List<String> cells =
                new ArrayList<>(row.stream().map(cell -> texts.of(cell, name)).toList());
        cells.addAll(Collections.nCopies(Math.max(0, filled.length() - cells.size()), ""));
        for (CellRangeAddress range : merges.getOrDefault(lines, List.of())) {
            if (range.getFirstColumn() < cells.size()) {
                merging.put(
                        range.getFirstColumn(), Map.entry(range.getLastRow() + 1, cells.get(range.getFirstColumn())));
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
