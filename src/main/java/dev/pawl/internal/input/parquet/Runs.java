package dev.pawl.internal.input.parquet;

import java.io.EOFException;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Objects;

/** Small whole numbers as Parquet stores levels and dictionary places: in runs that repeat one, or pack their bits. */
final class Runs {
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private final byte[] bytes;
    private final int end;
    private final int width;
    private int next;
    private long left;
    /** The value of a run that repeats; −1 in a packed one. */
    private long repeated;

    private long bit;

    /** The runs in a range, which has eight spare bytes after it. */
    Runs(byte[] bytes, int from, int end, int width) {
        this.bytes = bytes;
        this.next = from;
        this.end = end;
        this.width = Objects.checkIndex(width, Integer.SIZE + 1);
    }

    /** Passes over that many, if all of them are 1 in a run that repeats. */
    boolean skipOnes(int count) throws IOException {
        begin();
        boolean all = repeated == 1 && left >= count;
        left -= all ? count : 0;
        return all;
    }

    void read(int[] out, int count) throws IOException {
        for (int done = 0; done < count; ) {
            begin();
            int some = (int) Math.min(left, count - done);
            if (repeated >= 0) {
                Arrays.fill(out, done, done + some, (int) repeated);
            } else {
                unpack(out, done, done + some);
            }
            left -= some;
            done += some;
        }
    }

    private void unpack(int[] out, int from, int to) throws IOException {
        long at = bit;
        bit += (long) (to - from) * width;
        if (bit > 8L * end) {
            throw new EOFException("a run ends past its page");
        }
        long mask = (1L << width) - 1;
        for (int k = from; k < to; k++, at += width) {
            out[k] = (int) ((long) LONGS.get(bytes, (int) (at >>> 3)) >>> (at & 7) & mask);
        }
    }

    private void begin() throws IOException {
        while (left == 0) {
            long header = 0;
            for (int shift = 0, part = 0x80; part >= 0x80 && shift < 35; shift += 7) {
                if (next >= end) {
                    throw new EOFException("a page has too few values");
                }
                part = bytes[next++] & 0xff;
                header |= (part & 0x7fL) << shift;
            }
            boolean packed = (header & 1) == 1;
            left = (header >> 1) * (packed ? 8 : 1);
            repeated = packed ? -1 : (long) LONGS.get(bytes, next) & (1L << width) - 1;
            bit = 8L * next;
            next = (int) Math.min(end, next + (packed ? (header >> 1) * width : (width + 7) / 8));
        }
    }
}
