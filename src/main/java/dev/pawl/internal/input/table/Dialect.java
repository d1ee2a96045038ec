package dev.pawl.internal.input.table;

/**
 * How a table is written.
 *
 * @param separator a space stands for any run of blanks
 */
public record Dialect(byte separator, Decimal decimal) {
    /** The decimal mark. */
    public enum Decimal {
        /** 1,234.5 */
        POINT,
        /** 1.234,5 */
        COMMA,
        /** The first lines did not show it: each number must be clear by itself. */
        UNDECIDED
    }
}
