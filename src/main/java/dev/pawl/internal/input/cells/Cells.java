package dev.pawl.internal.input.cells;

import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.wording.Words;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Rows of a table before its columns have a meaning. The grid holds numbers as doubles and texts as codes. A single
 * cell is handed about as one double: a number, NaN for a missing cell, or a NaN that carries the code.
 *
 * @param lines each row's line, counted from {@code firstLine}
 * @param texts the bytes of the distinct texts, one after another
 * @param textEnds where each text ends
 * @param spellings for each number that {@linkplain Spelt may be a key}, its place among the cells, row after row, and
 *     then the number of the text that it was written as, by rising place
 * @param remarks what was assumed in reading them
 */
public record Cells(
        String source,
        List<String> names,
        CellGrid grid,
        long firstLine,
        int[] lines,
        byte[] texts,
        int[] textEnds,
        int[] spellings,
        List<String> remarks)
        implements Chunk {
    private static final long TEXT_BITS = 0x7ffc_0000_0000_0000L;

    /** The cell that stands for a text. */
    public static double text(int number) {
        return Double.longBitsToDouble(TEXT_BITS | number);
    }

    /** A missing cell that remembers its mark, by a number from 1; with 0, a plain one. */
    static double missing(int mark) {
        return Double.longBitsToDouble(Double.doubleToRawLongBits(Double.NaN) | mark);
    }

    /** Whether the cell is a text. */
    public static boolean isText(double cell) {
        return (Double.doubleToRawLongBits(cell) & TEXT_BITS) == TEXT_BITS;
    }

    /** Whether the cell is empty or NA. */
    public static boolean isMissing(double cell) {
        return Double.isNaN(cell) && !isText(cell);
    }

    /** The number of a text, or of a missing cell's mark. */
    public static int textNumber(double cell) {
        return (int) Double.doubleToRawLongBits(cell);
    }

    @Override
    public int rows() {
        return lines.length;
    }

    /** A code counts as a double, which leaves room for a rule to make it one, so the figure never changes. */
    @Override
    public long bytes() {
        return 8L * rows() * names.size()
                + 4L * lines.length
                + texts.length
                + 4L * (textEnds.length + spellings.length)
                + 64L * names.size();
    }

    @Override
    public Cells range(int from, int to) {
        return select(IntStream.range(from, to).toArray());
    }

    /** A cell; missing where the column is −1, which stands for one that these rows lack. */
    public double at(int row, int column) {
        return column < 0 ? Double.NaN : grid.at(row, column);
    }

    /** A copy of all cells, row after row. */
    public double[] flat() {
        double[] flat = new double[rows() * names.size()];
        Arrays.setAll(flat, at -> grid.at(at / names.size(), at % names.size()));
        return flat;
    }

    /** The same with the texts left out. */
    public double[] withoutTexts() {
        DoubleStream.Builder kept = DoubleStream.builder();
        for (int row = 0; row < rows(); row++) {
            for (int column = 0; column < names.size(); column++) {
                if (grid.textAt(row, column) < 0) {
                    kept.add(grid.at(row, column));
                }
            }
        }
        return kept.build().toArray();
    }

    /** The cell as the name of a level: its text, its number, or "" where it is missing. */
    public String spell(double cell) {
        if (!isText(cell)) {
            return Double.isNaN(cell) ? "" : Words.number(cell);
        }
        int number = textNumber(cell);
        return Texts.decode(texts, textStart(number), textEnds[number]);
    }

    /** The number of the text that a cell's number was written as, where that was kept; otherwise −1. */
    public int spelling(int row, int column) {
        int wanted = row * names.size() + column;
        for (int low = 0, high = spellings.length / 2; low < high; ) {
            int middle = (low + high) >>> 1;
            if (spellings[2 * middle] == wanted) {
                return spellings[2 * middle + 1];
            }
            low = spellings[2 * middle] < wanted ? middle + 1 : low;
            high = spellings[2 * middle] < wanted ? high : middle;
        }
        return -1;
    }

    /** The spellings with their cells at other places, or left out where that is negative. */
    private int[] respelt(IntUnaryOperator place) {
        IntStream.Builder kept = IntStream.builder();
        for (int k = 0; k < spellings.length; k += 2) {
            if (place.applyAsInt(spellings[k]) >= 0) {
                kept.add(place.applyAsInt(spellings[k])).add(spellings[k + 1]);
            }
        }
        return kept.build().toArray();
    }

    /** Where a text begins among the bytes, and so where the one before it ends. */
    public int textStart(int number) {
        return number == 0 ? 0 : textEnds[number - 1];
    }

    /** Where a cell stands in its source. */
    public Place place(int row, String column) {
        return new Place(source, firstLine + lines[row], column);
    }

    /** The place of each column by its name. */
    public Map<String, Integer> places() {
        Map<String, Integer> places = new HashMap<>();
        for (String name : names) {
            places.put(name, places.size());
        }
        return places;
    }

    /** Says what was assumed, and how any text that is not UTF-8 was read. */
    public void note(Set<String> notices) {
        notices.addAll(remarks);
        if (!Texts.isUtf8(texts, 0, texts.length)) {
            notices.add(Texts.LEGACY_NOTICE);
        }
    }

    /** Those columns alone, which rise, with no text of the others. */
    public Cells only(int[] columns) {
        TextPool pool = new TextPool();
        IntUnaryOperator keep = text -> pool.numberOf(texts, textStart(text), textEnds[text]);
        CellGrid kept = CellGrid.of(rows(), columns.length, (row, k) -> {
            double cell = at(row, columns[k]);
            return isText(cell) ? text(keep.applyAsInt(textNumber(cell))) : cell;
        });
        int[] spelt = respelt(at -> {
            int place = Arrays.binarySearch(columns, at % names.size());
            return place < 0 ? -1 : at / names.size() * columns.length + place;
        });
        for (int k = 1; k < spelt.length; k += 2) {
            spelt[k] = keep.applyAsInt(spelt[k]);
        }
        List<String> keptNames = Arrays.stream(columns).mapToObj(names::get).toList();
        return new Cells(source, keptNames, kept, firstLine, lines, pool.bytes(), pool.ends(), spelt, remarks);
    }

    /** The same cells under other names. */
    public Cells named(List<String> newNames) {
        return new Cells(source, newNames, grid, firstLine, lines, texts, textEnds, spellings, remarks);
    }

    /** The same cells, where their lines count from that one. */
    public Cells from(long line) {
        return placed(source, line, lines, remarks);
    }

    /** These rows, each with the cells of those after its own. They are as many, or one for all. */
    public Cells beside(Cells more) {
        int width = names.size();
        int added = more.names.size();
        CellGrid wide = CellGrid.of(rows(), width + added, (row, column) -> {
            double cell = column < width ? at(row, column) : more.at(more.rows() == 1 ? 0 : row, column - width);
            return column >= width && isText(cell) ? text(textEnds.length + textNumber(cell)) : cell;
        });
        return new Cells(
                source,
                Stream.concat(names.stream(), more.names.stream()).toList(),
                wide,
                firstLine,
                lines,
                ByteBuffer.allocate(texts.length + more.texts.length)
                        .put(texts)
                        .put(more.texts)
                        .array(),
                IntStream.concat(
                                Arrays.stream(textEnds),
                                Arrays.stream(more.textEnds).map(end -> texts.length + end))
                        .toArray(),
                respelt(at -> at + at / width * added),
                remarks);
    }

    /** Those rows alone, which rise. */
    public Cells select(int[] rows) {
        int width = names.size();
        CellGrid kept = CellGrid.of(rows.length, width, (k, column) -> grid.at(rows[k], column));
        int[] spelt = respelt(at -> {
            int place = Arrays.binarySearch(rows, at / width);
            return place < 0 ? -1 : place * width + at % width;
        });
        return new Cells(
                source,
                names,
                kept,
                firstLine,
                Arrays.stream(rows).map(row -> lines[row]).toArray(),
                texts,
                textEnds,
                spelt,
                remarks);
    }

    /** A cell as the name of a group or a label, with all that tells it from others which a double would make equal. */
    public String key(int row, int column) {
        int spelling = spelling(row, column);
        if (spelling < 0) {
            return spell(at(row, column));
        }
        String written = spell(text(spelling));
        return written.contains("e") || written.contains("E") ? written : Spelt.byValue(written, at(row, column));
    }

    /** The same cells as the rows of that source from that number on, which has no lines. */
    public Cells numbered(String newSource, long firstRow) {
        return placed(
                newSource,
                -firstRow,
                IntStream.range(0, rows()).map(row -> -row).toArray(),
                remarks);
    }

    /** The same cells at those lines of that source. */
    public Cells placed(String newSource, long newFirstLine, int[] newLines, List<String> newRemarks) {
        return new Cells(newSource, names, grid, newFirstLine, newLines, texts, textEnds, spellings, newRemarks);
    }
}
