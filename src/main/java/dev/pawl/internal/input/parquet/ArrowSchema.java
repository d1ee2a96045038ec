package dev.pawl.internal.input.parquet;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Base64;
import java.util.BitSet;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * The schema that Arrow's writers leave in a footer, as a FlatBuffer. It alone tells durations and pandas' periods from
 * whole numbers, and their unit may differ from file to file.
 */
record ArrowSchema(ByteBuffer bytes) {
    /** The places of fields in Arrow's tables Message, Schema, Field and KeyValue, and its number for a duration. */
    private static final int HEADER = 2;

    private static final int FIELDS = 1;
    private static final int TYPE = 2;
    private static final int METADATA = 6;
    private static final int VALUE = 1;
    private static final int DURATION = 18;

    /** The places of the columns that hold spans of time; none where the text cannot be understood. */
    static BitSet spans(String base64) {
        BitSet spans = new BitSet();
        try {
            ArrowSchema schema = new ArrowSchema(
                    ByteBuffer.wrap(Base64.getDecoder().decode(base64)).order(ByteOrder.LITTLE_ENDIAN));
            int message = schema.follow(schema.bytes.getInt(0) == -1 ? 8 : 4);
            int[] fields = schema.list(schema.follow(schema.field(message, HEADER)), FIELDS);
            IntStream.range(0, fields.length)
                    .filter(k -> schema.isSpan(fields[k]))
                    .forEach(spans::set);
        } catch (IndexOutOfBoundsException | IllegalArgumentException e) {
            spans.clear();
        }
        return spans;
    }

    private boolean isSpan(int column) {
        int type = field(column, TYPE);
        return (type > 0 && bytes.get(type) == DURATION)
                || Arrays.stream(list(column, METADATA)).anyMatch(entry -> holds(field(entry, VALUE), "pandas.period"));
    }

    private boolean holds(int at, String text) {
        return at > 0
                && bytes.getInt(follow(at)) == text.length()
                && bytes.slice(follow(at) + 4, text.length()).equals(StandardCharsets.US_ASCII.encode(text));
    }

    private int follow(int at) {
        return at + bytes.getInt(at);
    }

    /** Where a table has that field; 0 where it lacks it. */
    private int field(int table, int place) {
        int places = table - bytes.getInt(table);
        int offset = 4 + 2 * place < bytes.getShort(places) ? bytes.getShort(places + 4 + 2 * place) : 0;
        return offset == 0 ? 0 : table + offset;
    }

    private int[] list(int table, int place) {
        int at = field(table, place);
        int count = at == 0 ? 0 : Objects.checkIndex(bytes.getInt(follow(at)), bytes.limit() / 4);
        return IntStream.range(0, count)
                .map(k -> follow(follow(at) + 4 + 4 * k))
                .toArray();
    }
}
