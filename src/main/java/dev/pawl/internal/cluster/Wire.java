package dev.pawl.internal.cluster;

import dev.pawl.api.BadInputException;
import dev.pawl.api.ReadOptions;
import dev.pawl.internal.data.Gram;
import dev.pawl.internal.data.Moments;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.schema.Column;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.schema.TableSchema;
import dev.pawl.internal.kernel.ExactSums;
import dev.pawl.internal.kernel.Householder;
import dev.pawl.internal.model.Labels;
import dev.pawl.internal.problem.Box;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.FrameSums;
import dev.pawl.internal.problem.Line;
import dev.pawl.internal.problem.Penalty;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.RowSum;
import dev.pawl.internal.problem.Scaling;
import dev.pawl.internal.problem.Subframe;
import dev.pawl.internal.problem.Sums;
import dev.pawl.internal.problem.certificate.Summary;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.pass.Evaluate;
import dev.pawl.internal.shard.pass.ExactGradient;
import dev.pawl.internal.shard.pass.FactorRows;
import dev.pawl.internal.shard.pass.MeasureStep;
import dev.pawl.internal.shard.pass.MultiplyHessian;
import dev.pawl.internal.shard.pass.SumClassHessian;
import dev.pawl.internal.shard.pass.SumGram;
import dev.pawl.internal.shard.pass.SumPearson;
import dev.pawl.internal.shard.step.EpochPlan;
import dev.pawl.internal.shard.step.RunSteps;
import dev.pawl.internal.shard.survey.MeasureColumns;
import dev.pawl.internal.shard.survey.ShiftColumns;
import dev.pawl.internal.shard.survey.Summarise;
import dev.pawl.internal.shard.survey.WeighClasses;
import dev.pawl.internal.store.Bytes;
import dev.pawl.internal.store.Resources;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Messages as bytes: a tag, then a record's components in order, with vectors as raw doubles. Only the types listed
 * here are ever made, so bytes from the network can name no class. All nodes run the same release, which they check.
 */
final class Wire {
    private static final List<Class<?>> TYPES = Stream.<Class<?>>concat(
                    Stream.of(
                            Void.class,
                            Boolean.class,
                            Integer.class,
                            Long.class,
                            Double.class,
                            String.class,
                            byte[].class,
                            int[].class,
                            double[].class,
                            List.class,
                            double[][].class,
                            Line[].class,
                            RowSum[].class,
                            ReadOptions.Missing.class,
                            Protocol.Envelope.class,
                            Protocol.Load.class,
                            Protocol.Take.class,
                            Protocol.Begin.class,
                            Protocol.Do.class,
                            Protocol.Goodbye.class,
                            Protocol.Failure.class,
                            ShardSource.class,
                            ShardSource.Format.class,
                            Schema.Indexed.class,
                            Schema.Named.class,
                            TableSchema.class,
                            Column.class,
                            MissingMarks.class,
                            FactorRows.class,
                            Householder.class,
                            ExactGradient.class,
                            ExactSums.class,
                            MeasureStep.class,
                            Column.Role.class,
                            Box.class,
                            Subframe.class,
                            FrameSums.class,
                            SumClassHessian.class,
                            SumPearson.class,
                            WeighClasses.class,
                            Labels.class,
                            MeasureColumns.class,
                            ShiftColumns.class,
                            Summarise.class,
                            Evaluate.class,
                            Evaluate.Wants.class,
                            SumGram.class,
                            MultiplyHessian.class,
                            MultiplyHessian.Products.class,
                            RunSteps.class,
                            RunSteps.Outcome.class,
                            EpochPlan.class,
                            Anchor.class,
                            Problem.class,
                            Scaling.class,
                            Penalty.class,
                            Columns.class,
                            Line.class,
                            Moments.class,
                            Gram.class,
                            Summary.class,
                            Sums.class,
                            Sums.Curved.class,
                            RowSum.class),
                    Losses.classes().stream())
            .toList();

    private static final int DEEPEST = 16;

    private static final Map<Class<?>, Shape> SHAPES =
            TYPES.stream().filter(Class::isRecord).collect(Collectors.toMap(type -> type, Shape::of));

    private record Shape(RecordComponent[] components, Constructor<?> constructor) {
        static Shape of(Class<?> type) {
            RecordComponent[] components = type.getRecordComponents();
            try {
                return new Shape(
                        components,
                        type.getDeclaredConstructor(Arrays.stream(components)
                                .map(RecordComponent::getType)
                                .toArray(Class<?>[]::new)));
            } catch (NoSuchMethodException e) {
                throw new IllegalStateException("every record has its canonical constructor", e);
            }
        }
    }

    private Wire() {}

    /** What two nodes must agree on: the release, and the layout of every message. */
    static String fingerprint() {
        return Resources.version() + "/"
                + Integer.toHexString(TYPES.stream()
                        .map(type -> type.getName() + Arrays.toString(type.getRecordComponents()))
                        .toList()
                        .hashCode());
    }

    static byte[] write(Protocol.Envelope envelope) {
        Bytes.Writer out = new Bytes.Writer(1 << 12);
        try {
            write(out, envelope);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
        return out.toArray();
    }

    static Protocol.Envelope read(byte[] bytes) {
        try {
            return (Protocol.Envelope) Objects.requireNonNull(read(new Bytes.Reader(bytes), 0));
        } catch (ReflectiveOperationException | RuntimeException e) {
            throw new BadInputException("a message of the cluster is damaged", e);
        }
    }

    private static void write(Bytes.Writer out, @Nullable Object value) throws ReflectiveOperationException {
        Class<?> type = value == null ? Void.class : value instanceof List ? List.class : value.getClass();
        int tag = TYPES.indexOf(type);
        if (tag < 0) {
            throw new IllegalArgumentException(type + " cannot cross the network; list it in Wire");
        }
        out.putByte((byte) tag);
        Shape shape = SHAPES.get(type);
        if (shape != null) {
            for (RecordComponent component : shape.components()) {
                write(out, component.getAccessor().invoke(value));
            }
        } else if (value instanceof Object[] || value instanceof List) {
            Object[] items = value instanceof List<?> list ? list.toArray() : (Object[]) value;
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
            out.putDoubles(doubles);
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

    private static @Nullable Object read(Bytes.Reader in, int depth) throws ReflectiveOperationException {
        if (depth > DEEPEST) {
            throw Bytes.Reader.damaged("they are nested too deeply");
        }
        Class<?> type = TYPES.get(in.getByte());
        Shape shape = SHAPES.get(type);
        if (shape != null) {
            return shape.constructor().newInstance(fill(in, depth, new Object[shape.components().length]));
        }
        if (type == List.class) {
            return List.of(fill(in, depth, new Object[in.getLength(1)]));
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
            case "double[]" -> in.getDoubles();
            case "int[]" -> in.getInts();
            case "byte[]" -> in.getBytes();
            case "Double" -> (Object) Double.longBitsToDouble(in.getLong());
            case "Long" -> (Object) in.getLong();
            case "Integer" -> (Object) (int) in.getLong();
            case "Boolean" -> (Object) Boolean.parseBoolean(in.getText());
            case "String" -> in.getText();
            default -> null;
        };
    }

    private static Object[] fill(Bytes.Reader in, int depth, Object[] items) throws ReflectiveOperationException {
        for (int k = 0; k < items.length; k++) {
            Array.set(items, k, read(in, depth + 1));
        }
        return items;
    }
}
