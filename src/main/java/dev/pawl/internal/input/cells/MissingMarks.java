package dev.pawl.internal.input.cells;

import dev.pawl.api.ReadOptions;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Which texts mean that a cell is missing.
 *
 * @param missing the user's, beyond the usual ones
 * @param present usual ones that the user says are values
 */
public record MissingMarks(List<String> missing, List<String> present) {
    /** The usual marks alone. */
    public static final MissingMarks USUAL = new MissingMarks(List.of(), List.of());

    /** The marks that a missing cell remembers: NA, which may be a code, and then a spreadsheet's errors. */
    public static final List<String> REMEMBERED =
            List.of("NA", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!");

    private static final Set<String> COMMON =
            Set.of("", "na", "n/a", "#n/a", "nan", "-nan", "null", "?", ".", "<na>", "\\n", "#nv", "n.a.");

    /** The marks that the options give. */
    public static MissingMarks of(ReadOptions options) {
        return new MissingMarks(options.na(), options.notNa());
    }

    /** These marks and those. */
    public MissingMarks with(MissingMarks more) {
        return new MissingMarks(
                Stream.concat(missing.stream(), more.missing.stream()).toList(),
                Stream.concat(present.stream(), more.present.stream()).toList());
    }

    /** The user's marks that are numbers, which match by value. */
    public double[] numbers() {
        CellNumbers numbers = new CellNumbers();
        return missing.stream()
                .mapToDouble(text -> numbers.read(text.replace(',', '.'), '.'))
                .filter(Double::isFinite)
                .toArray();
    }

    /** Every mark, the usual ones in lower case. Some may be values after all. */
    public List<String> candidates() {
        return Stream.of(COMMON, REMEMBERED, missing)
                .flatMap(Collection::stream)
                .sorted()
                .toList();
    }

    /** Whether the text is a mark. */
    public boolean isMissing(String text) {
        boolean usual = (text.length() <= 4 && COMMON.contains(text.toLowerCase(Locale.ROOT)))
                || (text.startsWith("#") && REMEMBERED.contains(text));
        return text.isEmpty() || ((usual || missing.contains(text)) && !present.contains(text));
    }

    /** The missing cell for a mark. */
    public static double cell(String mark) {
        return Cells.missing(REMEMBERED.indexOf(mark) + 1);
    }
}
