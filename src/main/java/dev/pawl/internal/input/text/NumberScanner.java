package dev.pawl.internal.input.text;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import dev.pawl.internal.wording.Words;

/** Reads plain decimal numbers from bytes, correctly rounded. One scanner serves one thread. */
public final class NumberScanner {
    /** Every power of ten that a double holds exactly. */
    private static final double[] POWERS = new double[23];
    /** The digits that a long holds without overflow. */
    private static final int LONG_DIGITS = 18;

    static {
        POWERS[0] = 1;
        for (int k = 1; k < POWERS.length; k++) {
            POWERS[k] = 10 * POWERS[k - 1];
        }
    }

    private int end;

    /** Whether the value can be data: finite, and so is its square. */
    public static boolean isUsable(double value) {
        return value * value < Double.POSITIVE_INFINITY;
    }

    /** What to tell the user of a value that is not {@linkplain #isUsable usable}. */
    public static String tooLarge(String text) {
        return Words.quoted(text) + " is too large: its square overflows. Rescale the column, or remove the row";
    }

    /** Where the last scan stopped. */
    public int end() {
        return end;
    }

    /** The number that begins there, or NaN. The bytes must end with one that no number has. */
    public double scan(byte[] bytes, int from, byte point) {
        int at = from;
        boolean negative = bytes[at] == '-';
        at += negative || bytes[at] == '+' ? 1 : 0;
        int first = at;
        long digits = 0;
        for (int digit; (char) (digit = bytes[at] - '0') <= 9; at++) {
            digits = 10 * digits + digit;
        }
        int count = at - first;
        int exponent = 0;
        if (bytes[at] == point) {
            first = ++at;
            for (int digit; (char) (digit = bytes[at] - '0') <= 9; at++) {
                digits = 10 * digits + digit;
            }
            exponent = first - at;
            count -= exponent;
        }
        end = at;
        if ((bytes[at] | 0x20) == 'e' && count > 0) {
            exponent += scanExponent(bytes, at + 1);
        }
        if (count == 0 || count > LONG_DIGITS || digits >= 1L << 53 || Math.abs(exponent) >= POWERS.length) {
            return count == 0 ? Double.NaN : scanLong(bytes, from, point);
        }
        // Both operands are exact, so the one rounding of this operation is the right one.
        double value = exponent <= 0 ? digits / POWERS[-exponent] : digits * POWERS[exponent];
        return negative ? -value : value;
    }

    private int scanExponent(byte[] bytes, int from) {
        int at = from + (bytes[from] == '-' || bytes[from] == '+' ? 1 : 0);
        int exponent = 0;
        for (int digit; (char) (digit = bytes[at] - '0') <= 9; end = ++at) {
            exponent = Math.min(10 * exponent + digit, 100_000_000);
        }
        return bytes[from] == '-' ? -exponent : exponent;
    }

    private double scanLong(byte[] bytes, int from, byte point) {
        int mark = from;
        while (point != '.' && mark < end && bytes[mark] != point) {
            mark++;
        }
        byte held = bytes[mark];
        bytes[mark] = held == point && mark < end ? (byte) '.' : held;
        double value = JavaDoubleParser.parseDouble(bytes, from, end - from);
        bytes[mark] = held;
        return value;
    }
}
