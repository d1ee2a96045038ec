package dev.pawl.api;

import java.math.BigInteger;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One immutable row: its features by position or by name, and for learning a target and perhaps a weight. The rows of
 * one data set or stream are all positional or all named.
 */
public final class Row {
    private final int[] columns;
    private final double[] values;
    private final @Nullable Map<String, Object> cells;
    private final @Nullable Object target;
    private final double weight;
    private final @Nullable String group;
    private final @Nullable String fold;

    private Row(int[] columns, double[] values, @Nullable Map<String, Object> cells) {
        this.columns = columns;
        this.values = values;
        this.cells = cells;
        this.target = null;
        this.weight = 1;
        this.group = null;
        this.fold = null;
    }

    private Row(Row features, @Nullable Object target, double weight, @Nullable String group, @Nullable String fold) {
        this.columns = features.columns;
        this.values = features.values;
        this.cells = features.cells;
        this.target = target;
        this.weight = weight;
        this.group = group;
        this.fold = fold;
    }

    /** A row with a number for each column. */
    public static Row of(double... features) {
        return new Row(IntStream.range(0, features.length).toArray(), features.clone(), null);
    }

    /** A row that is 0 but in those columns, which count from 0. */
    public static Row sparse(int[] columns, double[] values) {
        if (columns.length != values.length) {
            throw new BadInputException("a sparse row has " + columns.length + " columns and " + values.length
                    + " values; give one value for each column");
        }
        return new Row(columns.clone(), values.clone(), null);
    }

    /**
     * A row of a table. A {@link Number} is a number. Anything else is read by its text, as a cell of a file would be:
     * "7" is a number, and "red" a level. Null, NaN, "NA" and a name that only other rows have are missing cells.
     */
    public static Row named(Map<String, ? extends @Nullable Object> cells) {
        Map<String, Object> present = new LinkedHashMap<>();
        cells.forEach((name, value) -> present.put(name, value == null ? Double.NaN : cell(value)));
        return new Row(new int[0], new double[0], Collections.unmodifiableMap(present));
    }

    /** This row with the number to predict; under the logistic loss, one of any two numbers. */
    public Row withTarget(double value) {
        return new Row(this, value, weight, group, fold);
    }

    /** This named row with a word as its label. */
    public Row withLabel(String label) {
        if (cells == null) {
            throw new BadInputException(
                    "only a named row takes a word as its label; give this one a number with withTarget");
        }
        return new Row(this, Objects.requireNonNull(label), weight, group, fold);
    }

    /** This row, counting as that many copies of itself. */
    public Row withWeight(double value) {
        if (!(value >= 0) || Double.isInfinite(value)) {
            throw new BadInputException("a weight must be a finite number, 0 or more, but is " + value);
        }
        return new Row(this, target, value, group, fold);
    }

    /**
     * This named row with a number that is added to its margin, such as the logarithm of an exposure. If one row has
     * it, all need it, and so do those to predict.
     */
    public Row withOffset(double value) {
        if (cells == null || !Double.isFinite(value)) {
            throw new BadInputException("only a named row takes an offset, and only a finite one");
        }
        Map<String, Object> more = new LinkedHashMap<>(cells);
        more.put("(offset)", value);
        return new Row(new Row(columns, values, Collections.unmodifiableMap(more)), target, weight, group, fold);
    }

    /** This row in a group, whose rows stay together in one fold of a cross-validation. */
    public Row withGroup(String name) {
        return new Row(this, target, weight, Objects.requireNonNull(name), null);
    }

    /** This row in a fold of the caller's own, in place of any group. */
    public Row withFold(String name) {
        return new Row(this, target, weight, null, Objects.requireNonNull(name));
    }

    /** The row's group, if it has one. */
    public Optional<String> group() {
        return Optional.ofNullable(group);
    }

    /** The row's fold, if it has one. */
    public Optional<String> fold() {
        return Optional.ofNullable(fold);
    }

    /** The columns of a positional row. */
    public int[] columns() {
        return columns.clone();
    }

    /** The numbers in those columns. */
    public double[] values() {
        return values.clone();
    }

    /** The cells of a named row, each a {@link Double} or a {@link String}; empty for a positional row. */
    public Optional<Map<String, Object>> cells() {
        return Optional.ofNullable(cells);
    }

    /** The target, a {@link Double} or a {@link String}. */
    public Optional<Object> target() {
        return Optional.ofNullable(target);
    }

    /** 1 unless it was set. */
    public double weight() {
        return weight;
    }

    /** A whole number that a double cannot hold may be a key, and so keeps its digits as a text. */
    private static Object cell(Object value) {
        boolean whole = value instanceof Long || value instanceof BigInteger;
        return value instanceof Number number && !(whole && Math.abs(number.doubleValue()) >= 0x1p53)
                ? (Object) number.doubleValue()
                : value.toString();
    }
}
