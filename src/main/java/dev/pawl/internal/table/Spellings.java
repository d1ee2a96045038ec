package dev.pawl.internal.table;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Finds levels or labels: exactly where that is possible, and otherwise whatever the case, as TRUE finds true. */
final class Spellings {
    private static final Spellings NONE = new Spellings(List.of());

    private final Map<String, Integer> exact = new HashMap<>();
    private final Map<String, Integer> lowered = new HashMap<>();

    private Spellings(List<String> texts) {
        for (int place = 0; place < texts.size(); place++) {
            exact.put(texts.get(place), place);
            lowered.merge(texts.get(place).toLowerCase(Locale.ROOT), place, (first, second) -> -1);
        }
    }

    static Spellings of(List<String> texts) {
        return texts.isEmpty() ? NONE : new Spellings(texts);
    }

    boolean isEmpty() {
        return exact.isEmpty();
    }

    /** The place of the text; −1 where none matches, or several do. */
    int find(String text) {
        Integer place = exact.get(text);
        return place != null ? place : lowered.getOrDefault(text.toLowerCase(Locale.ROOT), -1);
    }
}
