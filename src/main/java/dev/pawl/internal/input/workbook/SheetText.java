package dev.pawl.internal.input.workbook;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.wording.InputFault;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.Row;
import org.jspecify.annotations.Nullable;

/** A sheet as CSV in UTF-8, made as it is read. Each row is the line of its number. */
final class SheetText extends InputStream {
    private static final int FIRST_ROWS = 1000;
    private static final int LAST_ROW = 1 << 20;
    private static final Pattern LITERALS =
            Pattern.compile("\"[^\"]*+\"|[\\\\_*].|\\[(?![hms]++])[^\\]]*+]|general|e[-+]", Pattern.CASE_INSENSITIVE);

    private final String name;
    private final Iterator<Row> rows;
    private final Habits habits;
    private final Deque<Row> first = new ArrayDeque<>();
    private final Map<String, Boolean> dateFormats = new HashMap<>();
    private final BitSet dates = new BitSet();
    private final BitSet numbers = new BitSet();
    private int width;
    private int formulas;
    private int zeroFormulas;
    private int lines;
    private ByteBuffer line = ByteBuffer.allocate(0);

    /**
     * What holds for a whole workbook.
     *
     * @param hasTextResults whether any formula has stored a text, without which an empty result is none at all
     */
    record Habits(boolean from1904, boolean hasTextResults, boolean decimalComma) {}

    SheetText(String name, Iterator<Row> rows, Habits habits) {
        this.name = name;
        this.rows = rows;
        this.habits = habits;
        while (first.size() < FIRST_ROWS && rows.hasNext()) {
            first.add(rows.next());
            first.getLast().stream().filter(cell -> !text(cell).isEmpty()).forEach(this::survey);
        }
        dates.andNot(numbers);
    }

    private void survey(Cell cell) {
        width = Math.max(width, cell.getColumnIndex() + 1);
        if (cell.getValue() instanceof BigDecimal number) {
            (isDate(cell) ? dates : numbers).set(cell.getColumnIndex());
            formulas += cell.getFormula() == null ? 0 : 1;
            zeroFormulas += cell.getFormula() != null && number.signum() == 0 ? 1 : 0;
        }
    }

    boolean isEmpty() {
        return width == 0;
    }

    /** Whether the first rows have numbers in that column, and all of them are styled as dates or times. */
    boolean holdsDates(int column) {
        return dates.get(column);
    }

    /** Some programs store 0 for every formula, and leave the work to the spreadsheet that opens the file. */
    boolean seemsUncalculated() {
        return formulas > 1 && zeroFormulas == formulas;
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] bytes, int at, int length) throws IOException {
        try {
            if (!line.hasRemaining() && (!first.isEmpty() || rows.hasNext())) {
                line = ByteBuffer.wrap(
                        line(first.isEmpty() ? rows.next() : first.remove()).getBytes(StandardCharsets.UTF_8));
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

    private String line(Row row) {
        int gap = Math.max(0, Math.min(row.getRowNum(), LAST_ROW) - 1 - lines);
        lines += gap + 1;
        List<String> cells = new ArrayList<>(row.stream().map(this::text).toList());
        while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
            cells.remove(cells.size() - 1);
        }
        // A lone text is a title or a note, wherever it stands.
        List<String> filled =
                cells.stream().filter(cell -> !cell.isEmpty()).limit(2).toList();
        if (filled.isEmpty()
                || (filled.size() == 1
                        && width > 1
                        && filled.get(0).startsWith("\"")
                        && (cells.size() == 1 || numbers.get(cells.size() - 1)))) {
            return "\n".repeat(gap) + String.join("", filled) + "\n";
        }
        return "\n".repeat(gap) + String.join(",", cells) + ",".repeat(Math.max(0, width - cells.size())) + "\n";
    }

    private String text(@Nullable Cell cell) {
        Object value = cell == null ? null : cell.getValue();
        if (cell != null
                && value == null
                && cell.getFormula() != null
                && (cell.getRawValue() == null || !habits.hasTextResults())) {
            throw new InputFault(name + ", cell " + cell.getAddress()
                    + ": the formula has no stored value; open the workbook in a spreadsheet, and save it");
        }
        if (cell == null || value == null) {
            return "";
        } else if (value instanceof BigDecimal number) {
            return isDate(cell)
                    ? date(number.doubleValue())
                    : habits.decimalComma() ? '"' + number.toString().replace('.', ',') + '"' : number.toString();
        } else if (value instanceof Boolean truth) {
            return truth ? "TRUE" : "FALSE";
        }
        String text = value.toString()
                .replace("\r\n", " ")
                .replace('\r', ' ')
                .replace('\n', ' ')
                .strip();
        // The space keeps a backslash from escaping the closing quote.
        return text.isEmpty()
                ? ""
                : '"' + text.replace("\\\"", "\\ \"").replace("\"", "\"\"") + (text.endsWith("\\") ? " \"" : "\"");
    }

    /** Dates have the built-in formats of these numbers, or a format with a part of a date outside its literals. */
    private boolean isDate(Cell cell) {
        int id = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
        String format = cell.getDataFormatString();
        if ((id >= 14 && id <= 22) || (id >= 45 && id <= 47) || format == null) {
            return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) || (id >= 50 && id <= 58);
        }
        return dateFormats.computeIfAbsent(
                format, code -> LITERALS.matcher(code).replaceAll("").matches("(?is).*[ymdhs].*"));
    }

    /** Days count from the last of 1899 with a leap day that 1900 never had, or from the first of 1904. */
    private String date(double days) {
        long millis = Math.round(Math.max(-1e7, Math.min(1e7, days)) * 86_400_000);
        if (millis >= 0 && millis < 86_400_000) {
            return Texts.time(LocalTime.MIDNIGHT.plus(millis, ChronoUnit.MILLIS));
        }
        LocalDate zero = habits.from1904() ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, days < 60 ? 31 : 30);
        return Texts.moment(zero.atStartOfDay().plus(millis, ChronoUnit.MILLIS));
    }
}
