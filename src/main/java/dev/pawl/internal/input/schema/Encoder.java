package dev.pawl.internal.input.schema;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.BlockBuilder;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns {@link Cells} into numeric rows by a schema, and counts what it had to make up for. One serves one thread. */
public final class Encoder {
    private final TableSchema schema;
    private final Purpose purpose;
    private final boolean averages;
    private final Column[] columns;
    private final int[] firstFeatures;
    private final List<Spellings> levels = new ArrayList<>();
    private final Spellings words;
    private final BlockBuilder builder = new BlockBuilder();
    private final Set<String> absent = new LinkedHashSet<>();
    private final Set<String> unknown = new LinkedHashSet<>();
    private final Set<String> unseen = new LinkedHashSet<>();
    /**
     * The levels found in this chunk, by a hash of the cell and its column. Only a fit has the rows to pay for many.
     */
    private final long[] lastCells;

    private final int[] foundLevels;
    private Listener listener = Listener.NONE;
    private long unseenCells;
    private long filled;
    private long dropped;
    private long unexposed;
    private final int featureColumns;

    /** The column of the exposure, or −1. */
    private final int exposure;

    private final TargetLandmarks landmarks = new TargetLandmarks();

    /** What the rows are for. */
    public enum Purpose {
        /** A row needs a target, and the schema's policy applies to missing cells. */
        FIT,
        /** Every row is kept. Its target is NaN where it has none, or one that the schema does not know. */
        PREDICT,
        /** As for predicting, but a target that the schema does not know is a fault, and weights are read. */
        EVALUATE,
        /** As for predicting, and a word among numbers counts as missing: the rows were checked by newer rules. */
        SCORE
    }

    /** Follows what becomes of a chunk's rows. */
    public interface Listener {
        /** Follows nothing. */
        Listener NONE = new Listener() {};

        /** That row of the chunk is the next of the block. */
        default void kept(int row) {}

        /** Its cell of that feature was missing, and is filled. */
        default void filled(int feature) {}
    }

    /** An encoder for that purpose. */
    public Encoder(TableSchema schema, Purpose purpose) {
        this(schema, purpose, false);
    }

    /** The same. One that averages gives an unseen level a 1 past the features, at the place of its column. */
    public Encoder(TableSchema schema, Purpose purpose, boolean averages) {
        this.averages = averages;
        this.schema = schema;
        this.purpose = purpose;
        this.lastCells = new long[purpose == Purpose.FIT ? 1 << 10 : 1];
        this.foundLevels = new int[lastCells.length];
        this.columns = schema.columns().toArray(new Column[0]);
        this.firstFeatures = new int[columns.length + 1];
        for (int c = 0; c < columns.length; c++) {
            firstFeatures[c + 1] =
                    firstFeatures[c] + Math.max(1, columns[c].levels().size());
            levels.add(Spellings.of(columns[c].levels()));
        }
        this.words = Spellings.of(schema.words());
        this.featureColumns = columns.length - schema.offsets().size();
        this.exposure = schema.columns().stream().map(Column::role).toList().indexOf(Column.Role.EXPOSURE);
    }

    /** The rows of a chunk. */
    public Block encode(Cells cells) {
        return encode(cells, Listener.NONE);
    }

    /** The same, with a listener. */
    public Block encode(Cells cells, Listener follower) {
        listener = follower;
        NameIndex names = new NameIndex(cells.names());
        int[] places = places(names);
        int target = names.find(schema.target());
        int weight = schema.weight() == null || purpose == Purpose.PREDICT ? -1 : names.find(schema.weight());
        if (purpose != Purpose.FIT) {
            compareColumns(cells, names, places);
        }
        String[] spelt = new String[cells.textEnds().length];
        Arrays.fill(foundLevels, -1);
        for (int row = 0; row < cells.rows(); row++) {
            if (purpose != Purpose.FIT || isKept(cells, row, target, places)) {
                listener.kept(row);
                long unseenBefore = unseenCells;
                addFeatures(cells, row, places, spelt);
                if (averages && unseenCells > unseenBefore) {
                    builder.sortRow();
                }
                double value = target(cells, row, target, spelt);
                landmarks.see(value, cells, row, schema.target());
                boolean counts = exposure < 0 || cells.at(row, places[exposure]) != 0;
                builder.endRow(value, !counts ? 0 : weight < 0 ? 1 : Census.weightOf(cells, row, weight));
            }
        }
        return builder.build();
    }

    /** The rows of a chunk of plain numbers, which is used up, so nothing is copied. It is null for any other chunk. */
    public @Nullable Block encodeInPlace(Cells cells) {
        if (featureColumns < columns.length
                || schema.weight() != null
                || !words.isEmpty()
                || Arrays.stream(columns).anyMatch(Column::isText)) {
            return null;
        }
        NameIndex names = new NameIndex(cells.names());
        Block block = PlainNumbers.of(cells, places(names), names.find(schema.target()));
        for (int row = 0; block != null && row < block.rows(); row++) {
            landmarks.see(block.targets()[row], cells, row, schema.target());
        }
        return block;
    }

    private int[] places(NameIndex names) {
        return Arrays.stream(columns)
                .mapToInt(column -> names.find(column.name()))
                .toArray();
    }

    /** Those of the rows so far. */
    public TargetLandmarks landmarks() {
        return landmarks;
    }

    private void compareColumns(Cells cells, NameIndex names, int[] places) {
        Set<String> others = new LinkedHashSet<>(cells.names());
        schema.header().stream()
                .mapToInt(names::find)
                .filter(place -> place >= 0)
                .forEach(place -> others.remove(cells.names().get(place)));
        unknown.addAll(others);
        IntStream.range(0, places.length).filter(c -> places[c] < 0).forEach(c -> absent.add(columns[c].name()));
        if (purpose != Purpose.SCORE
                && places.length > 0
                && !cells.names().isEmpty()
                && Arrays.stream(places).allMatch(place -> place < 0)) {
            throw new InputFault(cells.source() + " has none of the model's columns, " + Words.listed(absent)
                    + "; its own are " + Words.listed(cells.names())
                    + ". Rename them, or give " + Setting.HEADER.as(false) + " if the first row is data");
        }
    }

    private boolean isKept(Cells cells, int row, int target, int[] places) {
        if (Cells.isMissing(cells.at(row, target))) {
            return false;
        }
        for (int c = 0; schema.missing() == ReadOptions.Missing.DROP && c < places.length; c++) {
            if (Cells.isMissing(cells.at(row, places[c]))) {
                dropped++;
                return false;
            }
        }
        if (exposure >= 0 && Offsets.isUnexposed(cells, row, places[exposure], target)) {
            unexposed++;
            return false;
        }
        return true;
    }

    private void addFeatures(Cells cells, int row, int[] places, String[] spelt) {
        for (int c = 0; c < featureColumns; c++) {
            double cell = cells.at(row, places[c]);
            if (Double.isNaN(cell) || columns[c].isText()) {
                addOther(cells, row, c, cell, spelt);
            } else if (cell != 0) {
                builder.add(firstFeatures[c], cell);
            }
        }
        for (int c = featureColumns; c < columns.length; c++) {
            builder.add(firstFeatures[c], Offsets.of(cells, row, places[c], columns[c].name(), columns[c].role()));
        }
    }

    private void addOther(Cells cells, int row, int c, double cell, String[] spelt) {
        Column column = columns[c];
        if (Cells.isMissing(cell) && schema.missing() == ReadOptions.Missing.FAIL) {
            throw cells.place(row, column.name())
                    .fault("the cell is missing; fill it in, or fit with " + Setting.MISSING.as("mean") + " or "
                            + Setting.MISSING.as("drop"));
        }
        if (column.isText()) {
            addLevel(c, cells, cell, spelt);
            return;
        }
        double number = Cells.isText(cell) && purpose != Purpose.SCORE ? number(spell(cells, cell, spelt)) : Double.NaN;
        if (!Double.isNaN(number)) {
            builder.add(firstFeatures[c], number);
        } else if (Cells.isText(cell) && purpose != Purpose.SCORE) {
            throw cells.place(row, column.name())
                    .fault(Texts.whyNoNumber(
                            cells.spell(cell),
                            column.name(),
                            " is not a number, as the model needs here; correct it, or count it as missing with "
                                    + Setting.NA));
        } else {
            filled++;
            listener.filled(firstFeatures[c]);
            builder.add(firstFeatures[c], column.fill());
        }
    }

    private void addLevel(int c, Cells cells, double cell, String[] spelt) {
        long bits = Double.doubleToRawLongBits(cell);
        int slot = (int) (((bits + 31L * c) * 0x9e3779b97f4a7c15L) >>> 54) & (lastCells.length - 1);
        if (lastCells[slot] == bits
                && foundLevels[slot] >= firstFeatures[c]
                && foundLevels[slot] < firstFeatures[c + 1]) {
            builder.add(foundLevels[slot], 1);
            return;
        }
        String text = spell(cells, cell, spelt);
        int level = levels.get(c).find(text);
        lastCells[slot] = bits;
        foundLevels[slot] = level < 0 ? -1 : firstFeatures[c] + level;
        if (level >= 0 || averages) {
            builder.add(level >= 0 ? firstFeatures[c] + level : firstFeatures[columns.length] + c, 1);
        }
        if (level < 0 && unseenCells++ < 1000) {
            unseen.add(columns[c].name() + "=" + (text.isEmpty() ? "(missing)" : text));
        }
    }

    /** The number for a text where the model has numbers: a code that its file declared as a level, true or false. */
    private static double number(String text) {
        if (text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false")) {
            return Spellings.truth(text);
        }
        return text.matches("-?\\d{1,15}(\\.\\d{1,2}|\\.\\d{4,15})?") ? Double.parseDouble(text) : Double.NaN;
    }

    private double target(Cells cells, int row, int place, String[] spelt) {
        double cell = cells.at(row, place);
        if (Cells.isMissing(cell) || (words.isEmpty() && !Double.isNaN(cell))) {
            return cell;
        }
        if (words.isEmpty() && !Double.isNaN(number(spell(cells, cell, spelt)))) {
            return number(spell(cells, cell, spelt));
        }
        int word = words.find(spell(cells, cell, spelt));
        if (word < 0 && purpose == Purpose.EVALUATE) {
            String known = words.isEmpty() ? "a number" : "one of " + Words.listed(schema.words());
            throw cells.place(row, schema.target())
                    .fault("the target " + Words.quoted(cells.spell(cell)) + " is not " + known
                            + "; correct it, or remove the row");
        }
        return word < 0 ? Double.NaN : word;
    }

    private static String spell(Cells cells, double cell, String[] spelt) {
        if (!Cells.isText(cell)) {
            return cells.spell(cell);
        }
        int number = Cells.textNumber(cell);
        if (spelt[number] == null) {
            spelt[number] = cells.spell(cell);
        }
        return spelt[number];
    }

    /** The rows that had a target and were dropped all the same. */
    public record Dropped(long incomplete, long unexposed) {
        /** These and those. */
        public Dropped plus(Dropped more) {
            return new Dropped(incomplete + more.incomplete, unexposed + more.unexposed);
        }

        /** What to tell the user. */
        public List<String> notices() {
            List<String> notices = new ArrayList<>();
            if (incomplete > 0) {
                notices.add("dropped " + Words.count(incomplete, "row") + " with a missing cell");
            }
            if (unexposed > 0) {
                notices.add("dropped " + Words.count(unexposed, "row") + " with an exposure of 0");
            }
            return notices;
        }
    }

    /** Those so far. */
    public Dropped dropped() {
        return new Dropped(dropped, unexposed);
    }

    /** What was dropped, filled in or ignored so far, beyond what the schema's own notices say. */
    public List<String> notices() {
        List<String> notices = dropped().notices();
        if (!absent.isEmpty()) {
            notices.add("the data lacks " + Words.count(absent.size(), "column")
                    + " of the model, which count as missing: " + Words.listed(absent));
        }
        if (!unknown.isEmpty()) {
            notices.add("ignored " + Words.count(unknown.size(), "column") + " that the model does not know: "
                    + Words.listed(unknown));
        }
        if (filled > 0 && purpose != Purpose.FIT) {
            notices.add("filled " + Words.count(filled, "missing cell") + " with the means of the training data");
        }
        if (unseenCells > 0) {
            notices.add((averages ? "gave the average effect of their column to " : "ignored ")
                    + Words.count(unseenCells, "cell") + " with a level that the model has not seen: "
                    + Words.listed(unseen));
        }
        List<String> matches = Stream.concat(Stream.of(words), levels.stream())
                .flatMap(known -> known.matches().stream())
                .limit(8)
                .toList();
        if (!matches.isEmpty()) {
            notices.add("matched other spellings to the model's, reading " + String.join(", ", matches));
        }
        return notices;
    }
}
