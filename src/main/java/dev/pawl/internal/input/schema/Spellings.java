package dev.pawl.internal.input.schema;

import dev.pawl.internal.input.cells.CellNumbers;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.Spelt;
import dev.pawl.internal.input.cells.TextPool;
import dev.pawl.internal.wording.Words;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Finds levels or labels: exactly where that is possible, and otherwise whatever the case, the width, quotes around
 * them or a full stop after them. The ways to write true find each other, and so do those for false.
 */
final class Spellings {
    private static final Set<String> TRUE = Set.of("true", "t", "yes", "y", "1");
    private static final Set<String> FALSE = Set.of("false", "f", "no", "n", "0");
    private static final int REMEMBERED = 10_000;

    private final LevelNames texts;
    private final Map<String, Integer> matched = new TreeMap<>();

    Spellings(List<String> texts) {
        this.texts = LevelNames.of(texts);
    }

    /** The names by what other spellings have in common with them. A name that is its own key needs no entry. */
    static final class Index {
        private final LevelNames names;
        private final boolean truths;
        private final TextPool keys = new TextPool();
        /** The name of each key; −1 where several have it. */
        private final int[] places;

        Index(LevelNames names) {
            this.names = names;
            truths = names.stream().allMatch(level -> level.isEmpty() || !Double.isNaN(truth(level)));
            int[] found = new int[16];
            TextPool pool = names.pool();
            for (int place = 0; place < names.size(); place++) {
                if (truths
                        || !isOwnKey(pool.array(), pool.start(place), pool.start(place + 1))
                        || pool.array()[pool.start(place)] < 'A') {
                    String key = looseKey(names.get(place));
                    if (!key.equals(names.get(place))) {
                        int known = keys.size();
                        int number = keys.numberOf(key);
                        found = number < found.length ? found : Arrays.copyOf(found, 2 * number);
                        found[number] = number == known ? place : -1;
                    }
                }
            }
            places = found;
        }

        private String looseKey(String text) {
            String key = key(text);
            double number = truths ? truth(text) : Double.NaN;
            if (Double.isNaN(number) && !key.isEmpty() && !Character.isLetter(key.charAt(0))) {
                number = new CellNumbers().read(key, '.');
            }
            // A float is one level with the decimal that it was rounded from.
            boolean single = number == (float) number && number != Math.rint(number);
            return Double.isFinite(number)
                    ? Words.number(single ? Double.parseDouble(Float.toString((float) number)) : number)
                    : key;
        }

        /** Whether no name is another spelling of those bytes, as is plain for most new identifiers. */
        boolean hasNoOther(byte[] bytes, int from, int to) {
            return !truths && isOwnKey(bytes, from, to) && bytes[from] >= 'a' && keys.find(bytes, from, to) < 0;
        }

        int find(String text) {
            String key = looseKey(text);
            int number = keys.find(key);
            int exact = names.find(key);
            exact = exact >= 0 && looseKey(key).equals(key) ? exact : -1;
            return number < 0 ? exact : exact < 0 ? places[number] : -1;
        }
    }

    /** Whether the bytes are surely their own {@link #key}, as most identifiers are. */
    static boolean isOwnKey(byte[] bytes, int from, int to) {
        for (int at = from; at < to; at++) {
            if (bytes[at] <= '\'' || (bytes[at] >= 'A' && bytes[at] <= 'Z')) {
                return false;
            }
        }
        return to > from && bytes[to - 1] != '.';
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
        return texts.isEmpty();
    }

    /** The place of the text; −1 where none matches, or several do. */
    int find(String text) {
        int place = texts.find(text);
        return place >= 0 || isEmpty() ? place : remembered(text, texts.loose().find(text));
    }

    /** The same for a text of a chunk. */
    int find(Cells cells, int text) {
        int place = texts.pool().find(cells.texts(), cells.textStart(text), cells.textEnds()[text]);
        return place >= 0
                        || isEmpty()
                        || texts.loose().hasNoOther(cells.texts(), cells.textStart(text), cells.textEnds()[text])
                ? place
                : find(cells.spell(Cells.text(text)));
    }

    /** Fetches what finding those texts of a chunk will need. */
    void touch(Cells cells, int[] numbers, int count) {
        texts.pool().touch(cells.texts(), cells.textEnds(), numbers, count);
    }

    /** The same for a number that was written as that text. Keys that differ are not matched by their value. */
    int find(String written, double value) {
        int place = texts.find(written);
        place = place >= 0 ? place : texts.find(Spelt.byValue(written, value));
        place = place >= 0 ? place : texts.find(Words.number(value));
        if (place >= 0) {
            return place;
        }
        int near = texts.loose().find(written);
        TextPool pool = texts.pool();
        return near >= 0 && Spelt.mayBeKey(value, pool.array(), pool.start(near), pool.start(near + 1))
                ? -1
                : remembered(written, near);
    }

    private int remembered(String text, int place) {
        if (place >= 0 && matched.size() < REMEMBERED) {
            matched.put(text, place);
        }
        return place;
    }

    /** The texts that were matched to another spelling so far, each as "'a.' as 'a'". */
    List<String> matches() {
        return matched.entrySet().stream()
                .map(match -> Words.quoted(match.getKey()) + " as " + Words.quoted(texts.get(match.getValue())))
                .sorted()
                .toList();
    }
}
