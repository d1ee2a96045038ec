package dev.pawl.internal.input.cells;

import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.Words;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** Tells where one number is written in two ways in a column of levels, since the two become one level. */
final class LevelWatch {
    /** Codes such as those of diagnoses are fewer. More are identifiers, which machines write in one way. */
    private static final int MOST_WATCHED = 30_000;

    private final String column;
    private final TextPool spellings = new TextPool();
    private final Map<Double, String> firsts = new HashMap<>();
    private boolean told;

    LevelWatch(String column) {
        this.column = column;
    }

    /** Takes a number with the bytes that spell it. */
    void see(double value, byte[] bytes, int from, int to, Set<String> notices) {
        int known = spellings.size();
        if (told
                || known == MOST_WATCHED
                || Spelt.mayBeKey(value, bytes, from, to)
                || spellings.numberOf(bytes, from, to) < known) {
            return;
        }
        String first = firsts.putIfAbsent(value, spellings.text(known));
        if (first != null) {
            told = true;
            notices.add("the column " + Words.quoted(column)
                    + " has numbers that are written in two ways and are one level, such as " + Words.quoted(first)
                    + " and " + Words.quoted(spellings.text(known)) + "; " + Setting.VERBATIM.as(Words.plain(column))
                    + " keeps them apart");
        }
    }
}
