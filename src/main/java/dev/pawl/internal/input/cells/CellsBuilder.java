package dev.pawl.internal.input.cells;

import dev.pawl.internal.input.text.Limits;
import dev.pawl.internal.input.text.NumberScanner;
import dev.pawl.internal.input.text.Place;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Collects {@link Cells} row by row, for sources that name each cell: JSON objects, maps, and other chunks. */
public final class CellsBuilder {
    private final String source;
    private final MissingMarks marks;
    private final Set<String> verbatim = new HashSet<>();
    private final Map<String, Integer> places = new HashMap<>();
    private final List<String> names = new ArrayList<>();
    private final TextPool pool = new TextPool();
    private final Spelt keys = new Spelt();
    private final IntStream.Builder lines = IntStream.builder();
    private final BitSet filled = new BitSet();

    /** The rows so far and the open one, with room for more names. */
    private CellGrid room = new CellGrid(1, 0);

    private int rows;

    /** A builder whose messages name that source. */
    public CellsBuilder(String source, MissingMarks marks) {
        this.source = source;
        this.marks = marks;
        marks.columns().forEach((name, rule) -> {
            if (rule.kind() == ColumnRule.Kind.VERBATIM) {
                verbatim.add(Texts.fold(name));
            }
        });
    }

    /** The cells that {@link #build} would make. Rows with ever new names make that the square of their number. */
    public long size() {
        return (rows + 1L) * names.size();
    }

    /** Sets a cell of the open row to a number, or to missing where it is NaN. */
    public void number(String name, double value, int line) {
        if (!Double.isNaN(value) && !NumberScanner.isUsable(value)) {
            throw new Place(source, line, name).fault(NumberScanner.tooLarge(Double.toString(value)));
        }
        set(name, Double.isNaN(value) ? Double.NaN : value, line);
    }

    /** Sets a cell of the open row to a text, which is read as a table's cell would be. */
    public void text(String name, String value, int line) {
        String text = Texts.clean(value);
        byte[] bytes = (text + "\n").getBytes(StandardCharsets.UTF_8);
        NumberScanner scanner = new NumberScanner();
        double number = scanner.scan(bytes, 0, (byte) '.');
        if (marks.isMissing(text)) {
            set(name, MissingMarks.cell(text), line);
        } else if (scanner.end() != bytes.length - 1 || !NumberScanner.isUsable(number) || isVerbatim(name)) {
            level(name, text, line);
        } else {
            set(
                    name,
                    Spelt.mayBeKey(number, bytes, 0, bytes.length - 1)
                            ? keys.cell(number, pool.numberOf(text))
                            : number,
                    line);
        }
    }

    /** Whether some row has had a value under that name. */
    public boolean has(String name) {
        Integer place = places.get(name);
        return place != null && filled.get(place);
    }

    /** Whether the numbers of a column are texts like any other. */
    public boolean isVerbatim(String name) {
        return !verbatim.isEmpty() && verbatim.contains(Texts.fold(name));
    }

    /** Sets a cell of the open row to a text, whatever that looks like. */
    public void level(String name, String text, int line) {
        set(name, Cells.text(pool.numberOf(text)), line);
    }

    private void set(String name, double cell, int line) {
        Integer place = places.get(name);
        if (place == null) {
            place = places.computeIfAbsent(Texts.fold(name), folded -> names.size());
            places.put(name, place);
        }
        if (place == names.size()) {
            if (place == Limits.COLUMNS) {
                throw new Place(source, line, name)
                        .fault("there are more names than the limit of " + Limits.COLUMNS
                                + " columns; send wide rows as LIBSVM text");
            }
            names.add(Texts.clean(name));
        }
        if (place == room.width()) {
            room = room.widened(rows + 1, 2 * place + 1);
        }
        room.set(rows, place, cell);
        if (!Cells.isMissing(cell)) {
            filled.set(place);
        }
    }

    /** Ends the open row, which stands at that line. */
    public void endRow(int line) {
        lines.add(line);
        room.reserve(++rows + 1);
        room.clear(rows, 0);
    }

    /** Adds all rows of a chunk. */
    public void addAll(Cells cells) {
        for (int row = 0; row < cells.rows(); row++) {
            for (int column = 0; column < cells.names().size(); column++) {
                copy(cells.names().get(column), cells, row, column);
            }
            endRow(rows + 1);
        }
    }

    /** Sets a cell of the open row to one of a chunk. */
    public void copy(String name, Cells cells, int row, int column) {
        double cell = cells.at(row, column);
        int spelling = cells.spelling(row, column);
        if (Cells.isText(cell)) {
            cell = Cells.text(pool.numberOf(cells.spell(cell)));
        } else if (spelling >= 0) {
            cell = keys.cell(cell, pool.numberOf(cells.spell(Cells.text(spelling))));
        }
        set(name, cell, 0);
    }

    /** The rows. Call it once. */
    public Cells build() {
        CellGrid grid = CellGrid.of(rows, names.size(), room::at);
        return new Cells(
                source,
                List.copyOf(names),
                grid,
                0,
                lines.build().toArray(),
                pool.bytes(),
                pool.ends(),
                keys.settle(grid, rows, names.size()),
                List.of());
    }
}
