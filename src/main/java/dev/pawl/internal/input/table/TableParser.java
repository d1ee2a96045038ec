package dev.pawl.internal.input.table;

import dev.pawl.internal.input.cells.CellGrid;
import dev.pawl.internal.input.cells.CellNumbers;
import dev.pawl.internal.input.cells.CellReader;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.Spelt;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.input.text.ChunkParser;
import dev.pawl.internal.input.text.LineException;
import dev.pawl.internal.wording.Words;
import java.util.Arrays;

/** Parses chunks of a table into {@link Cells}. */
final class TableParser implements ChunkParser {

    private final Layout layout;
    private final SkippedLines skippedInFile;
    private final int width;
    private final CellReader reader;
    private final CellNumbers numbers;
    private final CellGrid grid;
    private int[] lines = new int[64];

    private SkippedLines skipped = new SkippedLines();
    private byte[] bytes = new byte[0];
    private int rows;

    /** Whether each column last held a text, so that its next cell is first looked for among those. */
    private final boolean[] textual;

    private final Copies copies;
    private String[] copied = new String[0];

    TableParser(Layout layout, SkippedLines skippedInFile, Copies copies) {
        this.copies = copies;
        this.skippedInFile = skippedInFile;
        this.layout = layout;
        this.width = layout.names().size();
        this.grid = new CellGrid(0, width);
        this.textual = new boolean[width];
        this.reader = new CellReader(new CellReader.Rules(layout.marks(), false));
        this.numbers = reader.numbers();
        reader.expect(layout.names());
    }

    @Override
    public Parsed parse(byte[] text, int length) {
        bytes = text;
        rows = 0;

        skipped = new SkippedLines();
        Tokenizer tokens = new Tokenizer(text, length, layout.dialect().separator());
        while (tokens.nextRecord()) {
            parseRecord(tokens);
        }
        Cells cells = reader.finish(layout.source(), layout.names(), grid.take(rows), Arrays.copyOf(lines, rows));
        SkippedLines inChunk = skipped;
        String[] written = Arrays.copyOf(copied, rows * copies.columns.length);
        return new Parsed(tokens.line(), first -> {
            skippedInFile.add(inChunk, first);
            Arrays.stream(written).forEach(copies.cells);
            return cells.from(first);
        });
    }

    private void parseRecord(Tokenizer tokens) {
        int line = tokens.line();
        makeRoom();
        int start = tokens.position();
        // In a table of one column, "" is how pandas and R write a missing cell.
        boolean quotedAlone = width == 1 && bytes[start] == '"';
        int count = 0;
        int filled = 0;
        for (; tokens.nextCell(); count++) {
            boolean empty = tokens.start() == tokens.end();
            if (count < width) {
                grid.set(rows, count, empty ? Double.NaN : cell(tokens.start(), tokens.end(), line, count));
                copy(tokens, count);
            } else if (!empty) {
                throw new LineException(
                        line,
                        Integer.toString(count + 1),
                        "the row has more than the table's " + width
                                + " cells; put quotes around a cell that holds the separator");
            }
            filled += empty ? 0 : 1;
        }
        tokens.refuseStrayQuote();
        if (filled == 0 && !quotedAlone) {
            if (count > 1 || width == 1) {
                skipped.emptyRow(line);
            }
        } else if (count >= layout.leastCells()) {
            grid.clear(rows, count);
            lines[rows++] = line;
        } else if (Spelt.isWord(grid.at(rows, 0)) && (count == 1 || opensNote(start, tokens.position()))) {
            skipped.note(line);
        } else {
            throw new LineException(
                    line,
                    "",
                    "the row has " + Words.count(count, "cell") + " and the table " + layout.leastCells()
                            + "; complete it, or remove it");
        }
    }

    /** Whether the line begins as a note does: with #, with *, or with a word and a colon, such as "Source:". */
    private boolean opensNote(int from, int to) {
        int at = from;
        while (at < to && (bytes[at] < 0 || Character.isLetter(bytes[at]))) {
            at++;
        }
        return at == from ? bytes[at] == '#' || bytes[at] == '*' : bytes[at] == ':' && bytes[at + 1] == ' ';
    }

    private void copy(Tokenizer tokens, int column) {
        int[] wanted = copies.columns;
        for (int k = 0; k < wanted.length; k++) {
            if (wanted[k] == column) {
                copied[rows * wanted.length + k] = Texts.decode(bytes, tokens.start(), tokens.end());
            }
        }
    }

    private void makeRoom() {
        int kept = copies.columns.length;
        copied = (rows + 1) * kept <= copied.length ? copied : Arrays.copyOf(copied, 2 * (rows + 1) * kept);
        Arrays.fill(copied, rows * kept, (rows + 1) * kept, "");
        grid.reserve(rows + 1);
        if (rows == lines.length) {
            lines = Arrays.copyOf(lines, 2 * rows);
        }
    }

    private double cell(int from, int to, int line, int column) {
        double known = textual[column] ? reader.known(bytes, from, to) : 0;
        if (Double.isNaN(known)) {
            return known;
        }
        double cell = read(from, to, line, column);
        textual[column] = Cells.isText(cell) && !reader.isVerbatim(column);
        return cell;
    }

    private double read(int from, int to, int line, int column) {
        Dialect.Decimal decimal = layout.dialect().decimal();
        double value = numbers.read(bytes, from, to, decimal == Dialect.Decimal.COMMA ? (byte) ',' : (byte) '.');
        if (decimal == Dialect.Decimal.UNDECIDED && !reader.isVerbatim(column)) {
            value = clearReading(value, from, to, line, column);
        }
        return reader.spelt(column, value, bytes, from, to);
    }

    /** 1.234 is ambiguous only between semicolons, which suggest a decimal comma. 1,234 always is. */
    private double clearReading(double withPoint, int from, int to, int line, int column) {
        double withComma = numbers.read(bytes, from, to, (byte) ',');
        if (Double.isNaN(withPoint) || Double.isNaN(withComma) || withPoint == withComma) {
            return Double.isNaN(withPoint) ? withComma : withPoint;
        }
        if (Math.abs(withPoint) < Math.abs(withComma) && layout.dialect().separator() != ';') {
            return withPoint;
        }
        throw fault(
                line,
                column,
                DecimalFinder.ambiguous(
                        Texts.decode(bytes, from, to), Words.number(withPoint), Words.number(withComma)));
    }

    private LineException fault(int line, int column, String fault) {
        return new LineException(line, layout.names().get(column), fault);
    }
}
