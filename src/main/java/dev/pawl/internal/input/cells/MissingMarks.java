package dev.pawl.internal.input.cells;

import dev.pawl.api.ReadOptions;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Which texts mean that a cell is missing, in all columns or in single ones.
 *
 * @param missing the user's, beyond the usual ones
 * @param present usual ones that the user says are values
 * @param columns the rules of single columns, by name or by number
 */
public record MissingMarks(List<String> missing, List<String> present, Map<String, ColumnRule> columns) {
    /** The usual marks alone. */
    public static final MissingMarks USUAL = new MissingMarks(List.of(), List.of());

    /** The marks that a missing cell remembers: NA, which may be a code, and then a spreadsheet's errors. */
    public static final List<String> REMEMBERED =
            List.of("NA", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!");

    private static final Set<String> COMMON =
            Set.of("", "na", "n/a", "#n/a", "nan", "-nan", "null", "?", ".", "<na>", "\\n", "#nv", "n.a.");

    /** Marks for all columns alike. */
    public MissingMarks(List<String> missing, List<String> present) {
        this(missing, present, Map.of());
    }

    /** Those that the options give. A mark with an equals sign is also a rule for any column that it may name. */
    public static MissingMarks of(ReadOptions options) {
        Map<String, ColumnRule> columns = new LinkedHashMap<>();
        Map.of(
                        ColumnRule.Kind.LEVELS,
                        options.text(),
                        ColumnRule.Kind.VERBATIM,
                        options.verbatim(),
                        ColumnRule.Kind.NUMBERS,
                        options.number())
                .forEach((kind, names) ->
                        names.forEach(name -> columns.merge(name, ColumnRule.of(kind), ColumnRule::with)));
        for (String mark : options.na()) {
            for (int at = mark.indexOf('=', 1); at > 0; at = mark.indexOf('=', at + 1)) {
                columns.merge(
                        mark.substring(0, at),
                        new ColumnRule(
                                ColumnRule.Kind.ANY,
                                List.of(mark.substring(at + 1).strip()),
                                null),
                        ColumnRule::with);
            }
        }
        return new MissingMarks(options.na(), options.notNa(), columns);
    }

    /** These marks and those. */
    public MissingMarks with(MissingMarks more) {
        Map<String, ColumnRule> rules = new LinkedHashMap<>(columns);
        more.columns.forEach((name, rule) -> rules.merge(name, rule, ColumnRule::with));
        return new MissingMarks(
                Stream.concat(missing.stream(), more.missing.stream()).toList(),
                Stream.concat(present.stream(), more.present.stream()).toList(),
                rules);
    }

    /** The rule of each of a table's columns. */
    public ColumnRule[] rules(List<String> names) {
        ColumnRule[] rules = new ColumnRule[names.size()];
        Arrays.fill(rules, ColumnRule.NONE);
        NameIndex index = new NameIndex(columns.isEmpty() ? List.of() : names);
        columns.forEach((name, rule) -> {
            int place = index.findOrCount(name);
            if (place >= 0) {
                rules[place] = rules[place].with(rule);
            }
        });
        return rules;
    }

    /** The same with the rules that last, under the exact names of a table's columns. */
    public MissingMarks in(List<String> names) {
        return named(names, ColumnRule::lasts);
    }

    /** The same with all its rules, for a reader that passes over some of those columns. */
    public MissingMarks watching(List<String> names) {
        return named(names, rule -> !rule.equals(ColumnRule.NONE));
    }

    private MissingMarks named(List<String> names, Predicate<ColumnRule> kept) {
        ColumnRule[] rules = rules(names);
        Map<String, ColumnRule> named = new LinkedHashMap<>();
        IntStream.range(0, rules.length)
                .filter(column -> kept.test(rules[column]))
                .forEach(column -> named.put(names.get(column), rules[column]));
        return new MissingMarks(missing, present, named);
    }

    /** The rule of a column, once the rules are {@linkplain #in under exact names}. */
    public ColumnRule rule(String column) {
        return columns.getOrDefault(column, ColumnRule.NONE);
    }

    /**
     * Rewrites a chunk by the same rules, in place, and says how many words it made missing.
     *
     * @param settled the columns whose unit is known
     */
    public int apply(Cells cells, Predicate<String> settled) {
        NameIndex index = new NameIndex(columns.isEmpty() ? List.of() : cells.names());
        int words = 0;
        for (Map.Entry<String, ColumnRule> rule : columns.entrySet()) {
            int place = index.find(rule.getKey());
            words += place < 0 ? 0 : rule.getValue().apply(cells, place, settled.test(rule.getKey()));
        }
        return words;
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
