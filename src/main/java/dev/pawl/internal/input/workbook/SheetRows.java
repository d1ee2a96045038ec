package dev.pawl.internal.input.workbook;

import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.io.IOException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import javax.xml.stream.XMLStreamException;
import org.jspecify.annotations.Nullable;

/** Reads a sheet's rows, with the stored value of each cell as CSV has it. */
final class SheetRows {
    private static final int COLUMNS = 1 << 14;
    private static final Pattern NUMBER = Pattern.compile("[-+]?(\\d++\\.?\\d*+|\\.\\d++)([eE][-+]?\\d++)?");

    private final Xml xml;
    private final Parts parts;
    private final String name;
    private final boolean decimalComma;
    private int number;

    enum Kind {
        NUMBER,
        DATE,
        TEXT
    }

    /** A cell that is not empty, in a column from 0. */
    record Cell(int column, Kind kind, String text, boolean formula) {}

    record Row(int number, List<Cell> cells) {}

    /** The rows of the sheet that messages call so. */
    SheetRows(Parts parts, Parts.Sheet sheet, String name, boolean decimalComma)
            throws IOException, XMLStreamException {
        this.xml = parts.open(sheet.part());
        this.parts = parts;
        this.name = name;
        this.decimalComma = decimalComma;
    }

    /** The column of an address such as B7. */
    static int column(String address) {
        int column = 0;
        for (int at = 0; at < Math.min(3, address.length()) && Character.isLetter(address.charAt(at)); at++) {
            column = 26 * column + (address.charAt(at) & 0x1f);
        }
        return column - 1;
    }

    /** The next row; null at the end. */
    @Nullable
    Row next() throws IOException {
        try {
            while (xml.next("")) {
                if (xml.is("row")) {
                    return row();
                }
            }
            return null;
        } catch (XMLStreamException | IllegalArgumentException | IndexOutOfBoundsException e) {
            throw new IOException(e.getMessage(), e);
        }
    }

    private Row row() throws XMLStreamException {
        number = xml.get("r").isEmpty() ? number + 1 : Integer.parseInt(xml.get("r"));
        List<Cell> cells = new ArrayList<>();
        for (int column = -1; xml.next("row"); ) {
            if (xml.is("c")) {
                column = Objects.checkIndex(xml.get("r").isEmpty() ? column + 1 : column(xml.get("r")), COLUMNS);
                Optional.of(cell(column)).filter(cell -> !cell.text().isEmpty()).ifPresent(cells::add);
            }
        }
        return new Row(number, cells);
    }

    private Cell cell(int column) throws XMLStreamException {
        String address = xml.get("r");
        String type = xml.get("t");
        boolean dated = !xml.get("s").isEmpty() && parts.dateStyles.get(Integer.parseInt(xml.get("s")));
        boolean formula = false;
        String value = null;
        while (xml.next("c")) {
            formula |= xml.is("f");
            value = xml.is("v") ? xml.text() : xml.is("is") ? xml.runs() : value;
        }
        if (formula && (value == null || (value.isEmpty() && !type.equals("str")))) {
            throw new InputFault(name + (address.isEmpty() ? ", row " + number : ", cell " + Words.plain(address))
                    + ": the formula has no stored value; open the workbook in a spreadsheet, and save it");
        }
        return cell(column, type, value == null ? "" : value.strip(), dated, formula);
    }

    private Cell cell(int column, String type, String stored, boolean dated, boolean formula) {
        if (type.equals("d") && !stored.isEmpty()) {
            return new Cell(
                    column,
                    Kind.DATE,
                    quoted(stored.replaceFirst("T00:00:00(\\.0+)?Z?$", "").replace('T', ' ')),
                    formula);
        } else if ((type.isEmpty() || type.equals("n"))
                && NUMBER.matcher(stored).matches()) {
            String plain = stored.contains(".") && decimalComma ? quoted(stored.replace('.', ',')) : stored;
            return dated
                    ? new Cell(column, Kind.DATE, date(Double.parseDouble(stored)), formula)
                    : new Cell(column, Kind.NUMBER, plain, formula);
        }
        return new Cell(
                column,
                Kind.TEXT,
                stored.isEmpty()
                        ? ""
                        : type.equals("b")
                                ? (stored.matches("1|true") ? "TRUE" : "FALSE")
                                : quoted(type.equals("s") ? parts.texts.get(Integer.parseInt(stored)) : stored),
                formula);
    }

    private static String quoted(String value) {
        String text = value.replace("\r\n", " ")
                .replace('\r', ' ')
                .replace('\n', ' ')
                .replace('\0', ' ')
                .strip();
        // The space keeps a backslash from escaping the closing quote.
        return text.isEmpty()
                ? ""
                : '"' + text.replace("\\\"", "\\ \"").replace("\"", "\"\"") + (text.endsWith("\\") ? " \"" : "\"");
    }

    /** Days count from the last of 1899 with a leap day that 1900 never had, or from the first of 1904. */
    private String date(double days) {
        long millis = Math.round(Math.max(-1e7, Math.min(1e7, days)) * 86_400_000);
        if (millis >= 0 && millis < 86_400_000) {
            return Texts.time(LocalTime.MIDNIGHT.plus(millis, ChronoUnit.MILLIS));
        }
        LocalDate zero = parts.from1904 ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, days < 60 ? 31 : 30);
        return Texts.moment(zero.atStartOfDay().plus(millis, ChronoUnit.MILLIS));
    }
}
