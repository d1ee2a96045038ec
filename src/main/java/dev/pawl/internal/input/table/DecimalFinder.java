package dev.pawl.internal.input.table;

import dev.pawl.internal.input.cells.CellNumbers;
import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.Words;
import java.util.List;
import java.util.regex.Pattern;

/** Finds the decimal mark of a table from its first rows. */
final class DecimalFinder {
    private static final Pattern HUNDREDS = Pattern.compile("-?[1-9]\\d\\d");
    private static final Pattern THOUSANDS = Pattern.compile("-?[1-9]\\d?\\.\\d{3}");

    private DecimalFinder() {}

    /** The mark that the numbers which can be read in only one way agree on. */
    static Dialect.Decimal find(byte separator, List<FirstRecords.Entry> body, List<String> notices) {
        CellNumbers numbers = new CellNumbers();
        int lead = 0;
        boolean hasComma = false;
        for (FirstRecords.Entry line : body) {
            for (String cell : line.cells()) {
                if (cell.indexOf('.') >= 0 || cell.indexOf(',') >= 0) {
                    boolean withPoint = !Double.isNaN(numbers.read(cell, '.'));
                    boolean withComma = !Double.isNaN(numbers.read(cell, ','));
                    lead += (withComma ? 1 : 0) - (withPoint ? 1 : 0);
                    hasComma |= withPoint && withComma && cell.indexOf(',') >= 0;
                }
            }
        }
        if (lead == 0 && hasComma && (separator == ',' || separator == ';')) {
            notices.add("read the comma in numbers such as 1,234 as a "
                    + (separator == ','
                            ? "thousands mark; give " + Setting.DECIMAL.as(',')
                            : "decimal mark; give " + Setting.DECIMAL.as('.'))
                    + " if that is wrong");
            lead = separator == ',' ? -1 : 1;
        }
        return lead > 0 ? Dialect.Decimal.COMMA : lead < 0 ? Dialect.Decimal.POINT : Dialect.Decimal.UNDECIDED;
    }

    /** Where no number shows the mark, refuses a column with both 682 and 1.537, whose point may group thousands. */
    static void refuseGroupingPoints(String source, List<String> names, List<FirstRecords.Entry> body) {
        boolean[] hasHundreds = new boolean[names.size()];
        for (FirstRecords.Entry line : body) {
            for (int column = 0; column < Math.min(names.size(), line.cells().size()); column++) {
                hasHundreds[column] = hasHundreds[column]
                        || HUNDREDS.matcher(line.cell(column)).matches();
            }
        }
        for (FirstRecords.Entry line : body) {
            for (int column = 0; column < Math.min(names.size(), line.cells().size()); column++) {
                String cell = line.cell(column);
                if (hasHundreds[column] && THOUSANDS.matcher(cell).matches()) {
                    throw new Place(source, line.number() + 1L, names.get(column))
                            .fault(ambiguous(cell, cell, cell.replace(".", "")));
                }
            }
        }
    }

    /** What to tell the user of a cell that is one number with a decimal point and another with a comma. */
    static String ambiguous(String cell, String withPoint, String withComma) {
        return Words.quoted(cell) + " may be " + withPoint + " or " + withComma
                + ", and no other number shows the decimal mark; give " + Setting.DECIMAL.as(".") + " or "
                + Setting.DECIMAL.as(",");
    }
}
