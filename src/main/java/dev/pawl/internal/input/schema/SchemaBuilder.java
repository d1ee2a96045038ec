package dev.pawl.internal.input.schema;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.cells.CellNumbers;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.ColumnRule;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.input.cells.Unit;
import dev.pawl.internal.input.text.Limits;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Decides from all rows what each column is: numbers, levels, or a date or identifier that is left out. */
public final class SchemaBuilder {
    private static final Pattern IDENTIFIER = Pattern.compile(
            "(?i:unnamed: ?0(\\.\\d)?|\\.\\.\\.1|id|idx|index|row|row[ ._]?(names?|id|number)|.*[ ._]id)|.*[a-z](Id|ID)");
    /** Codes such as 1, 2, 3 and "4+" are levels where there are no more numbers than this. */
    private static final int FEW_CODES = 12;

    /** Up to this many values such as "2 BHK" or "36 months" are levels. */
    private static final int FEWEST_MEASURES = 6;

    /** Among numbers with a unit, other texts are strays if they are this rare. */
    private static final int ROWS_PER_STRAY = 50;

    private static final int MANY = 20;
    private static final int MANY_KEYS = 100;

    private final Census census;
    private Roles roles;
    private TermRoles terms = TermRoles.NONE;
    private LeftOut leftOut = LeftOut.NONE;
    private final List<String> notices;
    private final Map<String, Levels> levels = new LinkedHashMap<>();
    private final Map<String, LevelSet> settled = new HashMap<>();
    private final Map<String, String> doubts = new LinkedHashMap<>();

    /** A builder that tells what it leaves out to the notices. */
    public SchemaBuilder(Census census, Roles roles, List<String> notices) {
        this.census = census;
        this.roles = roles;
        this.notices = notices;
        for (String name : census.names()) {
            boolean used = roles.isFeature(name) || name.equals(roles.target());
            if (used
                    && (census.tally(name).texts > 0
                            || roles.text().contains(name)
                            || mayIdentify(name)
                            || mayCount(name)
                            || (name.equals(roles.target()) && census.tally(name).crowded > 0))) {
                levels.put(name, new Levels());
            }
        }
    }

    /** Keeps the dates and the free text that those terms read. */
    public SchemaBuilder with(TermRoles wanted) {
        terms = wanted;
        return this;
    }

    /** Takes the second look at a chunk. */
    public void look(Cells cells) {
        Levels.add(cells, levels, roles.target());
    }

    /** Takes that look at a whole table, whose codes then stand. */
    public void look(CodedTable table) {
        levels.putAll(table.levelsOf(lookedAt()));
    }

    /** Takes the levels of all rows from there. */
    public void look(Function<String, Levels> seen) {
        levels.replaceAll((name, none) -> seen.apply(name));
    }

    /** The columns that need it. */
    public Set<String> lookedAt() {
        return levels.keySet();
    }

    /** Takes the look that another process had at the next rows. */
    public void look(Map<String, Levels.Digest> seen) {
        levels.forEach((name, column) -> column.add(Objects.requireNonNull(seen.get(name))));
    }

    /**
     * The rules for the features whose words are to be read as numbers with a unit, or as missing. Where there are any,
     * the rows are to be {@linkplain Census#measured rewritten and counted}, and that count {@linkplain #adopt
     * adopted}.
     */
    public Map<String, ColumnRule> units() {
        Map<String, ColumnRule> units = new LinkedHashMap<>();
        for (String name : levels.keySet()) {
            Census.Tally tally = census.tally(name);
            if (tally.texts == 0 || !roles.isFeature(name) || roles.text().contains(name)) {
                continue;
            }
            LevelSet seen = Objects.requireNonNull(settled(name));
            if (roles.marks().rule(name).kind() == ColumnRule.Kind.NUMBERS) {
                units.put(
                        name,
                        new ColumnRule(
                                ColumnRule.Kind.NUMBERS,
                                List.of(),
                                tally.texts > tally.numbers ? seen.unit(0.5) : null));
            } else if (seen.wordCount() > FEWEST_MEASURES
                    && tally.texts > tally.numbers
                    && !seen.isHashed()
                    && !mayIdentify(name)) {
                Unit unit = seen.unit(0.8);
                long odd = unit == null ? 0 : seen.rowsOtherThan(unit);
                if (unit != null && odd <= Math.max(1, seen.counted() / ROWS_PER_STRAY)) {
                    units.put(
                            name,
                            new ColumnRule(odd > 0 ? ColumnRule.Kind.NUMBERS : ColumnRule.Kind.ANY, List.of(), unit));
                    if (odd > 0) {
                        doubts.put(
                                name,
                                "counted " + Words.count(odd, "cell") + " of " + Words.quoted(name)
                                        + " as missing, for want of a number in " + Words.quoted(unit.name()));
                    }
                } else if (unit != null) {
                    doubts.put(
                            name,
                            "most of the column " + Words.quoted(name) + " is numbers in " + Words.quoted(unit.name())
                                    + ", but not all; " + Setting.NUMBER.as(Words.plain(name))
                                    + " reads those as numbers, and the others as missing");
                }
            }
        }
        return units;
    }

    /** Takes those columns for numbers, of which that is the count. */
    public void adopt(Map<String, ColumnRule> units, Census measured) {
        roles = roles.with(units);
        units.forEach((name, rule) -> {
            census.replace(name, measured);
            levels.remove(name);
            settled.remove(name);
            Optional.ofNullable(rule.unit())
                    .ifPresent(unit -> notices.add("read the column " + Words.quoted(name) + " as numbers in "
                            + Words.quoted(unit.name()) + "; " + Setting.TEXT + " keeps it as levels"));
        });
    }

    /** The schema of a whole source, which is refused where it has nothing to predict from. */
    public TableSchema build(String source) {
        TableSchema schema = build();
        if (schema.columns().isEmpty() && census.rows() > 0) {
            throw new InputFault(source + " has no column to predict from, only " + Words.listed(schema.header())
                    + "; check " + Setting.SEPARATOR + " and " + Setting.IGNORE + ", or keep a text column with "
                    + Setting.TEXT);
        }
        return schema;
    }

    /** The schema. */
    public TableSchema build() {
        if (census.withoutTarget() > 0) {
            notices.add("dropped " + Words.count(census.withoutTarget(), "row") + " without a target");
        }
        List<Column> columns = new ArrayList<>();
        long features = 0;
        for (String name : census.names()) {
            Column column = roles.isFeature(name) ? column(name) : null;
            if ((column != null && column.role() == Column.Role.FEATURE) || name.equals(roles.target())) {
                notices.addAll(ColumnDoubts.about(name, census.tally(name), settled(name)));
                if (census.tally(name).texts == 0 && !roles.text().contains(name)) {
                    notices.addAll(census.tally(name).extremes.notices(name, census.tally(name).numbers));
                }
            }
            if (column != null) {
                columns.add(column);
                features += column.width();
            }
        }
        census.names().stream()
                .filter(roles.offsets()::containsKey)
                .forEach(name -> columns.add(new Column(
                        name,
                        0,
                        List.of(),
                        Objects.requireNonNull(roles.offsets().get(name)))));
        notices.addAll(doubts.values());
        if (features > Limits.FEATURES) {
            throw new InputFault("the text columns make more than the limit of " + Limits.FEATURES
                    + " features; leave some out with " + Setting.IGNORE);
        }
        return new TableSchema(
                census.names(), columns, roles.target(), words(), roles.weight(), roles.missing(), roles.marks());
    }

    /** What the columns say that the schema has left out. */
    public LeftOut leftOut() {
        return leftOut;
    }

    private @Nullable LevelSet settled(String name) {
        Levels seen = levels.get(name);
        return seen == null ? null : settled.computeIfAbsent(name, unseen -> new LevelSet(seen));
    }

    /** For a column of the schema whose levels were numbered, the place of each code; empty where that is the code. */
    public int[] places(String name) {
        LevelSet set = settled.get(name);
        return set == null ? new int[0] : set.places();
    }

    private List<String> words() {
        Census.Tally tally = census.tally(roles.target());
        LevelSet seen = settled(roles.target());
        // Keys that recur are labels, which as numbers would lose their last digits.
        boolean keys = seen != null
                && tally.crowded > 0
                && roles.marks().rule(roles.target()).kind() != ColumnRule.Kind.NUMBERS
                && (roles.text().contains(roles.target())
                        || (seen.distinct() > 1 && 2L * seen.distinct() <= seen.counted()));
        if (seen == null || (tally.texts == 0 && !keys)) {
            return List.of();
        }
        seen.checkFinite();
        if (tally.numbers > 0 && seen.distinct() > 2 && !keys) {
            throw seen.typo("correct it, or count it as missing with " + Setting.NA + ", or all such cells with "
                    + Setting.NUMBER);
        }
        return seen.names(false);
    }

    private @Nullable Column column(String name) {
        Census.Tally tally = census.tally(name);
        long missing = census.rows() - tally.numbers - tally.texts;
        LevelSet seen = settled(name);
        Column.Role role =
                seen == null || missing == census.rows() ? Column.Role.FEATURE : terms.roleOf(name, seen, tally);
        if (seen != null && role != Column.Role.FEATURE) {
            leftOut = leftOut.plus(
                    LeftOut.of(name, Objects.requireNonNull(levels.get(name)), role == Column.Role.DATE, false));
            return new Column(name, 0, seen.names(missing > 0), role);
        }
        String useless = missing == census.rows()
                ? "it is empty"
                : seen == null || roles.text().contains(name) ? null : whyUseless(name, tally, seen);
        if (useless != null) {
            leftOut = seen == null
                    ? leftOut
                    : leftOut.plus(LeftOut.of(
                            name,
                            Objects.requireNonNull(levels.get(name)),
                            useless.equals(Texts.HOLDS_DATES),
                            useless.equals(Texts.HOLDS_DATES) || seen.isProse()));
            if (missing < census.rows() || !roles.unnamed().contains(name)) {
                notices.add("left out the column " + Words.quoted(name) + ": " + useless);
            }
            return null;
        }
        return feature(name, tally, seen, missing);
    }

    private Column feature(String name, Census.Tally tally, @Nullable LevelSet seen, long missing) {
        boolean filled = missing > 0 && roles.missing() == ReadOptions.Missing.MEAN;
        if (seen == null || (tally.texts == 0 && !roles.text().contains(name))) {
            if (tally.crowded > 0) {
                notices.add("the column " + Words.quoted(name)
                        + " has whole numbers so long that their last digits are lost, and is used as a number; if"
                        + " they are identifiers, give " + Setting.TEXT.as(Words.plain(name))
                        + " for an effect of each, or leave it out with " + Setting.IGNORE);
            } else if (seen != null) {
                doubtNumbers(name, seen);
            }
            if (filled && !terms.isCurved(name)) {
                notices.add(String.format(
                        Locale.ROOT,
                        "filled %s of %s with the mean, %.6g",
                        Words.count(missing, "missing cell"),
                        Words.quoted(name),
                        tally.mean()));
            }
            return new Column(name, tally.mean(), List.of());
        }
        if (!terms.isAuto()) {
            notices.add("the text column " + Words.quoted(name) + " became one feature for each of its "
                    + Words.count(seen.distinct(), "level")
                    + (filled ? ", and one for its " + Words.count(missing, "missing cell") : ""));
        }
        return new Column(name, 0, seen.names(filled));
    }

    private void doubtNumbers(String name, LevelSet seen) {
        if (mayCount(name) && isRowNumbers(seen)) {
            notices.add("the column " + Words.quoted(name)
                    + " counts the rows, and is used as a feature; leave it out with " + Setting.IGNORE
                    + " if it is no trend");
        } else if (mayIdentify(name) && seen.distinct() > MANY_KEYS && seen.areNumbersWhole()) {
            notices.add(
                    "the column " + Words.quoted(name) + " is named like an identifier, and is used as a number; give "
                            + Setting.TEXT.as(Words.plain(name)) + " for an effect of each value, or leave it out with "
                            + Setting.IGNORE);
        }
    }

    private boolean mayIdentify(String name) {
        return IDENTIFIER.matcher(name).matches() || isRowNames(name);
    }

    /** R and pandas write the row names first, under no name. */
    private boolean isRowNames(String name) {
        return roles.unnamed().contains(name) && name.equals("column1");
    }

    /** Whether the column has the mean of 0, 1, 2 and so on, or of 1, 2, 3. */
    private boolean mayCount(String name) {
        return census.rows() >= MANY && Math.abs(census.tally(name).mean() - census.rows() / 2.0) == 0.5;
    }

    private static boolean isRowNumbers(LevelSet seen) {
        return seen.distinct() == seen.counted() && seen.counted() > 1 && seen.areNumbersWhole();
    }

    private @Nullable String whyUseless(String name, Census.Tally tally, LevelSet seen) {
        boolean allDifferent = seen.distinct() == seen.counted() && seen.counted() > 1;
        if (tally.texts == 0) {
            // Row names repeat in tables that were joined or resampled.
            return (mayIdentify(name) && isRowNumbers(seen)) || (isRowNames(name) && seen.areNumbersWhole())
                    ? "it numbers the rows"
                    : null;
        }
        if (!seen.isHashed()) {
            seen.checkFinite();
            if (holdsDates(seen, tally)) {
                return Texts.HOLDS_DATES;
            }
            refuseTypos(name, tally, seen);
            if (seen.wordCount() > MANY && !mayIdentify(name) && seen.unit(1) != null) {
                // A table's units have been adopted by now, but a stream's are not.
                throw seen.fault(" is a number with a unit; remove the unit, leave the column out with "
                        + Setting.IGNORE + ", or read it as levels with " + Setting.TEXT);
            }
        }
        double variety = (double) seen.distinct() / seen.counted();
        boolean identifies = (variety > 0.9 && seen.counted() >= 4)
                || (variety > 0.5 && seen.distinct() > MANY_KEYS)
                || (allDifferent && mayIdentify(name));
        return identifies
                ? "nearly every row has its own text, as with an identifier (" + Setting.TEXT + " keeps it as levels)"
                : null;
    }

    static boolean holdsDates(LevelSet seen, Census.Tally tally) {
        return tally.texts > tally.numbers && seen.shareOfWords(Texts::isDate) > 0.8;
    }

    private void refuseTypos(String name, Census.Tally tally, LevelSet seen) {
        CellNumbers numbers = new CellNumbers();
        if (seen.shareOfWords(numbers::isNumber) > 0.5) {
            throw seen.typo(
                    "it has another decimal mark than the rest of the file. Correct it, or give " + Setting.DECIMAL);
        }
        boolean codes = seen.numberCount() <= FEW_CODES && seen.wordsRecur(3);
        boolean mixed = seen.wordCount() > MANY && 10 * tally.texts > tally.numbers;
        boolean mostlyNumbers = tally.numbers >= tally.texts || seen.numberCount() > Math.max(MANY, seen.wordCount());
        if (mostlyNumbers && mixed) {
            doubts.put(
                    name,
                    "the column " + Words.quoted(name) + " mixes numbers with other text; "
                            + Setting.NUMBER.as(Words.plain(name))
                            + " reads the numbers, and counts the rest as missing");
        } else if (mostlyNumbers && !codes) {
            throw seen.typo("correct it, count it as missing with " + Setting.NA + " or all such cells with "
                    + Setting.NUMBER + ", or read the column as levels with " + Setting.TEXT);
        }
    }
}
