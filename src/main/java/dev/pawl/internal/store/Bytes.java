package dev.pawl.internal.store;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.wording.InputFault;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.BitSet;

/** Numbers, arrays and texts as little-endian bytes. An array or a text follows its length. */
public final class Bytes {
    private Bytes() {}

    /** Writes into a buffer that grows. */
    public static final class Writer {
        private ByteBuffer buffer;

        /** A writer that expects about that many bytes. */
        public Writer(int expected) {
            buffer = ByteBuffer.allocate(expected).order(ByteOrder.LITTLE_ENDIAN);
        }

        private ByteBuffer room(long bytes) {
            if (buffer.remaining() < bytes) {
                int size = Math.toIntExact(Math.max(buffer.position() + bytes + 64, 3L * buffer.capacity() / 2));
                buffer =
                        ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN).put(buffer.flip());
            }
            return buffer;
        }

        /** Appends a byte. */
        public Writer putByte(byte value) {
            room(1).put(value);
            return this;
        }

        /** Appends an int. */
        public Writer putInt(int value) {
            room(4).putInt(value);
            return this;
        }

        /** Appends a long. */
        public Writer putLong(long value) {
            room(8).putLong(value);
            return this;
        }

        /** Appends bytes. */
        public Writer putBytes(byte[] values) {
            putInt(values.length).room(values.length).put(values);
            return this;
        }

        /** Appends a text, as UTF-8. */
        public Writer putText(String value) {
            return putBytes(value.getBytes(StandardCharsets.UTF_8));
        }

        /** Appends ints. */
        public Writer putInts(int[] values) {
            putInt(values.length).room(4L * values.length).asIntBuffer().put(values);
            buffer.position(buffer.position() + 4 * values.length);
            return this;
        }

        /** Appends floats, bit for bit. */
        public Writer putFloats(float[] values) {
            putInt(values.length).room(4L * values.length).asFloatBuffer().put(values);
            buffer.position(buffer.position() + 4 * values.length);
            return this;
        }

        /** Appends doubles, bit for bit. */
        public Writer putDoubles(double[] values) {
            putInt(values.length).room(8L * values.length).asDoubleBuffer().put(values);
            buffer.position(buffer.position() + 8 * values.length);
            return this;
        }

        /** Appends doubles as a bit for each that differs from the one before it, and then only those. */
        public Writer putRuns(double[] values) {
            byte[] differs = new byte[(values.length + 7) / 8];
            double[] firsts = new double[values.length];
            int count = 0;
            long last = 0;
            for (int k = 0; k < values.length; k++) {
                long bits = Double.doubleToRawLongBits(values[k]);
                int fresh = bits == last ? 0 : 1;
                differs[k >> 3] |= (byte) (fresh << (k & 7));
                firsts[count] = values[k];
                count += fresh;
                last = bits;
            }
            return putInt(values.length).putBytes(differs).putDoubles(Arrays.copyOf(firsts, count));
        }

        /** All that was written. */
        public byte[] toArray() {
            return Arrays.copyOf(buffer.array(), buffer.position());
        }
    }

    /** Reads what a {@link Writer} wrote. */
    public static final class Reader {
        private final ByteBuffer buffer;

        /** A reader from the first byte. */
        public Reader(byte[] bytes) {
            buffer = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
        }

        /** The refusal of bytes that no writer wrote. */
        public static BadInputException damaged(String why) {
            return new InputFault("the bytes are damaged: " + why);
        }

        private ByteBuffer next(int bytes) {
            if (buffer.remaining() < bytes) {
                throw damaged("they end too soon");
            }
            return buffer;
        }

        /** The next byte. */
        public byte getByte() {
            return next(1).get();
        }

        /** The next int. */
        public int getInt() {
            return next(4).getInt();
        }

        /** The next long. */
        public long getLong() {
            return next(8).getLong();
        }

        /** The next length, checked against what is left, so that damaged bytes claim no memory. */
        public int getLength(int bytesEach) {
            int length = getInt();
            if (length < 0 || (long) length * bytesEach > buffer.remaining()) {
                throw damaged("a length of " + length + " runs past their end");
            }
            return length;
        }

        /** The next bytes. */
        public byte[] getBytes() {
            byte[] values = new byte[getLength(1)];
            buffer.get(values);
            return values;
        }

        /** The next text. */
        public String getText() {
            return new String(getBytes(), StandardCharsets.UTF_8);
        }

        /** The next ints. */
        public int[] getInts() {
            int[] values = new int[getLength(4)];
            buffer.asIntBuffer().get(values);
            buffer.position(buffer.position() + 4 * values.length);
            return values;
        }

        /** The next doubles that came as runs. */
        public double[] getRuns() {
            int length = getInt();
            byte[] differs = getBytes();
            double[] firsts = getDoubles();
            if (length < 0
                    || (length + 7L) / 8 != differs.length
                    || BitSet.valueOf(differs).cardinality() != firsts.length) {
                throw damaged("runs of numbers do not agree with their length");
            }
            double[] values = new double[length];
            for (int k = 0, count = 0; k < length; k++) {
                count += differs[k >> 3] >> (k & 7) & 1;
                values[k] = count == 0 ? 0 : firsts[count - 1];
            }
            return values;
        }

        /** The next floats. */
        public float[] getFloats() {
            float[] values = new float[getLength(4)];
            buffer.asFloatBuffer().get(values);
            buffer.position(buffer.position() + 4 * values.length);
            return values;
        }

        /** The next doubles. */
        public double[] getDoubles() {
            double[] values = new double[getLength(8)];
            buffer.asDoubleBuffer().get(values);
            buffer.position(buffer.position() + 8 * values.length);
            return values;
        }
    }
}
