package dev.pawl.internal.input.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.CellsBuilder;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.text.Place;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.function.Consumer;

/** Reads a batch of flat JSON objects as rows. A name that a row lacks, or null, is a missing cell. */
public final class JsonRows implements JsonObjects.Sink {
    /** The cells of one chunk. Rows with ever new names would otherwise make a rectangle of their number squared. */
    private static final int CHUNK_CELLS = 1 << 16;

    private final String source;
    private final MissingMarks marks;
    private final Consumer<Cells> consumer;
    private CellsBuilder cells;

    private JsonRows(String source, MissingMarks marks, Consumer<Cells> consumer) {
        this.source = source;
        this.marks = marks;
        this.consumer = consumer;
        this.cells = new CellsBuilder(source, marks);
    }

    /** Reads all rows, which may or may not stand in an array. */
    public static void read(byte[] text, String source, MissingMarks marks, boolean arrays, Consumer<Cells> consumer) {
        JsonRows rows = new JsonRows(source, marks, consumer);
        JsonObjects.walk(new ByteArrayInputStream(text), source, 0, arrays, rows);
        rows.flush();
    }

    @Override
    public void cell(String name, JsonParser parser, int line) throws IOException {
        JsonToken value = parser.currentToken();
        if (!value.isScalarValue() || name.isBlank()) {
            throw new Place(source, line, name)
                    .fault("a cell needs a name, and a number, a text, true, false or null; flatten the row");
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
