package dev.pawl.internal.service;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.pawl.api.BadInputException;
import dev.pawl.internal.input.cells.CellsBuilder;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.store.Json;
import java.io.IOException;
import java.util.function.Consumer;

/** Rows as one flat JSON object a line. A name that a row lacks, or null, is a missing cell. */
final class Ndjson {
    /** The cells of one chunk. Rows with ever new names would otherwise make a rectangle of their number squared. */
    private static final int CHUNK_CELLS = 1 << 16;

    private Ndjson() {}

    static void read(byte[] bytes, String source, MissingMarks marks, Consumer<Chunk> consumer) {
        CellsBuilder cells = new CellsBuilder(source, marks);
        int rows = 0;
        int line = 1;
        try (JsonParser parser = Json.mapper().createParser(bytes)) {
            parser.enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS.mappedFeature()); // Python writes NaN
            for (JsonToken token; (token = parser.nextToken()) != null; ) {
                line = parser.currentTokenLocation().getLineNr();
                if (token != JsonToken.START_OBJECT) {
                    throw new Place(source, line, "")
                            .fault("the row is not a JSON object; send one such as {\"x\": 1, \"y\": 2} on each line");
                }
                readRow(parser, cells, new Place(source, line, ""), marks);
                rows++;
                if (cells.size() > CHUNK_CELLS) {
                    consumer.accept(cells.build());
                    cells = new CellsBuilder(source, marks);
                    rows = 0;
                }
            }
        } catch (JsonProcessingException e) {
            int at = e.getLocation() == null ? line : e.getLocation().getLineNr();
            throw new Place(source, at, "").fault("this is not JSON; correct it: " + e.getOriginalMessage());
        } catch (IOException e) {
            throw new BadInputException(source + " is not JSON in UTF-8; encode it so", e);
        }
        if (rows > 0) {
            consumer.accept(cells.build());
        }
    }

    private static void readRow(JsonParser parser, CellsBuilder cells, Place place, MissingMarks marks)
            throws IOException {
        int line = (int) place.line();
        for (String name; (name = parser.nextFieldName()) != null; ) {
            JsonToken value = parser.nextToken();
            if (!value.isScalarValue() || name.isBlank()) {
                throw new Place(place.source(), line, name)
                        .fault("a cell needs a name, and a number, a text, true, false or null; flatten the row");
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
