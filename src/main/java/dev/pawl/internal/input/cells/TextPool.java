package dev.pawl.internal.input.cells;

import java.util.Arrays;

/** Numbers the distinct texts of a chunk by their bytes, so that a text that recurs costs no allocation. */
public final class TextPool {
    private byte[] bytes = new byte[256];
    private int[] ends = new int[16];
    /** Open addressing; a slot holds a text's number plus 1. */
    private int[] slots = new int[64];

    private int count;

    public int size() {
        return count;
    }

    /** The number of the text, which is {@link #size} before the call where it is new. */
    public int numberOf(byte[] text, int from, int to) {
        int slot = find(text, from, to);
        if (slots[slot] != 0) {
            return slots[slot] - 1;
        }
        int start = start(count);
        if (start + to - from > bytes.length) {
            bytes = Arrays.copyOf(bytes, 2 * (start + to - from));
        }
        if (count == ends.length) {
            ends = Arrays.copyOf(ends, 2 * count);
        }
        System.arraycopy(text, from, bytes, start, to - from);
        ends[count] = start + to - from;
        slots[slot] = ++count;
        if (2 * count > slots.length) {
            slots = new int[4 * slots.length];
            for (int number = 0; number < count; number++) {
                slots[find(bytes, start(number), ends[number])] = number + 1;
            }
        }
        return count - 1;
    }

    private int find(byte[] text, int from, int to) {
        long hash = 0;
        for (int at = from; at < to; at++) {
            hash = (hash + text[at]) * 0x9e3779b97f4a7c15L;
        }
        int slot = (int) (hash >>> 33) & (slots.length - 1);
        while (slots[slot] != 0
                && !Arrays.equals(bytes, start(slots[slot] - 1), ends[slots[slot] - 1], text, from, to)) {
            slot = (slot + 1) & (slots.length - 1);
        }
        return slot;
    }

    private int start(int number) {
        return number == 0 ? 0 : ends[number - 1];
    }

    public byte[] bytes() {
        return Arrays.copyOf(bytes, start(count));
    }

    public int[] ends() {
        return Arrays.copyOf(ends, count);
    }
}
