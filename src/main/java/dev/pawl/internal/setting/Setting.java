package dev.pawl.internal.setting;

import static dev.pawl.internal.setting.Group.FORMAT;
import static dev.pawl.internal.setting.Group.METHOD;
import static dev.pawl.internal.setting.Group.PATH;
import static dev.pawl.internal.setting.Group.PENALTY;
import static dev.pawl.internal.setting.Group.PROBLEM;
import static dev.pawl.internal.setting.Group.ROLES;
import static dev.pawl.internal.setting.Kind.CHOICE;
import static dev.pawl.internal.setting.Kind.COLUMNS;
import static dev.pawl.internal.setting.Kind.SWITCH;
import static dev.pawl.internal.setting.Kind.TEXTS;
import static dev.pawl.internal.setting.Kind.WHOLE;

import java.util.EnumSet;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Every setting. Its name in camel case is the JSON field and the getter and setter of the Java API, whose class holds
 * the default; with dashes it is the flag.
 *
 * <p>In a message, write the constant itself, or {@link #as} with a value. Each front door then spells it in its own
 * way.
 */
@SuppressWarnings("ImmutableEnumChecker") // A range is a record of numbers.
public enum Setting {
    LOSS(PROBLEM, CHOICE, "NAME", "What to minimise; logistic takes any two labels, and multinomial any number."),
    POWER(PROBLEM, Kind.NUMBER, Range.above(1).below(2), "The power of the Tweedie loss; 1.5 by default."),
    HUBER_DELTA(
            PROBLEM,
            Kind.NUMBER,
            Range.above(0),
            "Where the Huber loss turns linear, in the target's units; by default from a robust scale of the residuals."),
    PROPORTIONS(PROBLEM, SWITCH, "", "Whether to read the logistic loss's target as a share from 0 to 1."),
    CLASS_WEIGHT(
            PROBLEM,
            Kind.BY_LABEL,
            Range.above(0),
            "balanced|LABEL=W",
            "Factors on the rows' weights by label; balanced gives each label the same total."),
    PENALTY_FACTOR(
            PROBLEM,
            Kind.BY_COLUMN,
            Range.from(0),
            "COL=X",
            "Factors on the l1 and l2 of those columns; 0 leaves one unpenalised."),
    LOWER(
            PROBLEM,
            Kind.BY_COLUMN,
            Range.ANY,
            "[COL=]X",
            "The least coefficient of those columns, or of all, in their own units."),
    UPPER(
            PROBLEM,
            Kind.BY_COLUMN,
            Range.ANY,
            "[COL=]X",
            "The largest coefficient of those columns, or of all, in their own units."),
    NONNEGATIVE(PROBLEM, SWITCH, "", "Whether to keep every coefficient at 0 or more."),
    STANDARD_ERRORS(
            PENALTY,
            SWITCH,
            "",
            "Whether to give standard errors and p-values, which only a fit without a penalty has."),
    L1(PENALTY, Kind.NUMBER, Range.from(0), "The weight of the Lasso penalty, the sum of |x|."),
    L2(PENALTY, Kind.NUMBER, Range.from(0), "The weight of the ridge penalty, half the sum of x squared."),
    INTERCEPT(PROBLEM, SWITCH, "", "Whether to fit an intercept, which is never penalised."),
    STANDARDIZE(PROBLEM, SWITCH, "", "Whether to divide the columns by their deviation before they are penalised."),
    STANDARDIZE_LEVELS(
            PROBLEM,
            SWITCH,
            "",
            "Whether to standardise the levels of text columns; as plain 0 and 1, rare ones shrink most."),
    UNIT_ROWS(PROBLEM, SWITCH, "", "Whether to scale each row to length 1 first, as the paper does."),
    POSITIVE(PROBLEM, Kind.TEXT, "LABEL", "The positive label; by default the later in sort order."),
    TARGET(ROLES, Kind.TEXT, "COL", "The column to predict; by default the last."),
    WEIGHT(ROLES, Kind.TEXT, "COL", "A column of row weights."),
    OFFSET(
            ROLES,
            Kind.TEXT,
            "COL",
            "A column that is added to the margin as it is. It is no feature, and predictions need it."),
    EXPOSURE(
            ROLES,
            Kind.TEXT,
            "COL",
            "Under a log link, a column that multiplies the mean. It is no feature, and predictions need it."),
    TIME(
            ROLES,
            Kind.TEXT,
            "COL",
            "The rows' time, as dates or numbers, by which folds in time order go, and a stream's window. It is no feature."),
    IGNORE(ROLES, COLUMNS, "COL", "Columns to leave out."),
    TEXT(ROLES, COLUMNS, "COL", "Columns to read as levels, though they look like numbers, dates or identifiers."),
    VERBATIM(ROLES, COLUMNS, "COL", "Columns of levels that stay as they are written, so that 250.1 is not 250.10."),
    NUMBER(ROLES, COLUMNS, "COL", "Columns that hold numbers, in which any other cell is missing."),
    MISSING(ROLES, CHOICE, "POLICY", "What becomes of empty and NA cells."),
    CURVE(Group.TERMS, COLUMNS, "COL", "Numbers whose effect is a smooth curve."),
    INCREASING(Group.TERMS, COLUMNS, "COL", "Numbers whose effect is a curve that never falls."),
    DECREASING(Group.TERMS, COLUMNS, "COL", "Numbers whose effect is a curve that never rises."),
    DATE(
            Group.TERMS,
            COLUMNS,
            "COL",
            "Dates, which get a trend and curves for the hour, the weekday and the time of year."),
    DATE_ORDER(
            Group.TERMS,
            CHOICE,
            "ORDER",
            "How to read a date such as 01/02/2024, where its column does not show that."),
    WORDS(Group.TERMS, COLUMNS, "COL", "Free text, whose words and pairs of neighbouring words get effects."),
    PAIR(Group.TERMS, COLUMNS, "A:B", "A surface over two columns, or parts of a date such as when.hour:when.weekday."),
    TERMS(
            Group.SEARCH,
            CHOICE,
            "HOW",
            "With auto, choose curves, dates, words, pairs and their penalties, by five folds and a ridge."),
    MAX_PAIRS(
            Group.SEARCH, WHOLE, Range.from(0).to(1000), "The most pairs that auto adds; 0 keeps the model additive."),
    NA(
            FORMAT,
            TEXTS,
            "[COL=]TEXT",
            "A text or number that means 'missing', in all columns or in one, beyond NA, NaN, null, ? and the like."),
    NOT_NA(FORMAT, TEXTS, "TEXT", "A text such as NA that is a value, and no missing cell."),
    SEPARATOR(FORMAT, Kind.CHARACTER, "CHAR", "Such as ',', ';', 'tab' or 'space'; found from the file by default."),
    DECIMAL(FORMAT, Kind.CHARACTER, ".|,", "The decimal mark; found from the rows by default."),
    ENCODING(FORMAT, Kind.CHARSET, "NAME", "Such as windows-1251; by default UTF-8, UTF-16 or Windows-1252."),
    HEADER(FORMAT, Kind.ANSWER, "", "Whether the first row names the columns; found from the file by default."),
    SHEET(FORMAT, Kind.TEXT, "NAME", "The sheet of a workbook; by default the first that is visible and has a table."),
    L1_RATIO(PATH, Kind.NUMBER, Range.from(0).to(1), "The share of l1 in the penalty: 1 is the Lasso, and 0 is ridge."),
    FOLDS(PATH, WHOLE, Range.from(2).to(1000), "The number of folds, which are stratified where there are labels."),
    GROUP(
            Group.FOLDS,
            Kind.TEXT,
            "COL",
            "Keep the rows with the same value of this column in one fold. It is no feature."),
    FOLD(Group.FOLDS, Kind.TEXT, "COL", "Take the folds from this column. It is no feature."),
    TIME_ORDERED(PATH, SWITCH, "", "Whether to judge each later run of rows by a model of all rows before it."),
    ONE_STANDARD_ERROR(
            PATH, SWITCH, "", "Whether to refit at the strongest penalty within one standard error of the best."),
    POINTS(PATH, WHOLE, Range.from(2).to(1000), "The penalties on the path."),
    DEPTH(
            PATH,
            Kind.NUMBER,
            Range.above(0).below(1),
            "The last penalty over the first; by default the path ends where the error has turned or flattened."),
    SOLVER(Group.SOLVER, CHOICE, "NAME", "The method; those after newton run on one worker."),
    TOL(METHOD, Kind.NUMBER, Range.from(0).below(1), "Stop once the duality gap is this share of the objective."),
    MAX_PASSES(
            METHOD,
            WHOLE,
            Range.from(1),
            "The budget of passes over the data; unless it is given, auto takes ten times as many on wide data."),
    WORKERS(METHOD, WHOLE, Range.from(1).to(256), "The number of workers; by default one for each core."),
    SEED(METHOD, WHOLE, Range.ANY, "With one worker, the same seed gives the same model."),
    PAPER(METHOD, SWITCH, "", "Whether to run the method exactly as printed, on one worker."),
    STEP(METHOD, Kind.NUMBER, Range.above(0), "The step, in units of 1/L; chosen by default, like the next four."),
    SIGMA(METHOD, Kind.NUMBER, Range.above(0).to(1), "The momentum is 1 - X."),
    EPOCH_LENGTH(METHOD, Kind.NUMBER, Range.above(0).to(100), "The steps of an epoch, in units of the number of rows."),
    DECREASE_FRACTION(METHOD, Kind.NUMBER, Range.from(0).to(1), "The share of steps that compute theta."),
    ENERGY(
            METHOD,
            Kind.NUMBER,
            Range.above(0).to(1),
            "The share of spectral energy that the factor behind theta keeps."),
    SUBSPACE(METHOD, SWITCH, "", "Whether to search the span of recent snapshots, and a sample's Newton step."),
    WINDOW(Group.WINDOW, WHOLE, Range.from(1), "The last rows to fit; by default all."),
    HALF_LIFE(Group.WINDOW, Kind.NUMBER, Range.above(0), "The rows over which a row's weight halves.");

    /**
     * What sets a setting off in a message, and its value from it. A user's own text never holds a control character.
     */
    public static final char MARK = '\u0001';

    private final Group group;
    private final Kind kind;
    private final Range range;
    private final String label;
    private final String help;

    Setting(Group group, Kind kind, Range range, String help) {
        this(group, kind, range, kind == WHOLE ? "N" : "X", help);
    }

    Setting(Group group, Kind kind, String label, String help) {
        this(group, kind, Range.ANY, label, help);
    }

    Setting(Group group, Kind kind, Range range, String label, String help) {
        this.group = group;
        this.kind = kind;
        this.range = range;
        this.label = label;
        this.help = help;
    }

    public Group group() {
        return group;
    }

    public Kind kind() {
        return kind;
    }

    public Range range() {
        return range;
    }

    /** What a flag's help calls its value. */
    public String label() {
        return label;
    }

    public String help() {
        return help;
    }

    /** Whether a definition of the service has the field. Its models run {@code auto}, on rows as they are sent. */
    public boolean isServed() {
        return switch (group) {
            case PROBLEM, PENALTY, ROLES, TERMS, WINDOW -> this != UNIT_ROWS && this != MISSING;
            default -> this == TOL || this == NA || this == NOT_NA || this == DECIMAL;
        };
    }

    /**
     * Whether stored JSON has the field only where it was set, so that earlier releases read all that does without it.
     */
    public boolean isStoredOnlyIfSet() {
        return EnumSet.range(POWER, STANDARD_ERRORS).contains(this)
                || group == Group.TERMS
                || this == STANDARDIZE_LEVELS
                || this == TIME
                || this == VERBATIM
                || this == NUMBER
                || this == OFFSET
                || this == EXPOSURE;
    }

    /** The name in JSON, and that of the getter. */
    public String field() {
        StringBuilder field = new StringBuilder();
        for (String word : name().split("_", -1)) {
            field.append(field.isEmpty() ? Character.toLowerCase(word.charAt(0)) : word.charAt(0))
                    .append(word.substring(1).toLowerCase(Locale.ROOT));
        }
        return field.toString();
    }

    /** The name of the setter. */
    public String setter() {
        boolean copies = group == PATH || this == HALF_LIFE;
        return this == WINDOW ? "last" : copies ? "with" + name().charAt(0) + field().substring(1) : field();
    }

    /** Whether it is a switch that is on by default. */
    public boolean isUsuallyOn() {
        return this == INTERCEPT || this == STANDARDIZE || this == STANDARDIZE_LEVELS || this == SUBSPACE;
    }

    /** The flag. That of a switch which is on by default turns it off. */
    public String flag() {
        return this == ONE_STANDARD_ERROR
                ? "--one-se"
                : (isUsuallyOn() ? "--no-" : "--")
                        + name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Its value in an object of the Java API; null where it is left open. */
    public @Nullable Object in(Object holder) {
        return Accessors.get(holder, this == WINDOW ? "rows" : field());
    }

    /** Stands for the setting in a message. */
    @Override
    public String toString() {
        return as("");
    }

    /** Stands for the setting with a value, spelt as on the command line. */
    public String as(Object value) {
        return MARK + name() + "=" + value + MARK;
    }
}
