package dev.pawl.internal.store;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.io.NumberOutput;
import com.fasterxml.jackson.core.io.SerializedString;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.pawl.internal.input.text.InOrder;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.RandomAccess;
import org.jspecify.annotations.Nullable;

/** A JSON object under construction. Writing uses Jackson's generator alone, which starts far faster than a mapper. */
public final class Json {
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
            .enable(JsonWriteFeature.COMBINE_UNICODE_SURROGATES_IN_UTF8)
            .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
            .build();

    /** The items of a long list that one core spells at a time. */
    private static final int SLICE = 1 << 14;

    private final Map<String, @Nullable Object> fields = new LinkedHashMap<>();

    /**
     * Adds a field: a text, number, truth value, array of doubles, collection, optional or object. Others go as text.
     */
    public Json put(String name, @Nullable Object value) {
        fields.put(name, value);
        return this;
    }

    /** Adds all fields of another object. */
    public Json putAll(Json other) {
        fields.putAll(other.fields);
        return this;
    }

    Map<String, @Nullable Object> fields() {
        return fields;
    }

    /** The object on one line. A number that is not finite is null. */
    @Override
    public String toString() {
        StringWriter text = new StringWriter();
        try (JsonGenerator out = FACTORY.createGenerator(text)) {
            write(out, this);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }

    /** The object as UTF-8 with a line for each field, without the whole text in memory. */
    public void writePretty(OutputStream bytes) throws IOException {
        writeLine(FACTORY.createGenerator(bytes).useDefaultPrettyPrinter());
    }

    /** The same on one line. */
    public void writeLine(OutputStream bytes) throws IOException {
        writeLine(FACTORY.createGenerator(bytes));
    }

    private void writeLine(JsonGenerator out) throws IOException {
        try (out) {
            write(out, this);
            out.writeRaw('\n');
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    /** The mapper for reading, which refuses repeated fields and anything after the value. */
    public static ObjectMapper mapper() {
        return Reading.MAPPER;
    }

    private static void write(JsonGenerator out, @Nullable Object value) throws IOException {
        if (value instanceof String text) {
            out.writeString(text);
        } else if (value instanceof Json json) {
            out.writeStartObject();
            for (Map.Entry<String, @Nullable Object> field : json.fields.entrySet()) {
                out.writeFieldName(field.getKey());
                write(out, field.getValue());
            }
            out.writeEndObject();
        } else if (value instanceof List<?> list && value instanceof RandomAccess) {
            writeList(out, list.size(), (to, from, end) -> {
                for (int k = from; k < end; k++) {
                    write(to, list.get(k));
                }
            });
        } else if (value instanceof Collection<?> items) {
            out.writeStartArray();
            for (Object item : items) {
                write(out, item);
            }
            out.writeEndArray();
        } else if (value instanceof double[] numbers) {
            writeList(out, numbers.length, (to, from, end) -> writeNumbers(to, numbers, from, end));
        } else if (value instanceof Optional<?> optional) {
            write(out, optional.orElse(null));
        } else {
            writeScalar(out, value);
        }
    }

    private interface Items {
        void write(JsonGenerator out, int from, int to) throws IOException;
    }

    /** A long list that goes to a stream is spelt on all cores. */
    private static void writeList(JsonGenerator out, int size, Items items) throws IOException {
        out.writeStartArray();
        if (size > 2 * SLICE && out.getOutputTarget() instanceof OutputStream stream) {
            items.write(out, 0, 1);
            out.flush();
            InOrder.run((size - 2) / SLICE + 1, (number, deliver) -> {
                ByteArrayOutputStream bytes =
                        slice(items, 1 + number * SLICE, Math.min(size, 1 + (number + 1) * SLICE));
                deliver.accept(() -> {
                    try {
                        bytes.writeTo(stream);
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                });
            });
        } else {
            items.write(out, 0, size);
        }
        out.writeEndArray();
    }

    private static ByteArrayOutputStream slice(Items items, int from, int to) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(24 * SLICE);
        try (JsonGenerator out = FACTORY.createGenerator(bytes).setRootValueSeparator(new SerializedString(", "))) {
            out.writeRaw(", ");
            items.write(out, from, to);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes;
    }

    /** The weights of rare levels are a few numbers over and over, so recent spellings are remembered. */
    private static void writeNumbers(JsonGenerator out, double[] numbers, int from, int to) throws IOException {
        double[] recent = new double[Math.min(64, Integer.highestOneBit(to - from + 1))];
        String[] spelt = new String[recent.length];
        for (int k = from; k < to; k++) {
            int slot = ((Double.hashCode(numbers[k]) * 0x9e3779b9) >>> 26) & (recent.length - 1);
            if (spelt[slot] == null || Double.compare(recent[slot], numbers[k]) != 0) {
                recent[slot] = numbers[k];
                spelt[slot] = Double.isFinite(numbers[k]) ? NumberOutput.toString(numbers[k], true) : "null";
            }
            out.writeRawValue(spelt[slot]);
        }
    }

    private static void writeScalar(JsonGenerator out, @Nullable Object value) throws IOException {
        if (value == null) {
            out.writeNull();
        } else if (value instanceof OptionalDouble optional) {
            writeNumber(out, optional.orElse(Double.NaN));
        } else if (value instanceof Double number) {
            writeNumber(out, number);
        } else if (value instanceof Number number) {
            out.writeNumber(number.longValue());
        } else if (value instanceof Boolean truth) {
            out.writeBoolean(truth);
        } else {
            out.writeString(value.toString());
        }
    }

    private static void writeNumber(JsonGenerator out, double number) throws IOException {
        if (Double.isFinite(number)) {
            out.writeNumber(number);
        } else {
            out.writeNull();
        }
    }

    private static final class Reading {
        static final ObjectMapper MAPPER = JsonMapper.builder()
                .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
                .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
                .build();
    }
}
