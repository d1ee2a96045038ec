package dev.pawl.internal.input.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.pawl.internal.input.cells.Spelt;
import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.io.IOException;
import java.io.InputStream;

/** Walks JSON objects that are rows, one after another or in an array. */
final class JsonObjects {
    static final JsonFactory FACTORY = JsonFactory.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
            .disable(StreamReadFeature.AUTO_CLOSE_SOURCE)
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS) // Python writes NaN
            .build();

    private JsonObjects() {}

    /** Takes the rows. A line is as a {@link Place} has it. */
    interface Sink {
        /** The parser stands at the value, or at the start of a list or an object, which is skipped afterwards. */
        void cell(String name, JsonParser value, int line) throws IOException;

        /** Says whether to go on. */
        boolean endRow(int line);
    }

    /**
     * Walks a text that follows that many lines of its source, and gives its own.
     *
     * @param arrays whether the rows may stand in an array, and are then placed by their numbers and not their lines
     */
    static long walk(InputStream text, String source, long linesBefore, boolean arrays, Sink sink) {
        int rows = 0;
        boolean listed = false;
        try (JsonParser parser = FACTORY.createParser(text)) {
            boolean goesOn = true;
            for (JsonToken token; goesOn && (token = parser.nextToken()) != null; ) {
                if (arrays && token == (listed ? JsonToken.END_ARRAY : JsonToken.START_ARRAY)) {
                    listed = !listed;
                    continue;
                }
                rows++;
                int line = listed ? -rows : parser.currentTokenLocation().getLineNr();
                if (token != JsonToken.START_OBJECT) {
                    throw new Place(source, linesBefore + line, "")
                            .fault("the row is not a JSON object; write each as in {\"x\": 1, \"y\": 2}");
                }
                for (String name; (name = parser.nextFieldName()) != null; parser.skipChildren()) {
                    parser.nextToken();
                    sink.cell(name, parser, line);
                }
                goesOn = sink.endRow(line);
            }
            return parser.currentLocation().getLineNr() - 1L;
        } catch (JsonProcessingException e) {
            int line = e.getLocation() == null ? 1 : e.getLocation().getLineNr();
            throw new Place(source, listed ? -Math.max(1, rows) : linesBefore + line, "")
                    .fault("this is not JSON; correct it: "
                            + (e instanceof com.fasterxml.jackson.core.io.JsonEOFException
                                    ? "it is cut short"
                                    : Words.plain(
                                            e.getOriginalMessage().replaceFirst("(?s) \\([^(]*\\[Source:.*", ""))));
        } catch (IOException e) {
            throw new InputFault(source + " is not JSON in UTF-8; encode it so", e);
        }
    }

    /** Whether the parser stands at a number that loses nothing as a double. A longer whole one may be a key. */
    static boolean isExactNumber(JsonParser parser) throws IOException {
        return parser.currentToken() == JsonToken.VALUE_NUMBER_FLOAT
                || (parser.currentToken() == JsonToken.VALUE_NUMBER_INT && !Spelt.isCrowded(parser.getDoubleValue()));
    }
}
