package dev.pawl.internal.input.cells;

import dev.pawl.internal.input.text.NumberScanner;
import java.nio.charset.StandardCharsets;

/**
 * Reads numbers as spreadsheets and locales write them: with either decimal mark, thousands marks, a currency sign, a
 * percent sign, a true minus or an accountant's brackets. One reader serves one thread.
 */
public final class CellNumbers {
    private static final int LONGEST = 400;
    private static final int DROPPED = 0;
    private static final int FOREIGN = -1;

    private final NumberScanner scanner = new NumberScanner();
    private final byte[] plain = new byte[LONGEST + 8];
    private final byte[] digits = new byte[LONGEST + 8];
    private boolean sawPercent;

    /** The number that the bytes spell with that decimal mark, or NaN. */
    public double read(byte[] bytes, int from, int to, byte point) {
        if (bytes[from] >= 'A') {
            return Double.NaN;
        }
        double value = scanner.scan(bytes, from, point);
        return scanner.end() == to && !Double.isNaN(value) ? value : readFormatted(bytes, from, to, point);
    }

    /** The number that the text spells with that decimal mark, or NaN. */
    public double read(String text, char point) {
        byte[] bytes = (text + "\n").getBytes(StandardCharsets.UTF_8);
        return read(bytes, 0, bytes.length - 1, (byte) point);
    }

    public boolean isNumber(String text) {
        return !Double.isNaN(read(text, '.')) || !Double.isNaN(read(text, ','));
    }

    /** Whether a number had a percent sign since the last call. */
    public boolean takePercent() {
        boolean saw = sawPercent;
        sawPercent = false;
        return saw;
    }

    private double readFormatted(byte[] bytes, int from, int to, byte point) {
        int end = to - from > LONGEST ? 0 : toAscii(bytes, from, to);
        int start = 0;
        boolean bracketed = end > 2 && plain[0] == '(' && plain[end - 1] == ')';
        if (bracketed) {
            plain[0] = '-';
            end--;
        }
        boolean percent = end > 0 && plain[end - 1] == '%';
        end -= percent ? 1 : 0;
        while (end > 0 && plain[end - 1] == ' ') {
            end--;
        }
        int length = 0;
        for (; start < end && (plain[start] == ' ' || plain[start] == '-' || plain[start] == '+'); start++) {
            digits[length] = plain[start];
            length += plain[start] == ' ' ? 0 : 1;
        }
        length = start < end ? withoutGroups(start, end, length, point) : FOREIGN;
        if (length < 0) {
            return Double.NaN;
        }
        digits[length] = '\n';
        double value = scanner.scan(digits, 0, point);
        if (scanner.end() != length || Double.isNaN(value)) {
            return Double.NaN;
        }
        sawPercent |= percent;
        return percent ? value / 100 : value;
    }

    /** Copies the digits, and gives the new length; negative where the marks do not make groups of three. */
    private int withoutGroups(int start, int end, int from, byte point) {
        int length = from;
        int run = 0;
        byte mark = 0;
        int at = start;
        for (; at < end && plain[at] != point && (plain[at] | 0x20) != 'e'; at++) {
            byte b = plain[at];
            if (b >= '0' && b <= '9') {
                digits[length++] = b;
                run++;
                continue;
            }
            // Inner groups of two are the Indian way: 12,34,567.
            boolean fits = mark == 0
                    ? run >= 1 && run <= 3 && plain[start] != '0'
                    : b == mark && (run == 3 || (run == 2 && b == ','));
            if (!fits || (b != '.' && b != ',' && b != ' ' && b != '\'')) {
                return FOREIGN;
            }
            mark = b;
            run = 0;
        }
        System.arraycopy(plain, at, digits, length, end - at);
        return mark != 0 && run != 3 ? FOREIGN : length + end - at;
    }

    /** Copies the cell with plain spaces, minus signs and apostrophes, and no currency signs; 0 where it has a word. */
    private int toAscii(byte[] bytes, int from, int to) {
        int length = 0;
        for (int at = from; at < to; at++) {
            int code = bytes[at] & 0xff;
            if (code == 0xc2 && at + 1 < to) {
                code = bytes[++at] & 0xff;
            } else if (code == 0xe2 && at + 2 < to) {
                code = 0x2000 | (bytes[at + 1] & 0x3f) << 6 | (bytes[at + 2] & 0x3f);
                at += 2;
            }
            int ascii = asciiFor(code);
            if (ascii == FOREIGN) {
                return 0;
            }
            if (ascii != DROPPED && (ascii != ' ' || length > 0)) {
                plain[length++] = (byte) ascii;
            }
        }
        while (length > 0 && plain[length - 1] == ' ') {
            length--;
        }
        return length;
    }

    /** Codes below 0x100 are also those of Windows-1252, where 0x80 is the euro. */
    private static int asciiFor(int code) {
        return switch (code) {
            case '$', 0x80, 0xa3, 0xa5, 0x20ac, 0x20b9, 0x200b, 0x200e -> DROPPED;
            case 0xa0, 0x2009, 0x202f -> ' ';
            case 0x2212, 0x2013 -> '-';
            case 0x2019, 0x92 -> '\'';
            case 'e', 'E' -> code;
            default -> code >= ' ' && code <= '9' ? code : FOREIGN;
        };
    }
}
