package dev.pawl.internal.input.schema;

import dev.pawl.internal.input.cells.CellNumbers;
import dev.pawl.internal.wording.Words;
import java.text.Normalizer;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/**
 * Finds levels or labels: exactly where that is possible, and otherwise whatever the case, the width, quotes around
 * them or a full stop after them. The ways to write true find each other, and so do those for false.
 */
final class Spellings {
    private static final Spellings NONE = new Spellings(List.of());
    private static final Set<String> TRUE = Set.of("true", "t", "yes", "y", "1");
    private static final Set<String> FALSE = Set.of("false", "f", "no", "n", "0");
    private static final int REMEMBERED = 10_000;

    private final List<String> texts;
    private final Map<String, Integer> exact = new HashMap<>();
    private final Map<String, Integer> loose = new HashMap<>();
    private final Map<String, Integer> matched = new HashMap<>();
    private boolean truths;

    private Spellings(List<String> texts) {
        this.texts = texts;
        for (int place = 0; place < texts.size(); place++) {
            exact.put(texts.get(place), place);
        }
    }

    static Spellings of(List<String> texts) {
        return texts.isEmpty() ? NONE : new Spellings(texts);
    }

    /** What texts that differ only in spelling have in common. */
    static String key(String text) {
        String plain = Normalizer.normalize(text, Normalizer.Form.NFKC)
                .toLowerCase(Locale.ROOT)
                .strip();
        if (plain.length() > 2 && "'\"".indexOf(plain.charAt(0)) >= 0 && plain.endsWith(plain.substring(0, 1))) {
            plain = plain.substring(1, plain.length() - 1).strip();
        }
        return plain.length() > 1 && plain.endsWith(".") ? plain.substring(0, plain.length() - 1) : plain;
    }

    /** 1 for a way to write true, 0 for one to write false, and NaN for any other text. */
    static double truth(String text) {
        String key = key(text);
        return TRUE.contains(key) ? 1 : FALSE.contains(key) ? 0 : Double.NaN;
    }

    boolean isEmpty() {
        return exact.isEmpty();
    }

    /** The place of the text; −1 where none matches, or several do. */
    int find(String text) {
        Integer place = exact.get(text);
        if (place != null || isEmpty()) {
            return place != null ? place : -1;
        }
        if (loose.isEmpty()) {
            truths = texts.stream().allMatch(level -> level.isEmpty() || !Double.isNaN(truth(level)));
            exact.forEach((level, own) -> loose.merge(looseKey(level), own, (first, second) -> -1));
        }
        Function<String, Integer> search = unknown -> loose.getOrDefault(looseKey(unknown), -1);
        return matched.size() < REMEMBERED ? matched.computeIfAbsent(text, search) : search.apply(text);
    }

    private String looseKey(String text) {
        double number = truths ? truth(text) : Double.NaN;
        number = Double.isNaN(number) ? new CellNumbers().read(key(text), '.') : number;
        return Double.isNaN(number) ? key(text) : Words.number(number);
    }

    /** The texts that were matched to another spelling so far, each as "'a.' as 'a'". */
    List<String> matches() {
        return matched.entrySet().stream()
                .filter(match -> match.getValue() >= 0)
                .map(match -> Words.quoted(match.getKey()) + " as " + Words.quoted(texts.get(match.getValue())))
                .sorted()
                .toList();
    }
}
