package dev.pawl.api;

import java.nio.charset.Charset;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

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

    private final Builder values;

    private ReadOptions(Builder values) {
        this.values = values;
    }

    /** Finds out everything from the file. */
    public static ReadOptions defaults() {
        return builder().build();
    }

    /** Starts from the defaults. */
    public static Builder builder() {
        return new Builder();
    }

    /** Starts from these options. */
    public Builder toBuilder() {
        return new Builder(values);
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

    /** Collects options. */
    public static final class Builder {
        private @Nullable String target;
        private @Nullable String weight;
        private @Nullable String offset;
        private @Nullable String exposure;
        private @Nullable String group;
        private @Nullable String fold;
        private @Nullable String time;
        private List<String> ignore = List.of();
        private List<String> text = List.of();
        private List<String> verbatim = List.of();
        private List<String> number = List.of();
        private Missing missing = Missing.MEAN;
        private List<String> na = List.of();
        private List<String> notNa = List.of();
        private @Nullable Character separator;
        private @Nullable Character decimal;
        private @Nullable Charset encoding;
        private @Nullable Boolean header;
        private @Nullable String sheet;

        private Builder() {}

        private Builder(Builder other) {
            target = other.target;
            weight = other.weight;
            offset = other.offset;
            exposure = other.exposure;
            group = other.group;
            fold = other.fold;
            time = other.time;
            ignore = other.ignore;
            text = other.text;
            verbatim = other.verbatim;
            number = other.number;
            missing = other.missing;
            na = other.na;
            notNa = other.notNa;
            separator = other.separator;
            decimal = other.decimal;
            encoding = other.encoding;
            header = other.header;
            sheet = other.sheet;
        }

        /** Sets {@link ReadOptions#target()}. */
        public Builder target(String column) {
            target = Objects.requireNonNull(column);
            return this;
        }

        /** Sets {@link ReadOptions#weight()}. */
        public Builder weight(String column) {
            weight = Objects.requireNonNull(column);
            return this;
        }

        /** Sets {@link ReadOptions#offset()}. */
        public Builder offset(String column) {
            offset = Objects.requireNonNull(column);
            return this;
        }

        /** Sets {@link ReadOptions#exposure()}. */
        public Builder exposure(String column) {
            exposure = Objects.requireNonNull(column);
            return this;
        }

        /** Sets {@link ReadOptions#group()}. */
        public Builder group(String column) {
            group = Objects.requireNonNull(column);
            return this;
        }

        /** Sets {@link ReadOptions#fold()}. */
        public Builder fold(String column) {
            fold = Objects.requireNonNull(column);
            return this;
        }

        /** Sets {@link ReadOptions#time()}. */
        public Builder time(String column) {
            time = Objects.requireNonNull(column);
            return this;
        }

        /** Sets {@link ReadOptions#ignore()}. */
        public Builder ignore(List<String> columns) {
            ignore = List.copyOf(columns);
            return this;
        }

        /** Sets {@link ReadOptions#text()}. */
        public Builder text(List<String> columns) {
            text = List.copyOf(columns);
            return this;
        }

        /** Sets {@link ReadOptions#verbatim()}. */
        public Builder verbatim(List<String> columns) {
            verbatim = List.copyOf(columns);
            return this;
        }

        /** Sets {@link ReadOptions#number()}. */
        public Builder number(List<String> columns) {
            number = List.copyOf(columns);
            return this;
        }

        /** Sets {@link ReadOptions#missing()}. */
        public Builder missing(Missing policy) {
            missing = Objects.requireNonNull(policy);
            return this;
        }

        /** Sets {@link ReadOptions#na()}. */
        public Builder na(List<String> texts) {
            na = List.copyOf(texts);
            return this;
        }

        /** Sets {@link ReadOptions#notNa()}. */
        public Builder notNa(List<String> texts) {
            notNa = List.copyOf(texts);
            return this;
        }

        /** Sets {@link ReadOptions#separator()}. */
        public Builder separator(char value) {
            if (value > '~' || value == '"' || value == '\n' || value == '\r' || Character.isLetterOrDigit(value)) {
                throw new BadInputException(
                        "the separator must be an ASCII mark such as , ; | or tab, but is '" + value + "'");
            }
            separator = value;
            return this;
        }

        /** Sets {@link ReadOptions#decimal()}. */
        public Builder decimal(char value) {
            if (value != '.' && value != ',') {
                throw new BadInputException("the decimal mark must be . or , but is '" + value + "'");
            }
            decimal = value;
            return this;
        }

        /** Sets {@link ReadOptions#sheet()}. */
        public Builder sheet(String name) {
            sheet = Objects.requireNonNull(name);
            return this;
        }

        /** Sets {@link ReadOptions#encoding()}. */
        public Builder encoding(Charset value) {
            encoding = Objects.requireNonNull(value);
            return this;
        }

        /** Sets {@link ReadOptions#header()}. */
        public Builder header(boolean value) {
            header = value;
            return this;
        }

        /** The options so far. The builder can be used further. */
        public ReadOptions build() {
            return new ReadOptions(new Builder(this));
        }
    }
}
