package dev.pawl.internal.input.schema;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.BlockBuilder;
import dev.pawl.internal.data.CodedBlock;
import dev.pawl.internal.data.Codes;
import dev.pawl.internal.data.RowCopier;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.NameIndex;
import dev.pawl.internal.input.cells.PlainNumbers;
import dev.pawl.internal.input.cells.TargetLandmarks;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns {@link Cells} into numeric rows by a schema, and counts what it had to make up for. One serves one thread. */
public final class Encoder {
    private final TableSchema schema;
    private final Purpose purpose;
    private final Column[] columns;
    private final int[] firstFeatures;
    /** The columns of numbers, and their features. */
    private final int[] numeric;

    private final int[] numberFeatures;
    private final LevelCoder levels;
    private final Spellings words;
    private final BlockBuilder builder = new BlockBuilder();
    private final Set<String> absent = new LinkedHashSet<>();
    private final Set<String> unknown = new LinkedHashSet<>();
    private Listener listener = Listener.NONE;
    private boolean hasTerms;
    private long filled;
    private long unread;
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
        this(schema, purpose, new LevelCoder(schema, schema.firstFeatures(), averages, name -> new int[0]));
    }

    /** An encoder to learn with, of chunks whose codes have those {@linkplain SchemaBuilder#places places}. */
    public Encoder(TableSchema schema, Function<String, int[]> placesOfCodes) {
        this(schema, Purpose.FIT, new LevelCoder(schema, schema.firstFeatures(), false, placesOfCodes));
    }

    /** The same for a window, whose columns begin at those features. A column's last is that of a missing cell. */
    public Encoder(TableSchema schema, int[] firstFeatures, Function<String, int[]> placesOfCodes) {
        this(schema, Purpose.SCORE, new LevelCoder(schema, firstFeatures, false, placesOfCodes));
    }

    private Encoder(TableSchema schema, Purpose purpose, LevelCoder levels) {
        this.schema = schema;
        this.purpose = purpose;
        this.levels = levels;
        this.columns = schema.columns().toArray(new Column[0]);
        this.firstFeatures = levels.firstFeatures();
        this.featureColumns = columns.length - schema.offsets().size();
        this.numeric = IntStream.range(0, featureColumns)
                .filter(c -> !columns[c].isText() && columns[c].width() > 0)
                .toArray();
        this.numberFeatures = Arrays.stream(numeric).map(c -> firstFeatures[c]).toArray();
        this.words = new Spellings(schema.words());
        this.exposure = schema.columns().stream().map(Column::role).toList().indexOf(Column.Role.EXPOSURE);
    }

    /** Tells it that terms will read its rows, and have their own ways with missing cells. */
    public Encoder forTerms() {
        hasTerms = true;
        return this;
    }

    /** The rows of a chunk. */
    public Block encode(Cells cells) {
        return encode(new CodedCells(cells), Listener.NONE);
    }

    /** The same for a chunk whose codes it uses up, with a listener. */
    public Block encode(CodedCells chunk, Listener follower) {
        Cells cells = chunk.rest();
        listener = follower;
        NameIndex names = new NameIndex(cells.names());
        int[] places = places(names);
        int target = names.find(schema.target());
        int weight = schema.weight() == null || purpose == Purpose.PREDICT ? -1 : names.find(schema.weight());
        if (purpose != Purpose.FIT) {
            unread += schema.marks().apply(cells, name -> true);
            compareColumns(cells, names, places);
        }
        int[] coded = Arrays.stream(columns)
                .mapToInt(column -> chunk.coded().indexOf(column.name()))
                .toArray();
        int[] kept = new int[cells.rows()];
        int count = addRows(chunk, new Places(places, coded, target, weight), kept);
        return levels.columns().length == 0 ? builder.build() : beside(levels.code(chunk, places, kept, count));
    }

    /**
     * Where a chunk has each of the schema's columns, among its cells or among its codes, and its target and weight.
     */
    private record Places(int[] ofCells, int[] ofCodes, int target, int weight) {}

    /** Adds the numbers of the rows that are kept, lists those, and says how many they are. */
    private int addRows(CodedCells chunk, Places places, int[] kept) {
        String[] spelt = new String[chunk.rest().textEnds().length];
        int count = 0;
        for (int row = 0; row < kept.length; row++) {
            if (purpose != Purpose.FIT || isKept(chunk, row, places.target(), places.ofCells(), places.ofCodes())) {
                kept[count++] = row;
                addRow(chunk, row, places, spelt);
            }
        }
        return count;
    }

    private void addRow(CodedCells chunk, int row, Places places, String[] spelt) {
        Cells cells = chunk.rest();
        listener.kept(row);
        for (int c = 0;
                schema.missing() == ReadOptions.Missing.FAIL && purpose != Purpose.SCORE && c < featureColumns;
                c++) {
            if (isMissing(chunk, row, places.ofCells()[c], places.ofCodes()[c])) {
                throw cells.place(row, columns[c].name())
                        .fault("the cell is missing; fill it in, or fit with " + Setting.MISSING.as("mean") + " or "
                                + Setting.MISSING.as("drop"));
            }
        }
        addNumbers(cells, row, places.ofCells(), spelt);
        double value = target(cells, row, places.target(), spelt);
        landmarks.see(value, cells, row, schema.target());
        boolean counts = exposure < 0 || cells.at(row, places.ofCells()[exposure]) != 0;
        builder.endRow(value, !counts ? 0 : places.weight() < 0 ? 1 : Census.weightOf(cells, row, places.weight()));
    }

    /** The builder's numbers with those codes. Where the levels are so few that most cells are not 0, dense rows are
     * faster.
     */
    private Block beside(Codes codes) {
        Block numbers = builder.buildNumbers();
        Block block = new CodedBlock(numbers, numberFeatures, codes, levels.width());
        return BlockBuilder.isDense(
                        block.stored(0, block.rows()), (double) block.rows() * firstFeatures[columns.length])
                ? RowCopier.of(block).select(block, 0, block.rows(), row -> true, column -> column)
                : block;
    }

    private static boolean isMissing(CodedCells chunk, int row, int place, int coded) {
        return coded < 0
                ? Cells.isMissing(chunk.rest().at(row, place))
                : chunk.codes()[row * chunk.coded().size() + coded] == Levels.NONE;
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
        others.removeAll(Roles.OF_ROWS);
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

    private boolean isKept(CodedCells chunk, int row, int target, int[] places, int[] coded) {
        Cells cells = chunk.rest();
        if (Cells.isMissing(cells.at(row, target))) {
            return false;
        }
        for (int c = 0; schema.missing() == ReadOptions.Missing.DROP && c < places.length; c++) {
            if (isMissing(chunk, row, places[c], coded[c])) {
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

    private void addNumbers(Cells cells, int row, int[] places, String[] spelt) {
        for (int k = 0; k < numeric.length; k++) {
            int c = numeric[k];
            double cell = cells.at(row, places[c]);
            if (Double.isNaN(cell)) {
                builder.add(k, standIn(cells, row, c, cell, spelt));
            } else if (cell != 0) {
                builder.add(k, cell);
            }
        }
        if (featureColumns < columns.length) {
            double offset = 0;
            for (int c = featureColumns; c < columns.length; c++) {
                offset += Offsets.of(cells, row, places[c], columns[c].name(), columns[c].role());
            }
            builder.offset(offset);
        }
    }

    /** The number for a cell that holds none. */
    private double standIn(Cells cells, int row, int c, double cell, String[] spelt) {
        Column column = columns[c];
        double number = Cells.isText(cell) && purpose != Purpose.SCORE ? number(spell(cells, cell, spelt)) : Double.NaN;
        if (!Double.isNaN(number)) {
            return number;
        } else if (Cells.isText(cell) && purpose != Purpose.SCORE) {
            throw cells.place(row, column.name())
                    .fault(Texts.whyNoNumber(
                            cells.spell(cell),
                            column.name(),
                            " is not a number, as the model needs here; correct it, or count it as missing with "
                                    + Setting.NA));
        }
        filled++;
        listener.filled(firstFeatures[c]);
        return column.fill();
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
        int spelling = Cells.isText(cell) ? -1 : cells.spelling(row, place);
        int word = spelling < 0
                ? words.find(spell(cells, cell, spelt))
                : words.find(cells.spell(Cells.text(spelling)), cell);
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
        if (unread > 0) {
            notices.add("counted " + Words.count(unread, "word") + " in columns of numbers as missing");
        }
        if (filled > 0 && purpose != Purpose.FIT) {
            notices.add("filled " + Words.count(filled, "missing cell")
                    + (hasTerms ? " as training did" : " with the means of the training data"));
        }
        levels.notice().ifPresent(notices::add);
        List<String> matches = Stream.concat(words.matches().stream(), levels.matches())
                .limit(8)
                .toList();
        if (!matches.isEmpty()) {
            notices.add("matched other spellings to the model's, reading " + String.join(", ", matches));
        }
        return notices;
    }
}
