package dev.pawl.internal.cluster;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.store.Bytes;
import dev.pawl.internal.store.Resources;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Messages as bytes: a tag, then a record's components in order, with vectors as raw doubles, less their repeats and
 * those that the other end {@linkplain Recall recalls}. Only {@link WireTypes} are ever made, so bytes from the network
 * can name no class. All nodes run the same release, which they check.
 */
final class Wire {
    private static final List<Class<?>> TYPES = WireTypes.ALL;

    private static final int DEEPEST = 16;

    private static final Map<Class<?>, Shape> SHAPES =
            TYPES.stream().filter(Class::isRecord).collect(Collectors.toMap(type -> type, Shape::of));

    private record Shape(Method[] components, Constructor<?> constructor) {
        static Shape of(Class<?> type) {
            Method[] components = Arrays.stream(type.getRecordComponents())
                    .map(RecordComponent::getAccessor)
                    .toArray(Method[]::new);
            try {
                Constructor<?> constructor = type.getDeclaredConstructor(
                        Arrays.stream(components).map(Method::getReturnType).toArray(Class<?>[]::new));
                AccessibleObject.setAccessible(components, true);
                constructor.setAccessible(true);
                return new Shape(components, constructor);
            } catch (NoSuchMethodException e) {
                throw new IllegalStateException("every record has its canonical constructor", e);
            }
        }
    }

    private final Recall sent;
    private final Recall received;

    private Wire(Recall sent, Recall received) {
        this.sent = sent;
        this.received = received;
    }

    /** The coordinator's end of one link. One thread may write while another reads. */
    static Wire toNode() {
        return new Wire(Recall.ofRequests(), Recall.ofAnswers());
    }

    /** The node's end. */
    static Wire toCoordinator() {
        return new Wire(Recall.ofAnswers(), Recall.ofRequests());
    }

    /** What two nodes must agree on: the release, and the layout of every message. */
    static String fingerprint() {
        return Resources.version() + "/"
                + Integer.toHexString(TYPES.stream()
                        .map(type -> type.getName() + Arrays.toString(type.getRecordComponents()))
                        .toList()
                        .hashCode());
    }

    /** The bytes of a message. They must be sent, and in the order in which they were written. */
    byte[] write(Protocol.Envelope envelope) {
        try {
            Bytes.Writer out = new Bytes.Writer(1 << 12);
            write(out, envelope);
            return out.toArray();
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        } catch (RuntimeException | OutOfMemoryError e) {
            sent.forget();
            throw e;
        }
    }

    Protocol.Envelope read(byte[] bytes) {
        try {
            return (Protocol.Envelope) Objects.requireNonNull(read(new Bytes.Reader(bytes), 0));
        } catch (ReflectiveOperationException | RuntimeException e) {
            throw new BadInputException("a message of the cluster is damaged", e);
        }
    }

    private void write(Bytes.Writer out, @Nullable Object value) throws ReflectiveOperationException {
        if (sent.suits(value)) {
            Bytes.Writer vector = new Bytes.Writer(1 << 12);
            writeTagged(vector, value);
            writeTagged(out, sent.send(vector.toArray()));
        } else {
            writeTagged(out, value);
        }
    }

    private void writeTagged(Bytes.Writer out, @Nullable Object value) throws ReflectiveOperationException {
        Class<?> type = value == null
                ? Void.class
                : value instanceof List
                        ? List.class
                        : value instanceof Set ? Set.class : value instanceof Map ? Map.class : value.getClass();
        int tag = TYPES.indexOf(type);
        if (tag < 0) {
            throw new IllegalArgumentException(type + " cannot cross the network; list it in WireTypes");
        }
        out.putByte((byte) tag);
        Shape shape = SHAPES.get(type);
        if (shape != null) {
            for (Method component : shape.components()) {
                write(out, component.invoke(value));
            }
        } else if (value instanceof Object[] || value instanceof Collection || value instanceof Map) {
            Object[] items = value instanceof Map<?, ?> map
                    ? map.entrySet().stream()
                            .flatMap(entry -> Stream.of(entry.getKey(), entry.getValue()))
                            .toArray()
                    : value instanceof Collection<?> all ? all.toArray() : (Object[]) value;
            out.putInt(items.length);
            for (Object item : items) {
                write(out, item);
            }
        } else {
            writePlain(out, value);
        }
    }

    private static void writePlain(Bytes.Writer out, @Nullable Object value) {
        if (value instanceof double[] doubles) {
            out.putRuns(doubles);
        } else if (value instanceof float[] floats) {
            out.putFloats(floats);
        } else if (value instanceof int[] ints) {
            out.putInts(ints);
        } else if (value instanceof byte[] bytes) {
            out.putBytes(bytes);
        } else if (value instanceof Double number) {
            out.putLong(Double.doubleToRawLongBits(number));
        } else if (value instanceof Number number) {
            out.putLong(number.longValue());
        } else if (value instanceof Enum<?> constant) {
            out.putText(constant.name());
        } else if (value != null) {
            out.putText(value.toString());
        }
    }

    private @Nullable Object read(Bytes.Reader in, int depth) throws ReflectiveOperationException {
        if (depth > DEEPEST) {
            throw Bytes.Reader.damaged("they are nested too deeply");
        }
        Class<?> type = TYPES.get(Byte.toUnsignedInt(in.getByte()));
        Shape shape = SHAPES.get(type);
        if (shape != null) {
            Object made = shape.constructor().newInstance(fill(in, depth, new Object[shape.components().length]));
            return made instanceof Recall.Vector vector
                    ? read(new Bytes.Reader(received.receive(vector)), depth + 1)
                    : made;
        }
        if (type == List.class || type == Set.class || type == Map.class) {
            return collect(type, List.of(fill(in, depth, new Object[in.getLength(1)])));
        }
        if (Object[].class.isAssignableFrom(type)) {
            return fill(in, depth, (Object[]) Array.newInstance(type.getComponentType(), in.getLength(1)));
        }
        if (type.isEnum()) {
            String name = in.getText();
            return Arrays.stream(type.getEnumConstants())
                    .filter(constant -> ((Enum<?>) constant).name().equals(name))
                    .findFirst()
                    .orElseThrow();
        }
        return switch (type.getSimpleName()) {
            case "double[]" -> in.getRuns();
            case "float[]" -> in.getFloats();
            case "int[]" -> in.getInts();
            case "byte[]" -> in.getBytes();
            case "Double" -> (Object) Double.longBitsToDouble(in.getLong());
            case "Long" -> (Object) in.getLong();
            case "Integer" -> (Object) (int) in.getLong();
            case "Byte" -> (Object) (byte) in.getLong();
            case "Boolean" -> (Object) Boolean.parseBoolean(in.getText());
            case "String" -> in.getText();
            default -> null;
        };
    }

    /** Sets and maps keep their order. A map came as its keys and values in turn. */
    private static Object collect(Class<?> type, List<Object> items) {
        if (type != Map.class) {
            return type == List.class ? items : new LinkedHashSet<>(items);
        }
        Map<Object, Object> map = new LinkedHashMap<>();
        for (int k = 0; k < items.size(); k += 2) {
            map.put(items.get(k), items.get(k + 1));
        }
        return map;
    }

    private Object[] fill(Bytes.Reader in, int depth, Object[] items) throws ReflectiveOperationException {
        for (int k = 0; k < items.length; k++) {
            Array.set(items, k, read(in, depth + 1));
        }
        return items;
    }
}
