package dev.pawl.internal.terms;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.input.cells.Variable;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Rows by their columns, as terms read them. It keeps what terms derive from them, for any that need it again. */
public final class Observations {
    static final int DAY = 86_400;
    private static final int LEAP_YEAR = 2000;

    private final Block ends;
    private final Map<String, double[]> numbers;
    private final Map<String, Texts> texts;
    private final Map<Object, Object> kept = new ConcurrentHashMap<>();

    /** A column of texts: for each row the place of its name, or −1 where the names lack it. */
    record Texts(int[] codes, List<String> names) {}

    /**
     * @param ends of no column, with the rows' targets, weights and offsets
     * @param numbers with NaN for a missing cell, and a date as seconds
     */
    Observations(Block ends, Map<String, double[]> numbers, Map<String, Texts> texts) {
        this.ends = ends;
        this.numbers = numbers;
        this.texts = texts;
    }

    public int rows() {
        return ends.rows();
    }

    /** How many columns hold numbers or dates. */
    int numberColumns() {
        return numbers.size();
    }

    /** That many rows, one from each stretch of them, at places that follow no period. */
    public int[] spread(int count) {
        SplittableRandom random = new SplittableRandom(0);
        return IntStream.range(0, count)
                .map(k -> random.nextInt((int) ((long) k * rows() / count), (int) ((k + 1L) * rows() / count)))
                .toArray();
    }

    /** The targets, the weights and the offsets. */
    public Block ends() {
        return ends;
    }

    /** The same rows with the targets, the weights and the offsets of that block. */
    public Observations with(Block newEnds) {
        Observations changed = new Observations(newEnds, numbers, texts);
        changed.kept.putAll(kept);
        return changed;
    }

    boolean isText(Variable variable) {
        return texts.containsKey(variable.column());
    }

    Texts texts(String column) {
        return Objects.requireNonNull(texts.get(column));
    }

    /** Each row's number, or for a column of levels the place of its level. */
    double[] values(Variable variable) {
        if (isText(variable)) {
            return keep(variable, double[].class, () -> Arrays.stream(
                            texts(variable.column()).codes())
                    .asDoubleStream()
                    .toArray());
        }
        double[] whole = Objects.requireNonNull(numbers.get(variable.column()));
        return variable.part() == Variable.Part.WHOLE
                ? whole
                : keep(variable, double[].class, () -> Arrays.stream(whole)
                        .map(seconds -> Double.isNaN(seconds) ? seconds : part(variable.part(), seconds))
                        .toArray());
    }

    private static double part(Variable.Part part, double seconds) {
        long day = (long) Math.floor(seconds / DAY);
        return switch (part) {
            case HOUR -> (seconds - (double) day * DAY) / 3600;
            case WEEKDAY -> LocalDate.ofEpochDay(day).getDayOfWeek().getValue();
            case YEARDAY -> LocalDate.ofEpochDay(day).withYear(LEAP_YEAR).getDayOfYear();
            default -> seconds / DAY;
        };
    }

    /** What is kept under a key, which is made when there is none. Two threads may both make it. */
    <T> T keep(Object key, Class<T> type, Supplier<T> maker) {
        Object known = kept.get(List.of(key, type));
        if (known == null) {
            known = maker.get();
            kept.put(List.of(key, type), known);
        }
        return type.cast(known);
    }
}
