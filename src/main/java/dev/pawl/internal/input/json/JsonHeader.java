package dev.pawl.internal.input.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.text.Limits;
import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.wording.InputFault;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Finds the columns from the first objects. A name that the first rows lack goes before the known one that follows it.
 */
final class JsonHeader implements JsonObjects.Sink {
    private static final int ROWS = 1000;
    private static final int BYTES = 1 << 20;

    private final String source;
    private final List<String> names = new ArrayList<>();
    private final Map<String, String> columns = new HashMap<>();
    private final Set<String> known = new HashSet<>();
    private final List<String> fresh = new ArrayList<>();
    private final Set<String> nested = new LinkedHashSet<>();
    private final Set<String> flat = new HashSet<>();
    private int rows;
    private long bytes;

    private JsonHeader(String source) {
        this.source = source;
    }

    /** The header of a text that supports marks, and is left at its start. */
    static Header of(InputStream text, String source) {
        JsonHeader found = new JsonHeader(source);
        text.mark(2 * Limits.LINE_BYTES);
        JsonObjects.walk(text, source, 0, true, found);
        rewind(text, source);
        found.nested.removeAll(found.flat);
        if (found.rows == 0) {
            throw new InputFault(source + " has no rows; give a file with data");
        } else if (found.nested.size() == found.names.size()
                || (found.rows == 1 && !found.nested.isEmpty() && found.flat.size() < 2)) {
            throw new InputFault(
                    source
                            + " has no flat cells; write an object for each row, as in {\"x\": 1, \"y\": 2} or pandas' orient='records'");
        }
        return new Header(source, List.copyOf(found.names), Set.of(), found.names.size(), Set.of(), found.nested);
    }

    /** Goes back to the mark, and drops it. */
    static void rewind(InputStream text, String source) {
        try {
            text.reset();
            text.mark(0);
        } catch (IOException e) {
            throw new InputFault(
                    source + " begins with more than the limit of " + (Limits.LINE_BYTES >> 20)
                            + " MiB in one object; write an object for each row",
                    e);
        }
    }

    @Override
    public void cell(String key, JsonParser parser, int line) {
        String name = columns.get(key);
        if (name == null) {
            name = JsonTable.column(key);
            if (known.add(name)) {
                fresh.add(name);
            }
            columns.put(key, name);
        } else if (!fresh.isEmpty()) {
            names.addAll(Math.max(0, names.indexOf(name)), fresh);
            fresh.clear();
        }
        if (columns.size() > Limits.COLUMNS) {
            throw new Place(source, line, "")
                    .fault("there are more than the limit of " + Limits.COLUMNS
                            + " columns; save data this wide as LIBSVM text");
        }
        if (parser.currentToken() != JsonToken.VALUE_NULL) {
            (parser.currentToken().isScalarValue() ? flat : nested).add(name);
        }
        bytes = parser.currentLocation().getByteOffset();
    }

    @Override
    public boolean endRow(int line) {
        names.addAll(fresh);
        fresh.clear();
        return ++rows < ROWS && bytes < BYTES;
    }
}
