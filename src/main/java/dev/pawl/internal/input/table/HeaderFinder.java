package dev.pawl.internal.input.table;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.cells.CellNumbers;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.setting.Setting;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds where the table begins among titles and notes, and whether its first row is a header. */
final class HeaderFinder {
    private static final Pattern BRACKETED = Pattern.compile("([\\[(].*[])])?");
    /** Such as kg, m2, $ or a rule of dashes; not a number with a typo, or a spreadsheet's #VALUE!. */
    private static final Pattern UNIT = Pattern.compile("([^\\d#].{0,11}|[-:=]++)?");

    private final String source;
    private final FirstRecords sample;
    private final List<FirstRecords.Entry> lines;
    private final ReadOptions options;
    private final Set<String> expected;
    private final boolean forModel;
    private final CellNumbers numbers = new CellNumbers();
    private final boolean[] numeric;
    private final boolean[] whole;
    private final long usualFill;

    /** A finder that also takes a row for the header where it holds one of the expected names. */
    HeaderFinder(String source, FirstRecords sample, ReadOptions options, Collection<String> expected) {
        this.source = source;
        this.sample = sample;
        this.lines = sample.lines();
        this.options = options;
        this.expected = Stream.concat(expected.stream(), options.target().stream())
                .map(Texts::fold)
                .collect(Collectors.toSet());
        this.forModel = !expected.isEmpty();
        this.numeric = new boolean[sample.width()];
        this.whole = new boolean[sample.width()];
        List<FirstRecords.Entry> body = sample.laterHalf().stream()
                .filter(line -> line.cells().size() == sample.width())
                .toList();
        for (int column = 0; column < numeric.length; column++) {
            int place = column;
            List<String> cells = body.stream()
                    .map(line -> line.cell(place))
                    .filter(cell -> !isMissing(cell))
                    .toList();
            numeric[column] = 2 * cells.stream().filter(numbers::isNumber).count() > cells.size();
            whole[column] = cells.stream().allMatch(cell -> cell.indexOf('.') < 0 && cell.indexOf(',') < 0);
        }
        this.usualFill =
                body.stream().mapToLong(FirstRecords.Entry::filled).max().orElse(1);
    }

    /** The index of the table's first row, header or not. */
    int first() {
        int first = 0;
        while (first < lines.size() - 1 && !isFull(lines.get(first))) {
            first++;
        }
        while (first + 2 < lines.size() && isAboveHeader(first)) {
            first++;
        }
        return first;
    }

    /** Of several rows of words above the numbers, the last names the columns, unless it gives their units. */
    private boolean isAboveHeader(int index) {
        FirstRecords.Entry line = lines.get(index);
        FirstRecords.Entry next = lines.get(index + 1);
        if (isRemark(line)) {
            return isRemark(next) || (isFull(next) && isWords(next) && !isBracketed(next));
        }
        return isFull(next)
                && isWords(next)
                && !isBracketed(next)
                && !hasExpectedName(line)
                && (line.filled() < next.filled() || line.endNumber() < next.number() || hasExpectedName(next));
    }

    private boolean isRemark(FirstRecords.Entry line) {
        return line.cell(0).startsWith("#") && (line.cells().size() != sample.width() || count(line, true) == 0);
    }

    /** Whether the row under the header gives units, such as [kg] or $, and no data. */
    boolean isUnits(int index) {
        FirstRecords.Entry line = lines.get(index);
        return isWords(line)
                && (isBracketed(line)
                        || (count(line, false) > 1
                                && line.cells().stream().allMatch(UNIT.asMatchPredicate())
                                && !recurs(index)));
    }

    private static boolean isBracketed(FirstRecords.Entry line) {
        return line.cells().stream().allMatch(BRACKETED.asMatchPredicate());
    }

    /** Whether some cell of the line comes again further down its column. */
    private boolean recurs(int index) {
        FirstRecords.Entry line = lines.get(index);
        return lines.stream().skip(index + 1L).anyMatch(later -> IntStream.range(
                        0, later.cells().size())
                .anyMatch(column ->
                        !line.cell(column).isEmpty() && later.cell(column).equals(line.cell(column))));
    }

    private boolean isFull(FirstRecords.Entry line) {
        int size = line.cells().size();
        boolean fits = size == sample.width()
                || line.reach() == sample.width()
                || (size == sample.width() - 1 && size > 1)
                || (size > sample.width() && line.filled() > 1 && hasExpectedName(line))
                || (size < sample.width() && line.filled() >= usualFill);
        boolean data = size == sample.width() && count(line, true) > 0 && count(line, false) == 0;
        boolean namesAllButAnIndex = size == sample.width()
                && line.filled() == size - 1
                && line.cell(0).isEmpty();
        return data
                || (fits
                        && (namesAllButAnIndex
                                || (2 * line.filled() > usualFill && line.filled() >= Math.min(2, usualFill))));
    }

    private boolean isWords(FirstRecords.Entry line) {
        return count(line, false) > 0 && count(line, true) == 0;
    }

    /** The cells of the line that lie in columns of numbers, and are numbers or else words. */
    private int count(FirstRecords.Entry line, boolean number) {
        int count = 0;
        for (int column = 0; column < numeric.length; column++) {
            String cell = line.cell(column);
            count += numeric[column] && !isMissing(cell) && numbers.isNumber(cell) == number ? 1 : 0;
        }
        return count;
    }

    boolean isHeader(int index) {
        FirstRecords.Entry line = lines.get(index);
        if (options.header().isPresent()) {
            return options.header().get();
        }
        int words = count(line, false);
        int figures = count(line, true);
        boolean named = hasExpectedName(line) && (words > 0 || figures == 0 || !recurs(index));
        if (named || words > figures || countsColumns(line, words) || hasExpectedNumbers(line) || headsDates(index)) {
            return true;
        }
        if (words > 0) {
            throw new Place(source, line.number() + 1L, "")
                    .fault(
                            "the row has both words and numbers above columns of numbers, so it may be a header or a row with a typo; give "
                                    + Setting.HEADER.as(true) + " or " + Setting.HEADER.as(false));
        }
        if (index + 1 < lines.size() && isSeries(line) && !isSeries(lines.get(index + 1))) {
            throw new Place(source, line.number() + 1L, "")
                    .fault("the row's numbers rise in even steps, as years do, so it may be a header or data; give "
                            + Setting.HEADER.as(true) + " or " + Setting.HEADER.as(false));
        }
        // Where there are no numbers to go by, a header is a row whose words do not come again in their columns.
        return figures == 0 && !recurs(index) && !(forModel && lines.size() == 1);
    }

    /** Whether the line has a word above a column of dates. */
    private boolean headsDates(int index) {
        List<FirstRecords.Entry> below = lines.subList(index + 1, Math.min(lines.size(), index + 6));
        FirstRecords.Entry line = lines.get(index);
        return below.size() > 1
                && IntStream.range(0, numeric.length)
                        .anyMatch(column -> !numeric[column]
                                && !isMissing(line.cell(column))
                                && line.cell(column).chars().noneMatch(Character::isDigit)
                                && below.stream().allMatch(row -> Texts.isDate(row.cell(column))))
                && !recurs(index);
    }

    /** Whether the line's numbers are three or more in even steps from 100 up, such as years or wavelengths. */
    private boolean isSeries(FirstRecords.Entry line) {
        double[] values = line.cells().stream()
                .mapToDouble(cell -> numbers.read(cell, '.'))
                .filter(Double::isFinite)
                .toArray();
        return values.length > 2
                && values[0] >= 100
                && values[1] > values[0]
                && values[1] - values[0] <= 10
                && IntStream.range(2, values.length).allMatch(k -> values[k] - values[k - 1] == values[1] - values[0]);
    }

    /** Whether the line holds nothing but names of a model whose columns are named by numbers. */
    private boolean hasExpectedNumbers(FirstRecords.Entry line) {
        return forModel
                && line.filled() > 1
                && line.cells().stream().filter(expected::contains).distinct().count() == line.filled();
    }

    private boolean hasExpectedName(FirstRecords.Entry line) {
        return line.cells().stream().anyMatch(cell -> !numbers.isNumber(cell) && expected.contains(Texts.fold(cell)));
    }

    /** The header that pandas writes for unnamed columns: 0, 1, 2 and so on, perhaps with names after them. */
    private boolean countsColumns(FirstRecords.Entry line, int words) {
        int first = line.cell(0).isEmpty() ? 1 : 0;
        int run = 0;
        boolean overFractions = false;
        for (; first + run < whole.length && line.cell(first + run).equals(Integer.toString(run)); run++) {
            overFractions |= !whole[first + run];
        }
        return run == count(line, true)
                && run > 0
                && (words > 0 || (run > 1 && first == 1) || (run > 2 && overFractions) || run > 5);
    }

    private boolean isMissing(String cell) {
        return MissingMarks.of(options).isMissing(cell);
    }
}
