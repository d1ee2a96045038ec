package dev.pawl.api;

import dev.pawl.internal.setting.Setting;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * How to read a table. All is optional: the reader finds the separator, the decimal mark, the encoding and the header
 * by itself, and asks for one of these only where the file is ambiguous. A column is named by its header, whatever the
 * case or spacing, or by its number from 1.
 */
public final class ReadOptions {
    /** What becomes of a row with an empty or NA cell. A row without a target is always dropped. */
    public enum Missing {
        /** A number becomes the column's mean, and a text becomes a level of its own. */
        MEAN,
        /** The row is dropped. */
        DROP,
        /** The file is refused. */
        FAIL;

        /** The name on the command line and in files. */
        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    private final ReadFields values;

    private ReadOptions(ReadFields values) {
        this.values = values;
    }

    /** Finds out everything from the file. */
    public static ReadOptions defaults() {
        return builder().build();
    }

    /** Starts from the defaults. */
    public static Builder builder() {
        return new Builder(new ReadFields());
    }

    /** Starts from these options. */
    public Builder toBuilder() {
        return new Builder(values.copy());
    }

    /** The column to predict; by default the last. */
    public Optional<String> target() {
        return Optional.ofNullable(values.target);
    }

    /** The column of row weights. */
    public Optional<String> weight() {
        return Optional.ofNullable(values.weight);
    }

    /** The column that is added to each row's margin. It is no feature, and predictions need it. */
    public Optional<String> offset() {
        return Optional.ofNullable(values.offset);
    }

    /** Under a log link, the column whose logarithm is added so. */
    public Optional<String> exposure() {
        return Optional.ofNullable(values.exposure);
    }

    /** The column whose equal values stay together in one fold of a cross-validation. It is no feature. */
    public Optional<String> group() {
        return Optional.ofNullable(values.group);
    }

    /** The column that gives each row's fold in a cross-validation. It is no feature. */
    public Optional<String> fold() {
        return Optional.ofNullable(values.fold);
    }

    /** The column of the rows' time, by which a cross-validation in time order goes. It is no feature. */
    public Optional<String> time() {
        return Optional.ofNullable(values.time);
    }

    /** Columns to leave out. */
    public List<String> ignore() {
        return values.ignore;
    }

    /** Columns that become one feature for each level, whatever they look like. */
    public List<String> text() {
        return values.text;
    }

    /** Columns of levels that are compared as they are written, so that 250.1 and 250.10 are two. */
    public List<String> verbatim() {
        return values.verbatim;
    }

    /** Columns that hold numbers, in which any other cell is missing. */
    public List<String> number() {
        return values.number;
    }

    /** {@link Missing#MEAN} by default. */
    public Missing missing() {
        return values.missing;
    }

    /** Texts or numbers that mean "missing", beyond the usual ones. {@code year=0} is a mark for that column alone. */
    public List<String> na() {
        return values.na;
    }

    /** Texts such as NA that are values, though they usually mean "missing". */
    public List<String> notNa() {
        return values.notNa;
    }

    /** The separator; a space stands for any run of spaces. */
    public Optional<Character> separator() {
        return Optional.ofNullable(values.separator);
    }

    /** The decimal mark, a point or a comma. */
    public Optional<Character> decimal() {
        return Optional.ofNullable(values.decimal);
    }

    /** The encoding of a file that has no byte-order mark. */
    public Optional<Charset> encoding() {
        return Optional.ofNullable(values.encoding);
    }

    /** The sheet of a workbook, where it is not the first that is visible and has a table. */
    public Optional<String> sheet() {
        return Optional.ofNullable(values.sheet);
    }

    /** Whether the table's first row names the columns. */
    public Optional<Boolean> header() {
        return Optional.ofNullable(values.header);
    }

    /** Numbers whose effect is a smooth curve. */
    public List<String> curve() {
        return values.curve;
    }

    /** Numbers whose effect is a curve that never falls. */
    public List<String> increasing() {
        return values.increasing;
    }

    /** Numbers whose effect is a curve that never rises. */
    public List<String> decreasing() {
        return values.decreasing;
    }

    /** Dates, which get a trend and curves for the hour, the weekday and the time of year. */
    public List<String> date() {
        return values.date;
    }

    /** Free text, whose words and pairs of neighbouring words get effects. */
    public List<String> words() {
        return values.words;
    }

    /** Surfaces over two columns, as {@code A:B}, or over parts of a date, as {@code when.hour:when.weekday}. */
    public List<String> pair() {
        return values.pair;
    }

    /** {@link DateOrder#AUTO} by default. */
    public DateOrder dateOrder() {
        return values.dateOrder;
    }

    /** {@link TermChoice#GIVEN} by default. */
    public TermChoice terms() {
        return values.terms;
    }

    /** The most pairs that {@link TermChoice#AUTO} adds; by default as many as lower the error. */
    public OptionalInt maxPairs() {
        return values.maxPairs;
    }

    /** A model whose target, columns and terms the rows get, with the penalties that its terms have. */
    public Optional<Model> like() {
        return Optional.ofNullable(values.like);
    }

    /** Collects options. */
    public static final class Builder {
        private final ReadFields values;

        private Builder(ReadFields values) {
            this.values = values;
        }

        /** Sets {@link ReadOptions#target()}. */
        public Builder target(String column) {
            values.target = Objects.requireNonNull(column);
            return this;
        }

        /** Sets {@link ReadOptions#weight()}. */
        public Builder weight(String column) {
            values.weight = Objects.requireNonNull(column);
            return this;
        }

        /** Sets {@link ReadOptions#offset()}. */
        public Builder offset(String column) {
            values.offset = Objects.requireNonNull(column);
            return this;
        }

        /** Sets {@link ReadOptions#exposure()}. */
        public Builder exposure(String column) {
            values.exposure = Objects.requireNonNull(column);
            return this;
        }

        /** Sets {@link ReadOptions#group()}. */
        public Builder group(String column) {
            values.group = Objects.requireNonNull(column);
            return this;
        }

        /** Sets {@link ReadOptions#fold()}. */
        public Builder fold(String column) {
            values.fold = Objects.requireNonNull(column);
            return this;
        }

        /** Sets {@link ReadOptions#time()}. */
        public Builder time(String column) {
            values.time = Objects.requireNonNull(column);
            return this;
        }

        /** Sets {@link ReadOptions#ignore()}. */
        public Builder ignore(List<String> columns) {
            values.ignore = List.copyOf(columns);
            return this;
        }

        /** Sets {@link ReadOptions#text()}. */
        public Builder text(List<String> columns) {
            values.text = List.copyOf(columns);
            return this;
        }

        /** Sets {@link ReadOptions#verbatim()}. */
        public Builder verbatim(List<String> columns) {
            values.verbatim = List.copyOf(columns);
            return this;
        }

        /** Sets {@link ReadOptions#number()}. */
        public Builder number(List<String> columns) {
            values.number = List.copyOf(columns);
            return this;
        }

        /** Sets {@link ReadOptions#missing()}. */
        public Builder missing(Missing policy) {
            values.missing = Objects.requireNonNull(policy);
            return this;
        }

        /** Sets {@link ReadOptions#na()}. */
        public Builder na(List<String> texts) {
            values.na = List.copyOf(texts);
            return this;
        }

        /** Sets {@link ReadOptions#notNa()}. */
        public Builder notNa(List<String> texts) {
            values.notNa = List.copyOf(texts);
            return this;
        }

        /** Sets {@link ReadOptions#separator()}. */
        public Builder separator(char value) {
            if (value > '~' || value == '"' || value == '\n' || value == '\r' || Character.isLetterOrDigit(value)) {
                throw new BadInputException(
                        "the separator must be an ASCII mark such as , ; | or tab, but is '" + value + "'");
            }
            values.separator = value;
            return this;
        }

        /** Sets {@link ReadOptions#decimal()}. */
        public Builder decimal(char value) {
            if (value != '.' && value != ',') {
                throw new BadInputException("the decimal mark must be . or , but is '" + value + "'");
            }
            values.decimal = value;
            return this;
        }

        /** Sets {@link ReadOptions#sheet()}. */
        public Builder sheet(String name) {
            values.sheet = Objects.requireNonNull(name);
            return this;
        }

        /** Sets {@link ReadOptions#encoding()}. */
        public Builder encoding(Charset value) {
            values.encoding = Objects.requireNonNull(value);
            return this;
        }

        /** Sets {@link ReadOptions#header()}. */
        public Builder header(boolean value) {
            values.header = value;
            return this;
        }

        /** Sets {@link ReadOptions#curve()}. */
        public Builder curve(List<String> columns) {
            values.curve = List.copyOf(columns);
            return this;
        }

        /** Sets {@link ReadOptions#increasing()}. */
        public Builder increasing(List<String> columns) {
            values.increasing = List.copyOf(columns);
            return this;
        }

        /** Sets {@link ReadOptions#decreasing()}. */
        public Builder decreasing(List<String> columns) {
            values.decreasing = List.copyOf(columns);
            return this;
        }

        /** Sets {@link ReadOptions#date()}. */
        public Builder date(List<String> columns) {
            values.date = List.copyOf(columns);
            return this;
        }

        /** Sets {@link ReadOptions#words()}. */
        public Builder words(List<String> columns) {
            values.words = List.copyOf(columns);
            return this;
        }

        /** Sets {@link ReadOptions#pair()}. */
        public Builder pair(List<String> columns) {
            values.pair = List.copyOf(columns);
            return this;
        }

        /** Sets {@link ReadOptions#dateOrder()}. */
        public Builder dateOrder(DateOrder value) {
            values.dateOrder = Objects.requireNonNull(value);
            return this;
        }

        /** Sets {@link ReadOptions#terms()}. */
        public Builder terms(TermChoice value) {
            values.terms = Objects.requireNonNull(value);
            return this;
        }

        /** Sets {@link ReadOptions#maxPairs()}. */
        public Builder maxPairs(int value) {
            Ranges.check(Setting.MAX_PAIRS, value);
            values.maxPairs = OptionalInt.of(value);
            return this;
        }

        /** Sets {@link ReadOptions#like()}. Fit such rows with {@link Model#settings()}. */
        public Builder like(Model model) {
            values.like = Objects.requireNonNull(model);
            return this;
        }

        /** The options so far. The builder can be used further. */
        public ReadOptions build() {
            return new ReadOptions(values.copy());
        }
    }
}
