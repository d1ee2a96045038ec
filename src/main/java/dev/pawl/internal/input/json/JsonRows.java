package dev.pawl.internal.input.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.CellsBuilder;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.Consumer;

/** Reads flat JSON objects as rows. A name that a row lacks, or null, is a missing cell. */
public final class JsonRows {
    /** The cells of one chunk. Rows with ever new names would otherwise make a rectangle of their number squared. */
    private static final int CHUNK_CELLS = 1 << 16;

    private static final JsonFactory FACTORY = JsonFactory.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS) // Python writes NaN
            .build();

    private final String source;
    private final MissingMarks marks;
    private final boolean arrays;
    private final Consumer<Place> nested;
    private CellsBuilder cells;

    /**
     * A reader for one text.
     *
     * @param arrays whether the rows may stand in an array, and are then placed by their numbers and not their lines
     * @param nested is told of a cell that is a list or an object, which is missing unless it throws
     */
    public JsonRows(String source, MissingMarks marks, boolean arrays, Consumer<Place> nested) {
        this.source = source;
        this.marks = marks;
        this.arrays = arrays;
        this.nested = nested;
        this.cells = new CellsBuilder(source, marks);
    }

    /** Reads all rows. */
    public void read(InputStream text, Consumer<Cells> consumer) {
        int rows = 0;
        boolean listed = false;
        try (JsonParser parser = FACTORY.createParser(text)) {
            for (JsonToken token; (token = parser.nextToken()) != null; ) {
                if (arrays && token == (listed ? JsonToken.END_ARRAY : JsonToken.START_ARRAY)) {
                    listed = !listed;
                    continue;
                }
                rows++;
                int line = listed ? -rows : parser.currentTokenLocation().getLineNr();
                if (token != JsonToken.START_OBJECT) {
                    throw new Place(source, line, "")
                            .fault("the row is not a JSON object; write each as in {\"x\": 1, \"y\": 2}");
                }
                readRow(parser, line);
                if (cells.size() > CHUNK_CELLS) {
                    flush(consumer);
                }
            }
        } catch (JsonProcessingException e) {
            int line = e.getLocation() == null ? 1 : e.getLocation().getLineNr();
            throw new Place(source, listed ? -Math.max(1, rows) : line, "")
                    .fault("this is not JSON; correct it: " + Words.plain(e.getOriginalMessage()));
        } catch (IOException e) {
            throw new InputFault(source + " is not JSON in UTF-8; encode it so", e);
        }
        flush(consumer);
    }

    private void flush(Consumer<Cells> consumer) {
        Cells built = cells.build();
        cells = new CellsBuilder(source, marks);
        if (built.rows() > 0) {
            consumer.accept(built);
        }
    }

    private void readRow(JsonParser parser, int line) throws IOException {
        for (String name; (name = parser.nextFieldName()) != null; ) {
            JsonToken value = parser.nextToken();
            if (!value.isScalarValue() || name.isBlank()) {
                nested.accept(new Place(source, line, name));
                parser.skipChildren();
            } else if (value == JsonToken.VALUE_NULL
                    || (!marks.missing().isEmpty() && marks.missing().contains(parser.getText()))) {
                cells.number(name, Double.NaN, line);
            } else if (value.isNumeric()) {
                cells.number(name, parser.getDoubleValue(), line);
            } else {
                cells.text(name, parser.getText(), line);
            }
        }
        cells.endRow(line);
    }
}
