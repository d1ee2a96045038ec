package dev.pawl.internal.input.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.pawl.internal.input.cells.CellGrid;
import dev.pawl.internal.input.cells.CellReader;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.cells.NameIndex;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.wording.Words;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Makes chunks of a file's objects. They have the header's columns, and then any that later rows bring. */
final class JsonTable implements JsonObjects.Sink {
    private static final int CHUNK_CELLS = 1 << 16;

    /** Each widens all later rows, so names that never end must be stopped. */
    private static final int LATE_NAMES = 1000;

    private final String source;
    private final long linesBefore;
    private final CellReader reader;
    private final Consumer<Chunk> consumer;
    private final Set<String> notices;
    private final Map<String, Integer> places = new HashMap<>();
    private final Set<String> useless;
    private final int mostNames;
    private List<String> names;
    private CellGrid grid;
    private IntStream.Builder lines = IntStream.builder();
    private int rows;
    private long count;
    private int[] copied = new int[0];
    private String[] written = new String[0];
    private Consumer<String> copies = cell -> {};

    JsonTable(Header header, CellReader.Rules rules, long linesBefore, Consumer<Chunk> consumer, Set<String> notices) {
        this.source = header.source();
        this.linesBefore = linesBefore;
        this.reader = new CellReader(rules);
        this.consumer = consumer;
        this.notices = notices;
        this.names = header.names();
        this.useless = header.useless();
        this.mostNames = names.size() + LATE_NAMES;
        this.grid = new CellGrid(1, names.size());
        grid.clear(0, 0);
        names.forEach(name -> places.put(name, places.size()));
        reader.expect(names);
    }

    /** The name of a key's column. */
    static String column(String key) {
        String name = Texts.clean(key);
        return name.isEmpty() ? "column1" : name;
    }

    void copy(int[] columns, Consumer<String> cells) {
        copied = columns;
        written = new String[columns.length];
        copies = cells;
    }

    @Override
    public void cell(String key, JsonParser parser, int line) throws IOException {
        Integer known = places.get(key);
        int place = known != null ? known : place(key, line);
        JsonToken value = parser.currentToken();
        if (!value.isScalarValue() && !useless.contains(names.get(place))) {
            notices.add("counted the lists and objects in " + Words.quoted(key) + " as missing cells");
        } else if (value.isScalarValue() && value != JsonToken.VALUE_NULL) {
            for (int k = 0; k < copied.length; k++) {
                written[k] = copied[k] == place ? parser.getText() : written[k];
            }
            grid.set(
                    rows,
                    place,
                    JsonObjects.isExactNumber(parser) && !reader.isVerbatim(place)
                            ? reader.number(parser.getDoubleValue())
                            : reader.text(place, parser.getText()));
        }
    }

    private int place(String key, int line) {
        int width = names.size();
        int place = new NameIndex(names).find(column(key));
        if (places.size() >= 2 * mostNames || (place < 0 && width == mostNames)) {
            throw new Place(source, linesBefore + line, key)
                    .fault("the rows bring more than the limit of " + LATE_NAMES
                            + " names that the first ones lack; give every row the same names");
        }
        if (place < 0) {
            place = width;
            names = Stream.concat(names.stream(), Stream.of(column(key))).toList();
            reader.expect(names);
            grid = grid.widened(rows + 1, width + 1);
        }
        places.put(key, place);
        return place;
    }

    @Override
    public boolean endRow(int line) {
        for (int k = 0; k < written.length; k++) {
            copies.accept(Objects.requireNonNullElse(written[k], ""));
        }
        written = written.length == 0 ? written : new String[written.length];
        lines.add(line);
        count++;
        if (++rows * names.size() >= CHUNK_CELLS) {
            flush();
        }
        grid.reserve(rows + 1);
        grid.clear(rows, 0);
        return true;
    }

    /** The rows so far. */
    long count() {
        return count;
    }

    void flush() {
        if (rows > 0) {
            Cells cells =
                    reader.finish(source, names, grid.take(rows), lines.build().toArray());
            cells.note(notices);
            consumer.accept(cells.from(linesBefore));
        }
        lines = IntStream.builder();
        rows = 0;
    }
}
