package dev.pawl.internal.input.schema;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.input.cells.Spelt;
import dev.pawl.internal.input.cells.TextPool;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.input.cells.Tokens;
import dev.pawl.internal.input.cells.Unit;
import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.Words;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A column's {@link Levels} once all rows are read: under the names that a model gives them, and what they look like.
 */
final class LevelSet {
    private static final Pattern TRUTH = Pattern.compile("(?i)true|false");

    /** The words from which a share of all is judged, evenly spread. */
    private static final int SAMPLE = 200;

    /** Free text has more distinct texts than this, and than this share of its rows. */
    private static final int FEW_TEXTS = 20;

    private static final double VARIETY = 0.2;

    private final Levels seen;
    private final boolean hashed;
    private final TextPool names;
    private final BitSet numbers;
    /** The place among the names of each level that was seen; empty where that is its own code. */
    private final int[] places;

    private boolean withMissing;

    LevelSet(Levels seen) {
        this.seen = seen;
        TextPool met = seen.pool();
        hashed = 2 * seen.numbers().cardinality() <= seen.size() && areHashes(met, seen.numbers());
        boolean few = seen.size() <= Levels.FEW;
        if (!few && (hashed || seen.written().isEmpty()) && isAscii(met.array(), met.start(met.size()))) {
            names = met;
            numbers = seen.numbers();
            places = new int[0];
            return;
        }
        String[] spelt = new String[seen.size()];
        Arrays.setAll(spelt, this::name);
        if (Arrays.stream(spelt).allMatch(TRUTH.asMatchPredicate())) {
            spellAlike(spelt);
        }
        names = new TextPool();
        numbers = new BitSet();
        places = new int[spelt.length];
        for (int code : few ? sorted(spelt) : IntStream.range(0, spelt.length).toArray()) {
            places[code] = names.numberOf(spelt[code]);
            numbers.set(places[code], seen.numbers().get(code));
        }
    }

    /** Whether most words are hexadecimal and long enough for a hash. A log also has some such as "unknown". */
    private static boolean areHashes(TextPool met, BitSet numbers) {
        int lead = 0;
        for (int code = numbers.nextClearBit(0); code < met.size(); code = numbers.nextClearBit(code + 1)) {
            lead += isHash(met.array(), met.start(code), met.start(code + 1)) ? 1 : -1;
        }
        return lead > 0;
    }

    private static boolean isHash(byte[] bytes, int from, int to) {
        int at = from;
        while (at < to && HexFormat.isHexDigit(bytes[at])) {
            at++;
        }
        return at == to && to - from >= Spelt.SHORTEST;
    }

    private static boolean isAscii(byte[] bytes, int length) {
        int any = 0;
        for (int at = 0; at < length; at++) {
            any |= bytes[at];
        }
        return any >= 0;
    }

    /** Each program has its own case for true and false, and one table may come from several. The first case stands. */
    private static void spellAlike(String[] truths) {
        Map<String, String> firsts = new HashMap<>();
        Arrays.setAll(
                truths, code -> firsts.computeIfAbsent(truths[code].toLowerCase(Locale.ROOT), unseen -> truths[code]));
    }

    private String name(int code) {
        TextPool met = seen.pool();
        String name = Texts.decode(met.array(), met.start(code), met.start(code + 1));
        return seen.written().get(code) && !hashed ? Spelt.byValue(name, Double.parseDouble(name)) : name;
    }

    /** Numbers first, by their value. */
    private int[] sorted(String[] spelt) {
        double[] values = new double[spelt.length];
        Integer[] order = new Integer[spelt.length];
        for (int code = 0; code < spelt.length; code++) {
            values[code] = seen.numbers().get(code) && !hashed ? Double.parseDouble(spelt[code]) : Double.NaN;
            order[code] = code;
        }
        Arrays.sort(order, (a, b) -> {
            int byValue = Double.compare(values[a], values[b]);
            return byValue != 0 ? byValue : spelt[a].compareTo(spelt[b]);
        });
        return Arrays.stream(order).mapToInt(Integer::intValue).toArray();
    }

    /** The names for a model, perhaps with a last one for missing cells. */
    LevelNames names(boolean andMissing) {
        seen.checkLimit();
        int known = names.size();
        withMissing |= andMissing && names.numberOf("") == known;
        return new LevelNames(names);
    }

    /** See {@link #places}. */
    int[] places() {
        return places;
    }

    /** Whether the column holds hashes, among which a number is just another. */
    boolean isHashed() {
        return hashed;
    }

    /** Without that for missing cells. */
    int distinct() {
        return names.size() - (withMissing ? 1 : 0);
    }

    /** The cells that were not missing. */
    long counted() {
        return seen.counted();
    }

    int numberCount() {
        return numbers.cardinality();
    }

    int wordCount() {
        return distinct() - numberCount();
    }

    private IntStream wordPlaces() {
        return IntStream.iterate(
                numbers.nextClearBit(0), place -> place < distinct(), place -> numbers.nextClearBit(place + 1));
    }

    private Stream<String> words() {
        return wordPlaces().mapToObj(names::text);
    }

    /** The share of the distinct words that are so, judged on a sample of them. */
    double shareOfWords(Predicate<String> test) {
        int[] all = numbers.isEmpty() ? null : wordPlaces().toArray();
        int words = wordCount();
        int tried = Math.min(SAMPLE, words);
        int passed = 0;
        for (int k = 0; k < tried; k++) {
            int at = (int) ((long) k * words / tried);
            passed += test.test(names.text(all == null ? at : all[at])) ? 1 : 0;
        }
        return (double) passed / Math.max(1, tried);
    }

    /** Whether the column is free text: most of its texts have several words, and few recur often. */
    boolean isProse() {
        return distinct() > FEW_TEXTS
                && distinct() > VARIETY * (double) counted()
                && shareOfWords(Tokens::isProse) > 0.5
                && wordCount() > numberCount();
    }

    /** Whether every word has at least that many rows. */
    boolean wordsRecur(int rows) {
        return IntStream.range(0, seen.size()).allMatch(code -> seen.numbers().get(code) || seen.count(code) >= rows);
    }

    boolean areNumbersWhole() {
        return numbers.stream()
                .mapToDouble(place -> Double.parseDouble(names.text(place)))
                .allMatch(number -> number == Math.rint(number));
    }

    /** The groups of words that differ only in spelling, in order. */
    List<List<String>> alike() {
        TextPool keys = new TextPool();
        int[] firsts = new int[0];
        Map<String, SortedSet<String>> groups = new TreeMap<>();
        for (int place = numbers.nextClearBit(0); place < distinct(); place = numbers.nextClearBit(place + 1)) {
            if (!Spellings.isOwnKey(names.array(), names.start(place), names.start(place + 1))) {
                String key = Spellings.key(names.text(place));
                int known = keys.size();
                int number = keys.numberOf(key);
                firsts = number < firsts.length ? firsts : Arrays.copyOf(firsts, 2 * number + 16);
                firsts[number] = number == known ? place : firsts[number];
                int other = number == known ? names.find(key) : firsts[number];
                if (other >= 0 && other != place && !numbers.get(other)) {
                    groups.computeIfAbsent(key, unseen -> new TreeSet<>())
                            .addAll(List.of(names.text(other), names.text(place)));
                }
            }
        }
        return groups.values().stream().map(List::copyOf).toList();
    }

    /** The error that says that of the first word. */
    BadInputException fault(String what) {
        return Objects.requireNonNull(seen.firstWordAt()).fault(Words.quoted(seen.firstWord()) + what);
    }

    /** The error for a word among numbers. */
    BadInputException typo(String remedy) {
        Place place = Objects.requireNonNull(seen.firstWordAt());
        return place.fault(Texts.whyNoNumber(
                seen.firstWord(), place.column(), " is not a number, as the rest of the column is; " + remedy));
    }

    /** Refuses a column whose only words are numbers that cannot be data. */
    void checkFinite() {
        Place place = seen.firstWordAt();
        Optional<String> fault = Texts.whyUnusable(seen.firstWord());
        if (place != null
                && fault.isPresent()
                && words().map(Texts::whyUnusable).allMatch(Optional::isPresent)) {
            throw place.fault(fault.get());
        }
    }

    /**
     * The unit that at least that share of the distinct words carry, or lack only a number for; null where none does.
     * It is refused where its numbers could have either decimal mark.
     */
    @Nullable
    Unit unit(double share) {
        Map<String, Integer> met = new HashMap<>();
        words().limit(SAMPLE)
                .map(Unit::of)
                .filter(name -> !name.isEmpty())
                .forEach(name -> met.merge(name, 1, Integer::sum));
        Unit point = new Unit(
                met.isEmpty()
                        ? ""
                        : Collections.max(met.entrySet(), Map.Entry.comparingByValue())
                                .getKey(),
                false);
        if (met.isEmpty()
                || shareOfWords(word -> Unit.of(word).equals(point.name()) || point.isMissing(word)) < share) {
            return null;
        }
        Unit comma = new Unit(point.name(), true);
        long pointLeads = words().mapToLong(
                        word -> Boolean.compare(Double.isNaN(comma.read(word)), Double.isNaN(point.read(word))))
                .sum();
        if (pointLeads == 0
                && words().anyMatch(word -> point.read(word) > comma.read(word))
                && words().noneMatch(word -> Unit.of(word).equals(point.name()) && !word.contains(","))) {
            throw fault(" may have a decimal comma or a thousands mark; remove the unit, and give " + Setting.DECIMAL);
        }
        return pointLeads < 0 ? comma : point;
    }

    /** The rows whose word is neither a number with that unit nor a mark with it. */
    long rowsOtherThan(Unit unit) {
        return IntStream.range(0, seen.size())
                .filter(code ->
                        !seen.numbers().get(code) && Double.isNaN(unit.read(name(code))) && !unit.isMissing(name(code)))
                .mapToLong(code -> Math.max(1, seen.count(code)))
                .sum();
    }
}
