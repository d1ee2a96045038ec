package dev.pawl.internal.store;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.pawl.internal.input.cells.TextPool;
import dev.pawl.internal.input.schema.LevelNames;
import dev.pawl.internal.wording.InputFault;
import java.io.IOException;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * JSON as bytes, for documents that are mostly long lists of numbers and of levels. Each value follows a byte for its
 * kind, and the first byte of all is the version of the format. Numbers keep every bit.
 */
public final class PackedJson {
    private static final byte VERSION = 1;

    /** A value that is written as JSON text. */
    private static final byte PLAIN = 0;

    private static final byte OBJECT = 1;
    private static final byte LIST = 2;
    private static final byte NUMBERS = 3;
    private static final byte LEVELS = 4;

    /** The length of a level that stands for "this many, and what the next byte says". */
    private static final int LONG = 255;

    private PackedJson() {}

    /** The bytes of an object, without its field of that name. */
    public static byte[] write(Json json, String unread) {
        Bytes.Writer out = new Bytes.Writer(1 << 12).putByte(VERSION);
        Map<String, @Nullable Object> fields = new LinkedHashMap<>(json.fields());
        fields.remove(unread);
        write(fields, out);
        return out.toArray();
    }

    private static void write(Map<String, @Nullable Object> fields, Bytes.Writer out) {
        out.putByte(OBJECT).putInt(fields.size());
        fields.forEach((name, value) -> write(value, out.putText(name)));
    }

    private static void write(@Nullable Object value, Bytes.Writer out) {
        if (value instanceof Json json) {
            write(json.fields(), out);
        } else if (value instanceof LevelNames levels) {
            write(levels.pool(), out.putByte(LEVELS));
        } else if (value instanceof double[] numbers && Arrays.stream(numbers).allMatch(Double::isFinite)) {
            write(numbers, out.putByte(NUMBERS));
        } else if (value instanceof List<?> list
                && !list.isEmpty()
                && (list.get(0) instanceof Json || list.get(0) instanceof double[])) {
            out.putByte(LIST).putInt(list.size());
            list.forEach(item -> write(item, out));
        } else {
            out.putByte(PLAIN).putText(new Json().put("", value).toString());
        }
    }

    private static void write(TextPool levels, Bytes.Writer out) {
        out.putBytes(levels.bytes()).putInt(levels.size());
        for (int k = 0; k < levels.size(); k++) {
            for (int left = levels.start(k + 1) - levels.start(k); left >= 0; left -= LONG) {
                out.putByte((byte) Math.min(left, LONG));
            }
        }
    }

    /**
     * Zeros and the weights of rare levels are a few numbers over and over. So each has a byte: its place among the
     * recent ones, or 0 where it is spelt out afterwards.
     */
    private static void write(double[] numbers, Bytes.Writer out) {
        long[] recent = new long[256];
        byte[] places = new byte[numbers.length];
        double[] spelt = new double[numbers.length];
        int count = 0;
        for (int k = 0; k < numbers.length; k++) {
            long bits = Double.doubleToRawLongBits(numbers[k]);
            int place = place(bits);
            places[k] = (byte) (recent[place] == bits ? place : 0);
            spelt[count] = numbers[k];
            count += recent[place] == bits ? 0 : 1;
            recent[place] = bits;
        }
        out.putBytes(places).putDoubles(Arrays.copyOf(spelt, count));
    }

    private static int place(long bits) {
        return 1 + (int) ((((bits * 0x9e3779b97f4a7c15L) >>> 32) * 255) >>> 32);
    }

    /** The object in those bytes. */
    public static Fields read(byte[] bytes) throws IOException {
        Bytes.Reader in = new Bytes.Reader(bytes);
        if (in.getByte() != VERSION) {
            throw new InputFault("a stored model has a later format than this Pawl reads; upgrade Pawl");
        }
        return new Fields(value(in));
    }

    private static JsonNode value(Bytes.Reader in) throws IOException {
        JsonNodeFactory nodes = JsonNodeFactory.instance;
        switch (in.getByte()) {
            case OBJECT -> {
                ObjectNode object = nodes.objectNode();
                for (int left = in.getLength(1); left > 0; left--) {
                    object.set(in.getText(), value(in));
                }
                return object;
            }
            case LIST -> {
                ArrayNode list = nodes.arrayNode();
                for (int left = in.getLength(1); left > 0; left--) {
                    list.add(value(in));
                }
                return list;
            }
            case NUMBERS -> {
                return nodes.pojoNode(numbers(in.getBytes(), DoubleBuffer.wrap(in.getDoubles())));
            }
            case LEVELS -> {
                return nodes.pojoNode(levels(in.getBytes(), in));
            }
            default -> {
                return Json.mapper().readTree(in.getBytes()).path("");
            }
        }
    }

    private static double[] numbers(byte[] places, DoubleBuffer spelt) {
        double[] recent = new double[256];
        double[] numbers = new double[places.length];
        for (int k = 0; k < numbers.length; k++) {
            numbers[k] = places[k] == 0 ? spelt.get() : recent[places[k] & 0xff];
            recent[place(Double.doubleToRawLongBits(numbers[k]))] = numbers[k];
        }
        return numbers;
    }

    private static LevelNames levels(byte[] texts, Bytes.Reader in) {
        TextPool pool = new TextPool();
        for (int left = in.getLength(1), to = 0; left > 0; left--) {
            int from = to;
            for (int step = LONG; step == LONG; to += step) {
                step = in.getByte() & 0xff;
            }
            pool.append(texts, from, to);
        }
        return new LevelNames(pool);
    }
}
