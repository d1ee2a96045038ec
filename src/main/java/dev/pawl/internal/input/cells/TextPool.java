package dev.pawl.internal.input.cells;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * Numbers distinct texts by their bytes, so that a text that recurs costs no allocation. Finding one changes nothing.
 */
public final class TextPool {
    /** The most bytes of all texts together. */
    public static final int MOST_BYTES = 1 << 30;

    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long GOLDEN = 0x9e3779b97f4a7c15L;

    private byte[] bytes = new byte[256];
    private int[] ends = new int[16];
    /** A text of up to seven bytes is its own key, with its length on top. That of any other is a negative hash. */
    private long[] keys = new long[16];
    /** Open addressing; a slot holds a text's number plus 1. */
    private int[] slots = new int[64];

    private int count;
    /** Keeps the compiler from dropping the loads that fetch slots early. */
    @SuppressWarnings("UnusedVariable")
    private long touched;

    /** Eight bytes as one number, the first lowest. */
    public static long word(byte[] text, int at) {
        return (long) WORDS.get(text, at);
    }

    private static long key(byte[] text, int from, int to) {
        if (to - from < Long.BYTES) {
            return shortWord(text, from, to - from) | (long) (to - from) << 56;
        }
        long hash = (long) to - from;
        for (int at = from; at < to; at += Long.BYTES) {
            hash = (hash ^ word(text, Math.min(at, to - Long.BYTES))) * GOLDEN;
            hash ^= hash >>> 29;
        }
        return hash | Long.MIN_VALUE;
    }

    private static long shortWord(byte[] text, int from, int length) {
        if (from + Long.BYTES <= text.length) {
            return word(text, from) & ((1L << (length << 3)) - 1);
        }
        long word = 0;
        for (int k = length - 1; k >= 0; k--) {
            word = word << 8 | (text[from + k] & 0xff);
        }
        return word;
    }

    private int home(long key) {
        return (int) (((key ^ key >>> 29) * GOLDEN) >>> 33) & (slots.length - 1);
    }

    private int slotOf(long key, byte[] text, int from, int to) {
        int slot = home(key);
        for (int number; (number = slots[slot] - 1) >= 0; slot = (slot + 1) & (slots.length - 1)) {
            if (keys[number] == key
                    && (key >= 0 || Arrays.equals(bytes, start(number), ends[number], text, from, to))) {
                break;
            }
        }
        return slot;
    }

    public int size() {
        return count;
    }

    /** The number of the text, or −1. */
    public int find(byte[] text, int from, int to) {
        return slots[slotOf(key(text, from, to), text, from, to)] - 1;
    }

    /** The same for a string. */
    public int find(String text) {
        byte[] encoded = text.getBytes(StandardCharsets.UTF_8);
        return find(encoded, 0, encoded.length);
    }

    /** The number of the text, which is {@link #size} before the call where it is new. */
    public int numberOf(byte[] text, int from, int to) {
        long key = key(text, from, to);
        int slot = slotOf(key, text, from, to);
        return slots[slot] != 0 ? slots[slot] - 1 : append(slot, key, text, from, to);
    }

    /** The same for a string. */
    public int numberOf(String text) {
        byte[] encoded = text.getBytes(StandardCharsets.UTF_8);
        return numberOf(encoded, 0, encoded.length);
    }

    /** Gives a text the next number even if it has one, and finds it by that from now on. */
    public void append(String text) {
        byte[] encoded = text.getBytes(StandardCharsets.UTF_8);
        append(encoded, 0, encoded.length);
    }

    /** The same for bytes. */
    public void append(byte[] text, int from, int to) {
        long key = key(text, from, to);
        append(slotOf(key, text, from, to), key, text, from, to);
    }

    private int append(int slot, long key, byte[] text, int from, int to) {
        int start = start(count);
        if (to - from + Long.BYTES > bytes.length - start || count == ends.length) {
            grow(Math.addExact(start, to - from + Long.BYTES));
        }
        if (key >= 0) {
            WORDS.set(bytes, start, key);
        } else {
            System.arraycopy(text, from, bytes, start, to - from);
        }
        ends[count] = start + to - from;
        keys[count] = key;
        slots[slot] = ++count;
        if (2 * count > slots.length) {
            rehash((slots.length < 1 << 20 ? 4 : 2) * slots.length);
        }
        return count - 1;
    }

    private void grow(int needed) {
        bytes = needed > bytes.length
                ? Arrays.copyOf(bytes, (int) Math.min(2L * needed, Integer.MAX_VALUE - 8))
                : bytes;
        if (count == ends.length) {
            ends = Arrays.copyOf(ends, 2 * count);
            keys = Arrays.copyOf(keys, 2 * count);
        }
    }

    private void rehash(int size) {
        slots = new int[size];
        // The latest first, so that of equal texts it is the one that is found.
        for (int number = count - 1; number >= 0; number--) {
            int slot = home(keys[number]);
            while (slots[slot] != 0) {
                slot = (slot + 1) & (slots.length - 1);
            }
            slots[slot] = number + 1;
        }
    }

    /** Fetches what finding the first texts of a list will need, in tight loops whose cache misses overlap. */
    public void touch(byte[] texts, int[] textEnds, int[] numbers, int listed) {
        if (count < 1 << 14) {
            return;
        }
        int[] homes = new int[listed];
        for (int k = 0; k < listed; k++) {
            homes[k] = home(key(texts, numbers[k] == 0 ? 0 : textEnds[numbers[k] - 1], textEnds[numbers[k]]));
        }
        for (int k = 0; k < listed; k++) {
            homes[k] = slots[homes[k]];
        }
        long sum = 0;
        for (int k = 0; k < listed; k++) {
            sum += keys[Math.max(0, homes[k] - 1)];
        }
        touched += sum;
    }

    /** A pool of those texts alone, whose numbers rise. */
    public TextPool only(int[] numbers) {
        TextPool kept = new TextPool();
        kept.bytes = new byte[start(count) + 2 * Long.BYTES];
        // Room for one more, since a column's names may get one for missing cells.
        kept.ends = new int[numbers.length + 1];
        kept.keys = new long[kept.ends.length];
        for (int from = 0, to = 1; from < numbers.length; from = to++) {
            while (to < numbers.length && numbers[to] == numbers[to - 1] + 1) {
                to++;
            }
            int first = start(numbers[from]);
            int shift = kept.start(from) - first;
            System.arraycopy(bytes, first, kept.bytes, first + shift, ends[numbers[to - 1]] - first);
            System.arraycopy(keys, numbers[from], kept.keys, from, to - from);
            for (int k = from; k < to; k++) {
                kept.ends[k] = ends[numbers[k]] + shift;
            }
        }
        kept.count = numbers.length;
        kept.rehash(4 * Integer.highestOneBit(numbers.length + 16));
        return kept;
    }

    /** Forgets all texts, and keeps its room. */
    public void clear() {
        Arrays.fill(slots, 0);
        count = 0;
    }

    /** Where a text begins in the {@link #array}, and so where the one before it ends. */
    public int start(int number) {
        return number == 0 ? 0 : ends[number - 1];
    }

    /** The pool's own array of all texts, which is not to be written. */
    public byte[] array() {
        return bytes;
    }

    /** A text that is UTF-8. */
    public String text(int number) {
        return new String(bytes, start(number), ends[number] - start(number), StandardCharsets.UTF_8);
    }

    /** The heap that the pool takes. */
    public long heap() {
        return bytes.length + 12L * ends.length + 4L * slots.length;
    }

    public byte[] bytes() {
        return Arrays.copyOf(bytes, start(count));
    }

    public int[] ends() {
        return Arrays.copyOf(ends, count);
    }
}
