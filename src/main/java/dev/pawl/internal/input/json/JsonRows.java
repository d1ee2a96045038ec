package dev.pawl.internal.input.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.CellsBuilder;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.input.text.Place;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * Reads a batch of flat JSON objects as rows. A name that a row lacks, or null, is a missing cell. A list or an object
 * is left out, unless earlier rows have plain values under its name.
 */
public final class JsonRows implements JsonObjects.Sink {
    /** The cells of one chunk. Rows with ever new names would otherwise make a rectangle of their number squared. */
    private static final int CHUNK_CELLS = 1 << 16;

    private final String source;
    private final MissingMarks marks;
    private final Set<String> ignored;
    private final Consumer<Cells> consumer;
    private final Set<String> nested = new LinkedHashSet<>();
    private CellsBuilder cells;

    private JsonRows(String source, ReadOptions options, Consumer<Cells> consumer) {
        this.source = source;
        this.marks = MissingMarks.of(options);
        this.ignored = options.ignore().stream().map(Texts::fold).collect(Collectors.toSet());
        this.consumer = consumer;
        this.cells = new CellsBuilder(source, marks);
    }

    /**
     * Reads all rows, which may or may not stand in an array, and gives the names of the lists and objects that it left
     * out.
     */
    public static Set<String> read(
            byte[] text, String source, ReadOptions options, boolean arrays, Consumer<Cells> consumer) {
        JsonRows rows = new JsonRows(source, options, consumer);
        JsonObjects.walk(new ByteArrayInputStream(text), source, 0, arrays, rows);
        rows.flush();
        return rows.nested;
    }

    @Override
    public void cell(String name, JsonParser parser, int line) throws IOException {
        JsonToken value = parser.currentToken();
        if (name.isBlank() || (!value.isScalarValue() && cells.has(name) && !ignored.contains(Texts.fold(name)))) {
            throw new Place(source, line, name)
                    .fault("a cell needs a name, and a number, a text, true, false or null; flatten the row");
        } else if (!value.isScalarValue()) {
            nested.add(name);
        } else if (value == JsonToken.VALUE_NULL
                || (!marks.missing().isEmpty() && marks.missing().contains(parser.getText()))) {
            cells.number(name, Double.NaN, line);
        } else if (JsonObjects.isExactNumber(parser) && !cells.isVerbatim(name)) {
            cells.number(name, parser.getDoubleValue(), line);
        } else {
            cells.text(name, parser.getText(), line);
        }
    }

    @Override
    public boolean endRow(int line) {
        cells.endRow(line);
        if (cells.size() > CHUNK_CELLS) {
            flush();
        }
        return true;
    }

    private void flush() {
        Cells built = cells.build();
        cells = new CellsBuilder(source, marks);
        if (built.rows() > 0) {
            consumer.accept(built);
        }
    }
}
