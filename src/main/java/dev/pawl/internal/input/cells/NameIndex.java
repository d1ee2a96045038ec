package dev.pawl.internal.input.cells;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Finds columns by name: exactly where that is possible, and otherwise whatever the case or spacing. */
public final class NameIndex {
    private final List<String> names;
    private final Map<String, Integer> exact = new HashMap<>();
    private final Map<String, Integer> folded = new HashMap<>();

    /** An index of those names. */
    public NameIndex(List<String> names) {
        this.names = names;
        for (int place = 0; place < names.size(); place++) {
            exact.put(names.get(place), place);
        }
    }

    /** The place of the name; −1 where no name matches, or several do. */
    public int find(String name) {
        Integer place = exact.get(name);
        if (place != null) {
            return place;
        }
        if (folded.isEmpty()) {
            for (int other = 0; other < names.size(); other++) {
                folded.merge(Texts.fold(names.get(other)), other, (first, second) -> -1);
            }
        }
        return folded.getOrDefault(Texts.fold(name), -1);
    }

    /** The same, where a name that matches none may be a column's number from 1. */
    public int findOrCount(String name) {
        int place = find(name);
        return place < 0 && name.matches("[1-9]\\d{0,8}") && Integer.parseInt(name) <= names.size()
                ? Integer.parseInt(name) - 1
                : place;
    }
}
