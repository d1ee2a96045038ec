package dev.pawl.internal.input.table;

import dev.pawl.internal.input.cells.Cells;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What the label of a report's row says that it is. */
enum SummaryName {
    SUM(
            "(grand |sub[- ]?|zwischen|gesamt|sous-)?(totals?|sum|summe|gesamt|insgesamt|ergebnis|totaal|totale|итого|всего|合计|合計|总计|小计|小計)"
                    + "|(sub)?total .{1,60}|.{1,60} (sub)?total"),
    MEAN(
            "(grand |overall |weighted )?(average|avg|mean)|mittelwert|durchschnitt|moyenne|promedio|gemiddelde|.{1,60} average"),
    LEAST("min|minimum"),
    MOST("max|maximum"),
    /** Known by its name alone. */
    OTHER("median|std\\.? ?(dev)?|stdev|standard deviation|variance|count");

    private static final int LONGEST = 80;
    private static final int[] OPENINGS = Stream.of(
                    "tot sum sub gra zwi ges sou ins erg ove wei ave avg mea mit dur moy pro gem min max med std sta var cou"
                            .split(" "))
            .mapToInt(word -> three(word.getBytes(StandardCharsets.US_ASCII), 0))
            .sorted()
            .toArray();
    private static final int[] ENDINGS = Stream.of("tal", "al:", "age", "ge:")
            .mapToInt(word -> three(word.getBytes(StandardCharsets.US_ASCII), 0))
            .sorted()
            .toArray();

    @SuppressWarnings("ImmutableEnumChecker") // A pattern does not change.
    private final Pattern pattern;

    SummaryName(String names) {
        pattern = Pattern.compile("(?iu)(" + names + ")\\.?:?");
    }

    /** That of each text of a chunk which has one, by the text's number. */
    static Map<Integer, SummaryName> in(Cells cells) {
        Map<Integer, SummaryName> names = new HashMap<>();
        for (int text = 0; text < cells.textEnds().length; text++) {
            if (mayBeOne(cells.texts(), cells.textStart(text), cells.textEnds()[text])) {
                String label = cells.spell(Cells.text(text));
                for (SummaryName name : values()) {
                    if (name.pattern.matcher(label).matches()) {
                        names.putIfAbsent(text, name);
                    }
                }
            }
        }
        return names;
    }

    /** Spares the patterns nearly all of a log's identifiers, most of which end with a digit. */
    private static boolean mayBeOne(byte[] bytes, int from, int to) {
        if (to - from < 3 || to - from > LONGEST) {
            return false;
        }
        boolean wordy = bytes[to - 1] > '9' || bytes[to - 1] < '0' || (to - from > 5 && bytes[from + 5] == ' ');
        return wordy
                && (bytes[from] < 0
                        ? to - from <= 12 || Arrays.binarySearch(ENDINGS, three(bytes, to - 3)) >= 0
                        : Arrays.binarySearch(OPENINGS, three(bytes, from)) >= 0
                                || Arrays.binarySearch(ENDINGS, three(bytes, to - 3)) >= 0);
    }

    /** Three ASCII letters as one number, whatever their case. */
    private static int three(byte[] bytes, int at) {
        return (bytes[at] << 16 | bytes[at + 1] << 8 | bytes[at + 2]) | 0x202020;
    }
}
