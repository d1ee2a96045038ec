package dev.pawl.internal.input.schema;

import dev.pawl.internal.input.cells.CellReader;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.wording.Words;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The texts that find a column's levels, for a runtime that can only look a text up exactly. */
public final class LevelKeys {
    private static final List<String> TRUTHS = List.of("true", "t", "yes", "y", "1", "false", "f", "no", "n", "0");
    private static final int SHORT = 4;

    private LevelKeys() {}

    /**
     * The levels, the marks for missing cells and their common other spellings, each with the place that the
     * {@link Encoder} gives it. A missing cell has the place −1.
     */
    public static Map<String, Integer> of(Column column, MissingMarks marks) {
        Spellings levels = new Spellings(column.levels());
        CellReader reader = new CellReader(new CellReader.Rules(marks, false));
        reader.expect(List.of(column.name()));
        Map<String, Integer> keys = column.levels().size() > Levels.FEW ? new LinkedHashMap<>() : new TreeMap<>();
        // Identifiers by the thousand are written by machines, in one way.
        List<String> spelt = column.levels().size() > Levels.FEW ? List.of() : column.levels();
        Stream.of(spelt, marks.candidates(), TRUTHS)
                .flatMap(List::stream)
                .flatMap(LevelKeys::spellings)
                .forEach(text -> {
                    double cell = reader.text(0, text);
                    int place = Cells.isMissing(cell)
                            ? -1
                            : levels.find(Cells.isText(cell) ? Texts.clean(text) : Words.number(cell));
                    if (place >= 0 || Cells.isMissing(cell)) {
                        keys.put(text, place);
                    }
                });
        // A format may declare a level that looks like another number, or like a mark.
        column.levels().stream()
                .filter(level -> !level.isEmpty())
                .forEach(level -> keys.putIfAbsent(level, levels.find(level)));
        return keys;
    }

    private static Stream<String> spellings(String text) {
        String lower = text.toLowerCase(Locale.ROOT);
        Stream.Builder<String> all = Stream.<String>builder()
                .add(text)
                .add(lower)
                .add(text.toUpperCase(Locale.ROOT))
                .add(Normalizer.normalize(text, Normalizer.Form.NFD));
        if (text.matches("-?\\d+")) {
            all.add(text + ".0");
            // Postal codes and the like lose their leading zeros as levels.
            IntStream.rangeClosed(1, text.startsWith("-") ? 0 : 6 - text.length())
                    .forEach(zeros -> all.add("0".repeat(zeros) + text));
        }
        if (text.matches("-?\\d+\\.\\d+(E-?\\d{1,2})?")) {
            String plain = new BigDecimal(text).stripTrailingZeros().toPlainString();
            all.add(plain).add(plain + (plain.contains(".") ? "0" : ".0"));
        }
        // Every mix of cases for a short text, as marks have them, and a capital first for a longer one.
        for (int capitals = 1; capitals < (lower.length() <= SHORT ? 1 << lower.length() : 2); capitals++) {
            char[] letters = lower.toCharArray();
            for (int k = 0; k < Math.min(SHORT, letters.length); k++) {
                letters[k] = (capitals >> k & 1) == 1 ? Character.toUpperCase(letters[k]) : letters[k];
            }
            all.add(new String(letters));
        }
        return all.build();
    }
}
