package dev.pawl.internal.input.table;

import dev.pawl.internal.input.cells.CellNumbers;
import dev.pawl.internal.input.cells.Texts;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/** Finds the separator of a table from its first lines. */
final class Separators {
    /** By precedence: a comma may also be a decimal mark, and a space may be anything. */
    private static final List<Byte> ALL = List.of((byte) '\t', (byte) ';', (byte) '|', (byte) ',', (byte) ' ');
    /** For a table of one column: it splits no number, and suggests neither decimal mark. */
    private static final byte NONE = '\t';

    private static final int RECORDS = 60;

    private Separators() {}

    /** The separator that splits the lines most evenly. A first line that is one expected name is not split. */
    static byte find(byte[] head, Collection<String> expected) {
        byte best = ',';
        double bestScore = 0;
        double bestBare = 0;
        CellNumbers numbers = new CellNumbers();
        for (byte separator : ALL) {
            FirstRecords sample = FirstRecords.of(head, separator, RECORDS);
            double score = sample.agreement();
            if (score > 0) {
                if (separator == ',' && isDecimalCommas(sample, numbers)) {
                    return NONE;
                }
                // Between separators that split evenly, the right one is that which lays numbers bare.
                List<FirstRecords.Entry> later = sample.laterHalf();
                List<String> cells = later.stream()
                        .flatMap(line -> line.cells().stream())
                        .filter(cell -> !cell.isEmpty())
                        .toList();
                double bare = (double) cells.stream().filter(numbers::isNumber).count() / cells.size();
                if (separator != ' ') {
                    score += bare > 0 ? 0.5 : 0;
                } else if (best == '\t' && bestScore > 0 && bestBare == 0 && bare > 0.5) {
                    // Numbers between blanks, and a tab only before their name.
                    score += 0.5;
                } else if (bare <= 0.3 || bestScore >= 0.5 || isOneColumn(sample, expected)) {
                    score = 0;
                }
                if (score > bestScore + 0.1) {
                    best = separator;
                    bestScore = score;
                    bestBare = bare;
                }
            }
        }
        return best;
    }

    /** Looks for prose above the table, where the lines do not all split alike by the likeliest separator. */
    static Optional<Preamble> preamble(byte[] head, byte likeliest, boolean isStated) {
        FirstRecords sample = FirstRecords.of(head, likeliest, RECORDS);
        if (sample.agreement() == 1 || sample.lines().isEmpty()) {
            return Optional.empty();
        }
        boolean splitsRows = likeliest != ' '
                && sample.lines().get(sample.lines().size() - 1).cells().size() > 1;
        return (isStated || splitsRows ? List.of(likeliest) : ALL)
                .stream()
                        .map(separator -> Preamble.of(head, separator))
                        .flatMap(Optional::stream)
                        .findFirst();
    }

    /** One name right above lines such as 1,5. */
    private static boolean isDecimalCommas(FirstRecords sample, CellNumbers numbers) {
        List<FirstRecords.Entry> lines = sample.lines();
        return sample.width() == 2
                && lines.size() > 1
                && lines.get(0).cells().size() == 1
                && lines.get(0).endNumber() == lines.get(1).number()
                && lines.stream()
                        .allMatch(line -> line.cells().size() == 1
                                || line.cells().stream().allMatch(numbers::isNumber));
    }

    /** Whether the blanks lie inside the name or the cells of one column. */
    private static boolean isOneColumn(FirstRecords sample, Collection<String> expected) {
        List<FirstRecords.Entry> later = sample.laterHalf();
        String first = Texts.fold(sample.lines().get(0).text());
        return 2 * later.stream().filter(line -> line.cells().size() == 1).count() > later.size()
                || expected.stream().map(Texts::fold).anyMatch(first::equals);
    }
}
