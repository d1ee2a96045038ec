package dev.pawl.internal.input.schema;

import dev.pawl.internal.data.Codes;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.wording.Words;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the feature of each cell of a schema's text columns, and counts the levels that the schema does not know. */
final class LevelCoder {
    /** What a cell gets that adds nothing to its row. */
    static final int NO_FEATURE = -1;

    private static final int MOST_NAMED = 1000;

    private final List<Column> columns;
    private final int[] firstFeatures;
    private final boolean averages;
    private final Function<String, int[]> placesOfCodes;
    /** The text columns among the schema's. */
    private final int[] textual;

    private final Spellings[] levels;
    private final Set<String> unseen = new LinkedHashSet<>();
    private long unseenCells;

    /**
     * @param averages whether an unseen level gets a feature past the others, at the place of its column
     * @param placesOfCodes as {@link SchemaBuilder#places}
     */
    LevelCoder(TableSchema schema, int[] firstFeatures, boolean averages, Function<String, int[]> placesOfCodes) {
        this.columns = schema.columns();
        this.firstFeatures = firstFeatures;
        this.averages = averages;
        this.placesOfCodes = placesOfCodes;
        textual = IntStream.range(0, columns.size())
                .filter(c -> columns.get(c).isText())
                .toArray();
        levels = Arrays.stream(textual)
                .mapToObj(c -> new Spellings(columns.get(c).levels()))
                .toArray(Spellings[]::new);
    }

    /** As {@link TableSchema#firstFeatures}, unless the columns have room to spare. */
    int[] firstFeatures() {
        return firstFeatures;
    }

    /** The text columns among the schema's. */
    int[] columns() {
        return textual;
    }

    /**
     * The codes of some rows of a chunk, whose own it may use up.
     *
     * @param places where the rest of the chunk has each of the schema's columns
     */
    Codes code(CodedCells chunk, int[] places, int[] rows, int count) {
        List<String> names =
                Arrays.stream(textual).mapToObj(c -> columns.get(c).name()).toList();
        int[] features = names.equals(chunk.coded()) ? chunk.codes() : new int[count * textual.length];
        long unseenBefore = unseenCells;
        for (int k = 0; k < textual.length; k++) {
            int coded = chunk.coded().indexOf(names.get(k));
            if (coded >= 0) {
                recode(chunk, coded, k, rows, count, features);
            } else {
                lookUp(chunk.rest(), places[textual[k]], k, rows, count, features);
            }
        }
        int size = count * textual.length;
        return unseenCells == unseenBefore
                ? Codes.regular(size == features.length ? features : Arrays.copyOf(features, size), textual.length)
                : tidied(features, count);
    }

    private void recode(CodedCells chunk, int coded, int k, int[] rows, int count, int[] features) {
        int[] codes = chunk.codes();
        int stride = chunk.coded().size();
        int[] places = placesOfCodes.apply(chunk.coded().get(coded));
        int first = firstFeatures[textual[k]];
        int missing = firstFeatures[textual[k] + 1] - 1;
        for (int i = 0; i < count; i++) {
            int code = codes[rows[i] * stride + coded];
            features[i * textual.length + k] = code < 0 ? missing : first + (places.length == 0 ? code : places[code]);
        }
    }

    private void lookUp(Cells cells, int place, int k, int[] rows, int count, int[] features) {
        // For each text of the chunk, its level plus 2 once that is known.
        int[] found = new int[cells.textEnds().length];
        Map<Double, Integer> ofNumbers = new HashMap<>();
        int[] texts = Arrays.stream(place < 0 ? new int[0] : cells.grid().texts(place, cells.rows()))
                .filter(text -> text >= 0)
                .toArray();
        levels[k].touch(cells, texts, texts.length);
        for (int i = 0; i < count; i++) {
            double cell = cells.at(rows[i], place);
            int text = Cells.isText(cell)
                    ? Cells.textNumber(cell)
                    : Double.isNaN(cell) ? -1 : cells.spelling(rows[i], place);
            int level;
            if (text < 0) {
                level = ofNumbers.computeIfAbsent(cell, number -> levels[k].find(cells.spell(number)));
            } else if (!Cells.isText(cell)) {
                level = levels[k].find(cells.spell(Cells.text(text)), cell);
            } else {
                found[text] = found[text] > 0 ? found[text] : 2 + levels[k].find(cells, text);
                level = found[text] - 2;
            }
            features[i * textual.length + k] = level >= 0
                    ? firstFeatures[textual[k]] + level
                    : unseen(k, cells, text < 0 ? cell : Cells.text(text));
        }
    }

    private int unseen(int k, Cells cells, double cell) {
        if (unseenCells++ < MOST_NAMED) {
            unseen.add(
                    columns.get(textual[k]).name() + "=" + (Cells.isMissing(cell) ? "(missing)" : cells.spell(cell)));
        }
        return averages ? firstFeatures[columns.size()] + textual[k] : NO_FEATURE;
    }

    /** Sorts each row, and drops the cells without a feature. */
    private Codes tidied(int[] features, int count) {
        int[] starts = new int[count + 1];
        int size = 0;
        for (int i = 0, at = 0; i < count; i++) {
            Arrays.sort(features, at, at + textual.length);
            for (int end = at + textual.length; at < end; at++) {
                features[size] = features[at];
                size += features[at] == NO_FEATURE ? 0 : 1;
            }
            starts[i + 1] = size;
        }
        return Codes.of(features, starts);
    }

    /** The columns of the rows that it codes. */
    int width() {
        return firstFeatures[columns.size()] + (averages ? columns.size() : 0);
    }

    /** What to say of the levels that were not known so far. */
    Optional<String> notice() {
        if (unseenCells == 0) {
            return Optional.empty();
        }
        return Optional.of((averages ? "gave the average effect of their column to " : "ignored ")
                + Words.count(unseenCells, "cell") + " with a level that the model has not seen: "
                + Words.listed(unseen));
    }

    /** The texts that were matched to another spelling so far. */
    Stream<String> matches() {
        return Arrays.stream(levels).flatMap(known -> known.matches().stream());
    }
}
