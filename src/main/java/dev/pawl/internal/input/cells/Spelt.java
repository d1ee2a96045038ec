package dev.pawl.internal.input.cells;

import dev.pawl.internal.wording.Words;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Numbers that may be keys, so that it matters how they were written: hashes such as 1234e567 or 00012345, and more
 * digits than a double holds. While a chunk is read such a cell stands for its text. It then gets its number back, and
 * the text is kept beside it for a column that turns out to be levels.
 */
public final class Spelt {
    /** No hash is shorter. */
    public static final int SHORTEST = 6;

    private static final int EXACT_DIGITS = 15;
    private static final long MARK = 1L << 32;

    private double[] numbers = new double[0];
    private boolean any;

    /** Whether whole numbers of that size have neighbours that a double cannot tell from them. */
    public static boolean isCrowded(double value) {
        return Math.abs(value) >= 0x1p53;
    }

    /** The name of a number that was written so, where it is no hash: by its value, but with all its digits. */
    public static String byValue(String written, double value) {
        return !isCrowded(value) || written.contains("e") || written.contains("E")
                ? Words.number(value)
                : new BigInteger(written).toString();
    }

    /** Whether those bytes, which spell that number, may be a key. */
    public static boolean mayBeKey(double value, byte[] bytes, int from, int to) {
        if (to - from < SHORTEST || value != Math.rint(value)) {
            return false;
        }
        boolean odd = bytes[from] == '0' || to - from > EXACT_DIGITS;
        for (int at = bytes[from] == '-' && odd ? from + 1 : from; at < to; at++) {
            boolean exponent = (bytes[at] | 0x20) == 'e';
            if (!exponent && (char) (bytes[at] - '0') > 9) {
                return false;
            }
            odd |= exponent;
        }
        return odd;
    }

    /**
     * The cell that stands for a number and for the text of that number, until the chunk is {@linkplain #settle
     * settled}.
     */
    double cell(double value, int text) {
        numbers = text < numbers.length ? numbers : Arrays.copyOf(numbers, 2 * text + 16);
        numbers[text] = value;
        any = true;
        return Double.longBitsToDouble(Double.doubleToRawLongBits(Cells.text(text)) | MARK);
    }

    /** Gives such cells their numbers, and lists them as {@link Cells#spellings} does. */
    int[] settle(CellGrid grid, int rows, int width) {
        IntStream.Builder spellings = IntStream.builder();
        for (int row = 0; any && row < rows; row++) {
            for (int column = 0; column < width; column++) {
                double cell = grid.at(row, column);
                if (Cells.isText(cell) && !isWord(cell)) {
                    spellings.add(row * width + column).add(Cells.textNumber(cell));
                    grid.set(row, column, numbers[Cells.textNumber(cell)]);
                }
            }
        }
        any = false;
        return spellings.build().toArray();
    }

    /** Whether a cell that is being read is a text, and not a number that stands for one. */
    public static boolean isWord(double cell) {
        return Cells.isText(cell) && (Double.doubleToRawLongBits(cell) & MARK) == 0;
    }
}
