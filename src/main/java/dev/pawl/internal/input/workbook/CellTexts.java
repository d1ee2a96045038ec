package dev.pawl.internal.input.workbook;

import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.wording.InputFault;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.dhatim.fastexcel.reader.Cell;
import org.jspecify.annotations.Nullable;

/** Writes a workbook's cells as CSV has them. */
final class CellTexts {
    private static final Pattern LITERALS =
            Pattern.compile("\"[^\"]*+\"|[\\\\_*].|\\[(?![hms]++])[^\\]]*+]|general|e[-+]", Pattern.CASE_INSENSITIVE);

    private final boolean from1904;
    private final boolean hasTextResults;
    private final boolean decimalComma;
    private final Map<String, Boolean> dateFormats = new HashMap<>();

    CellTexts(boolean from1904, boolean hasTextResults, boolean decimalComma) {
        this.from1904 = from1904;
        this.hasTextResults = hasTextResults;
        this.decimalComma = decimalComma;
    }

    /** The text of a cell in the sheet that messages call so. */
    String of(@Nullable Cell cell, String sheet) {
        Object value = cell == null ? null : cell.getValue();
        if (cell != null
                && value == null
                && cell.getFormula() != null
                && (cell.getRawValue() == null || !hasTextResults)) {
            throw new InputFault(sheet + ", cell " + cell.getAddress()
                    + ": the formula has no stored value; open the workbook in a spreadsheet, and save it");
        }
        if (cell == null || value == null) {
            return "";
        } else if (value instanceof BigDecimal number) {
            return isDate(cell)
                    ? date(number.doubleValue())
                    : decimalComma ? '"' + number.toString().replace('.', ',') + '"' : number.toString();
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
    boolean isDate(Cell cell) {
        int id = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
        String format = cell.getDataFormatString();
        if ((id >= 14 && id <= 22) || (id >= 45 && id <= 47)) {
            return true;
        }
        return format == null
                ? (id >= 27 && id <= 36) || (id >= 50 && id <= 58)
                : dateFormats.computeIfAbsent(
                        format, code -> LITERALS.matcher(code).replaceAll("").matches("(?is).*[ymdhs].*"));
    }

    /** Days count from the last of 1899 with a leap day that 1900 never had, or from the first of 1904. */
    private String date(double days) {
        long millis = Math.round(Math.max(-1e7, Math.min(1e7, days)) * 86_400_000);
        if (millis >= 0 && millis < 86_400_000) {
            return Texts.time(LocalTime.MIDNIGHT.plus(millis, ChronoUnit.MILLIS));
        }
        LocalDate zero = from1904 ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, days < 60 ? 31 : 30);
        return Texts.moment(zero.atStartOfDay().plus(millis, ChronoUnit.MILLIS));
    }
}
