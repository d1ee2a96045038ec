package dev.pawl.internal.input.schema;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.input.text.Limits;
import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.Words;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The distinct cells of a column that may be text, as far as the limit on levels. */
public final class Levels {
    private static final Pattern MEASURE = Pattern.compile("[-+]?\\d[\\d.,]*+\\h?([\\p{L}°]\\S{0,7})");

    private final Map<String, Long> words = new HashMap<>();
    private final Set<Double> numbers = new HashSet<>();
    private long counted;
    private @Nullable Place firstWordAt;
    private String firstWord = "";
    private @Nullable Place overflowAt;

    /** Levels as plain values, which can cross a network. */
    public record Digest(
            Map<String, Long> words,
            Set<Double> numbers,
            long counted,
            @Nullable Place firstWordAt,
            String firstWord,
            @Nullable Place overflowAt,
            @Nullable Place lastAt) {}

    /** Those of each of the columns in some chunks. */
    public static Map<String, Digest> digests(List<Cells> chunks, Set<String> columns, String target) {
        Map<String, Digest> digests = new HashMap<>();
        for (String name : columns) {
            Levels seen = new Levels();
            chunks.forEach(cells ->
                    seen.add(cells, cells.names().indexOf(name), cells.names().indexOf(target)));
            Cells last = chunks.isEmpty() ? null : chunks.get(chunks.size() - 1);
            digests.put(
                    name,
                    new Digest(
                            seen.words,
                            seen.numbers,
                            seen.counted,
                            seen.firstWordAt,
                            seen.firstWord,
                            seen.overflowAt,
                            last == null ? null : last.place(last.rows() - 1, name)));
        }
        return digests;
    }

    /** Adds what was seen in other rows. Where either is past the limit, it stands for both. */
    void add(Digest other) {
        Place word = other.firstWordAt();
        if (word != null
                && (firstWordAt == null
                        || (word.source().equals(firstWordAt.source())
                                && Math.abs(word.line()) < Math.abs(firstWordAt.line())))) {
            firstWordAt = word;
            firstWord = other.firstWord();
        }
        if (overflowAt != null) {
            return;
        }
        if (other.overflowAt() != null) {
            words.clear();
            numbers.clear();
            counted = 0;
        }
        other.words().forEach((text, count) -> words.merge(text, count, Long::sum));
        numbers.addAll(other.numbers());
        counted += other.counted();
        overflowAt = other.overflowAt() == null && distinct() > Limits.LEVELS ? other.lastAt() : other.overflowAt();
    }

    /** Counts the column's cells in the rows that have a target. */
    void add(Cells cells, int column, int target) {
        if (overflowAt != null && (firstWordAt != null || cells.textEnds().length == 0)) {
            return;
        }
        // A word's repeats in the chunk are added at the end, which spares a look-up for each cell.
        int[] counts = new int[cells.textEnds().length];
        for (int row = 0; row < cells.rows() && column >= 0 && (overflowAt == null || firstWordAt == null); row++) {
            double cell = cells.at(row, column);
            if (Cells.isMissing(cell) || Cells.isMissing(cells.at(row, target))) {
                continue;
            }
            if (Cells.isText(cell) && firstWordAt == null) {
                firstWordAt = cells.place(row, cells.names().get(column));
                firstWord = cells.spell(cell);
            }
            if (overflowAt == null) {
                counted++;
                if (!Cells.isText(cell)) {
                    numbers.add(cell + 0.0);
                } else if (counts[Cells.textNumber(cell)]++ == 0) {
                    words.merge(cells.spell(cell), 1L, Long::sum);
                }
                overflowAt = distinct() > Limits.LEVELS
                        ? cells.place(row, cells.names().get(column))
                        : null;
            }
        }
        for (int number = 0; number < counts.length; number++) {
            if (counts[number] > 1) {
                words.merge(cells.spell(Cells.text(number)), counts[number] - 1L, Long::sum);
            }
        }
    }

    int distinct() {
        return words.size() + numbers.size();
    }

    /** The cells counted before the limit was passed. */
    long counted() {
        return counted;
    }

    Map<String, Long> words() {
        return words;
    }

    Set<Double> numbers() {
        return numbers;
    }

    /** The levels in order, numbers first. */
    List<String> sorted() {
        return Stream.concat(
                        numbers.stream().sorted().map(Words::number),
                        words.keySet().stream().sorted())
                .toList();
    }

    /** The error for a word among numbers. */
    BadInputException typo(String remedy) {
        Place place = Objects.requireNonNull(firstWordAt);
        return place.fault(Texts.whyNoNumber(
                firstWord, place.column(), " is not a number, as the rest of the column is; " + remedy));
    }

    /** Refuses a column whose only words are numbers that cannot be data. */
    void checkFinite() {
        Optional<String> fault = Texts.whyUnusable(firstWord);
        if (firstWordAt != null
                && fault.isPresent()
                && words.keySet().stream().map(Texts::whyUnusable).allMatch(Optional::isPresent)) {
            throw firstWordAt.fault(fault.get());
        }
    }

    /** Refuses a column of numbers that all carry one unit, such as 12.5 kg. */
    void checkUnit() {
        List<String> units = words.keySet().stream()
                .map(MEASURE::matcher)
                .map(measure -> measure.matches() ? measure.group(1) : "")
                .distinct()
                .toList();
        if (firstWordAt != null && units.size() == 1 && !units.get(0).isEmpty()) {
            throw firstWordAt.fault(
                    Words.quoted(firstWord) + " is a number with a unit; remove the unit, leave the column out with "
                            + Setting.IGNORE + ", or read it as levels with " + Setting.TEXT);
        }
    }

    /** Refuses a column with too many levels. */
    void checkLimit() {
        if (overflowAt != null) {
            throw overflowAt.fault("the column has more than the limit of " + Limits.LEVELS
                    + " levels; group them, or leave it out with " + Setting.IGNORE);
        }
    }
}
