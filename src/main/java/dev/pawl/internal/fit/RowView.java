package dev.pawl.internal.fit;

/**
 * How to derive the rows of a pass or a fit from those that were read, step after step. An empty array skips its step.
 * It is a record of plain values, so it can cross a network.
 *
 * @param unitFirst whether the rows are scaled to length 1
 * @param shift what is then taken from each column, and in the last place from the target
 * @param marked the features whose missing cells then move to marker columns
 * @param fills what those cells are then filled with instead
 * @param unitLast whether the rows are scaled only then, as a row's length depends on what fills it
 * @param shares what at last multiplies the weights of each part
 */
public record RowView(
        boolean unitFirst, double[] shift, int[] marked, double[] fills, boolean unitLast, double[] shares) {
    private static final double[] NONE = {};

    /** The rows as they were read. */
    public static final RowView PLAIN = shared(false, NONE, new int[0]);

    /** The rows that all folds of a cross-validation read. */
    static RowView shared(boolean unitFirst, double[] shift, int[] marked) {
        return new RowView(unitFirst, shift, marked, NONE, false, NONE);
    }

    RowView filled(double[] means, boolean unit) {
        return new RowView(unitFirst, shift, marked, means, unit, shares);
    }

    RowView weighted(double[] ofParts) {
        return new RowView(unitFirst, shift, marked, fills, unitLast, ofParts);
    }
}
