package dev.pawl.internal.input.cells;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Holds the cells of a chunk. The columns without a text lie row after row in one array of doubles. Any other column is
 * an array of codes: the number of a text, or below 0 the place of a cell that is none.
 */
public final class CellGrid {
    private static final int MISSING = -1;

    /** For each column its place in a row of numbers, or −1 where it has codes. */
    private final int[] places;

    private final int stride;
    private final int[][] codes;
    private double[] numbers;
    private int capacity;

    /** The numbers and the marks in the columns of codes. */
    private double[] strays = new double[0];

    private int strayCount;

    /** Where cells come from. */
    public interface Source {
        /** The cell at that place. */
        double at(int row, int column);
    }

    /** Room for that many rows. The cells of a column are to be set by rising row. */
    public CellGrid(int rows, int width) {
        this(
                IntStream.range(0, width).toArray(),
                width,
                new int[width][],
                new double[Math.multiplyExact(rows, width)],
                rows);
    }

    private CellGrid(int[] places, int stride, int[][] codes, double[] numbers, int capacity) {
        this.places = places;
        this.stride = stride;
        this.codes = codes;
        this.numbers = numbers;
        this.capacity = capacity;
    }

    /** The grid of those cells, which are asked for once each, row after row. */
    public static CellGrid of(int rows, int width, Source source) {
        CellGrid grid = new CellGrid(rows, width);
        grid.copy(rows, width, source);
        return grid.packed();
    }

    /** The first rows of this grid in a wider one, whose new cells are missing. */
    public CellGrid widened(int rows, int width) {
        CellGrid wide = new CellGrid(rows, width);
        wide.copy(rows, width, (row, column) -> column < places.length ? at(row, column) : Double.NaN);
        return wide;
    }

    /** The number of columns. */
    int width() {
        return places.length;
    }

    private void copy(int rows, int columns, Source source) {
        for (int row = 0; row < rows; row++) {
            for (int column = 0; column < columns; column++) {
                set(row, column, source.at(row, column));
            }
        }
    }

    /** A cell, in the form that {@link Cells} describes. */
    public double at(int row, int column) {
        int place = places[column];
        if (place >= 0) {
            return numbers[row * stride + place];
        }
        int code = codes[column][row];
        return code >= 0 ? Cells.text(code) : code == MISSING ? Double.NaN : strays[MISSING - 1 - code];
    }

    /** The number of a cell's text; below 0 for any other cell. */
    public int textAt(int row, int column) {
        return places[column] >= 0 ? MISSING : codes[column][row];
    }

    /** The same for the first rows of a column, with −1 for other cells; empty where it has never had a text. */
    public int[] texts(int column, int rows) {
        int[] texts = places[column] >= 0 ? new int[0] : Arrays.copyOf(codes[column], rows);
        Arrays.setAll(texts, row -> Math.max(texts[row], MISSING));
        return texts;
    }

    /** Sets a cell. The first text of a column turns the cells above it into codes. */
    public void set(int row, int column, double cell) {
        int place = places[column];
        boolean word = Double.isNaN(cell) && Spelt.isWord(cell);
        if (place >= 0 && !word) {
            numbers[row * stride + place] = cell;
        } else if (place < 0 && word) {
            codes[column][row] = Cells.textNumber(cell);
        } else {
            setRare(row, column, cell);
        }
    }

    /** Apart from {@link #set}, so that the compiler takes that into the parser's loop. */
    private void setRare(int row, int column, double cell) {
        if (places[column] >= 0) {
            codes[column] = new int[capacity];
            for (int above = 0; above < row; above++) {
                codes[column][above] = code(at(above, column));
            }
            places[column] = -1;
        }
        int code = codes[column][row];
        if (code < MISSING && !Spelt.isWord(cell)) {
            strays[MISSING - 1 - code] = cell;
        } else {
            codes[column][row] = code(cell);
        }
    }

    private int code(double cell) {
        if (Spelt.isWord(cell)) {
            return Cells.textNumber(cell);
        } else if (Double.doubleToRawLongBits(cell) == Double.doubleToRawLongBits(Double.NaN)) {
            return MISSING;
        }
        strays = strayCount < strays.length ? strays : Arrays.copyOf(strays, 2 * strayCount + 16);
        strays[strayCount] = cell;
        return MISSING - ++strayCount;
    }

    /** Makes a row's cells missing, from that column on. */
    public void clear(int row, int firstColumn) {
        for (int column = firstColumn; column < places.length; column++) {
            set(row, column, Double.NaN);
        }
    }

    /** Makes room for that many rows. */
    public void reserve(int rows) {
        if (rows > capacity) {
            capacity = rows + rows / 4;
            numbers = Arrays.copyOf(numbers, Math.multiplyExact(capacity, stride));
            Arrays.setAll(codes, column -> places[column] < 0 ? Arrays.copyOf(codes[column], capacity) : codes[column]);
        }
    }

    /** The first rows in a grid of their own. This one keeps its room for the next chunk. */
    public CellGrid take(int rows) {
        int[] kept =
                IntStream.range(0, stride).filter(column -> places[column] >= 0).toArray();
        double[] narrow =
                kept.length == stride ? Arrays.copyOf(numbers, rows * stride) : new double[rows * kept.length];
        for (int row = 0, at = 0; kept.length < stride && row < rows; row++) {
            for (int column : kept) {
                narrow[at++] = numbers[row * stride + column];
            }
        }
        CellGrid taken = new CellGrid(places.clone(), kept.length, codes.clone(), narrow, rows);
        for (int place = 0; place < kept.length; place++) {
            taken.places[kept[place]] = place;
        }
        taken.strays = Arrays.copyOf(strays, strayCount);
        taken.strayCount = strayCount;
        Arrays.setAll(places, column -> column);
        Arrays.fill(codes, null);
        strayCount = 0;
        return taken;
    }

    /** All its rows, with no doubles for the columns of codes. This grid is used up. */
    public CellGrid packed() {
        return Arrays.stream(places).anyMatch(place -> place < 0) ? take(capacity) : this;
    }

    /** Its own array of the columns without a text. */
    double[] numbers() {
        return numbers;
    }

    /** The length of a row of those. */
    int stride() {
        return stride;
    }

    /** A column's place in such a row; −1 where it has codes, or is −1 itself. */
    int placeOf(int column) {
        return column < 0 ? -1 : places[column];
    }
}
