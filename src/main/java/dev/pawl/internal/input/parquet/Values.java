package dev.pawl.internal.input.parquet;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.apache.parquet.bytes.ByteBufferInputStream;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ValuesType;
import org.apache.parquet.column.values.ValuesReader;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.Type;
import org.apache.parquet.schema.PrimitiveType;

/** The values of one page, as {@link Field} takes them. */
interface Values {
    /** The next ones of up to eight bytes. */
    void read(long[] out, int count);

    /** The next of any other type. */
    byte[] next();

    /** Those from the buffer's position on, of which there are at most that many. */
    static Values of(Field field, Encoding encoding, ByteBuffer bytes, int count) throws IOException {
        return encoding == Encoding.PLAIN && field.type != Type.BOOLEAN
                ? new Plain(field, bytes)
                : Encoded.of(field, encoding, bytes, count);
    }

    /** One after another. */
    record Plain(Field field, ByteBuffer bytes) implements Values {
        @Override
        public void read(long[] out, int count) {
            if (field.type == Type.INT64 || field.type == Type.DOUBLE) {
                bytes.asLongBuffer().get(out, 0, count);
                bytes.position(bytes.position() + Long.BYTES * count);
                return;
            }
            for (int k = 0; k < count; k++) {
                out[k] = bytes.getInt();
            }
        }

        @Override
        public byte[] next() {
            int length = field.type == Type.BYTE_ARRAY ? bytes.getInt() : field.length;
            byte[] value = new byte[Objects.checkIndex(length, bytes.remaining() + 1)];
            bytes.get(value);
            return value;
        }
    }

    /** In any other encoding, through the library. */
    record Encoded(Type type, ValuesReader reader) implements Values {
        static Values of(Field field, Encoding encoding, ByteBuffer bytes, int count) throws IOException {
            PrimitiveType stored = new PrimitiveType(
                    org.apache.parquet.schema.Type.Repetition.REQUIRED,
                    PrimitiveType.PrimitiveTypeName.valueOf(
                            field.type == Type.BYTE_ARRAY ? "BINARY" : field.type.name()),
                    field.length,
                    field.name);
            ValuesReader reader = org.apache.parquet.column.Encoding.valueOf(encoding.name())
                    .getValuesReader(new ColumnDescriptor(new String[] {field.name}, stored, 0, 0), ValuesType.VALUES);
            reader.initFromPage(count, ByteBufferInputStream.wrap(bytes.slice()));
            return new Encoded(field.type, reader);
        }

        @Override
        public void read(long[] out, int count) {
            for (int k = 0; k < count; k++) {
                out[k] = switch (type) {
                    case BOOLEAN -> reader.readBoolean() ? 1 : 0;
                    case INT32 -> reader.readInteger();
                    case FLOAT -> Float.floatToRawIntBits(reader.readFloat());
                    case DOUBLE -> Double.doubleToRawLongBits(reader.readDouble());
                    default -> reader.readLong();
                };
            }
        }

        @Override
        public byte[] next() {
            return reader.readBytes().getBytes();
        }
    }
}
