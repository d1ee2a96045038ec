package dev.pawl.internal.input.schema;

import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What in a column that is used may not be what the user meant. */
final class ColumnDoubts {
    private static final Pattern CODE = Pattern.compile("[A-Z]{2,3}");
    private static final int MOST_GROUPS = 3;

    private ColumnDoubts() {}

    /** The notices for a column with that count and those levels, where it has any. */
    static List<String> about(String name, Census.Tally tally, @Nullable LevelSet levels) {
        List<String> notices = new ArrayList<>();
        List<String> errors = IntStream.range(1, tally.marked.length)
                .filter(mark -> tally.marked[mark] > 0)
                .mapToObj(mark -> tally.marked[mark] + " of " + MissingMarks.REMEMBERED.get(mark))
                .toList();
        if (!errors.isEmpty()) {
            notices.add("counted a spreadsheet's errors in " + Words.quoted(name) + " as missing cells: "
                    + String.join(", ", errors));
        }
        if (tally.marked[0] > 0 && levels != null && levels.shareOfWords(CODE.asMatchPredicate()) > 0.5) {
            notices.add("counted NA in " + Words.quoted(name)
                    + " as missing, though it stands among codes like it; if it is one, give "
                    + Setting.NOT_NA.as("NA"));
        }
        List<String> alike = levels == null
                ? List.of()
                : levels.alike().stream()
                        .limit(MOST_GROUPS + 1)
                        .map(Words::listed)
                        .toList();
        if (!alike.isEmpty()) {
            notices.add(
                    "the column " + Words.quoted(name) + " has levels that differ only in spelling, and count apart: "
                            + String.join("; ", alike.subList(0, Math.min(alike.size(), MOST_GROUPS)))
                            + (alike.size() > MOST_GROUPS ? "; and more" : "") + ". Spell them alike if they are one");
        }
        return notices;
    }
}
