package dev.pawl.internal.data;

import dev.pawl.internal.kernel.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * Weighted sums of each column, and in the last place of the target, taken around a shift.
 *
 * <p>A variance from sums loses (mean − shift)²/variance in relative accuracy. So a first pass uses no shift, and where
 * it finds a column {@linkplain #isFarFromShift far from zero} a second one sums around the means: the corrected
 * two-pass algorithm, at the cost of one pass for most data.
 *
 * @param shift has a place for each column and the target; the sums may be padded beyond that
 * @param stored the numbers that the rows store
 * @param present the weight of the rows in which each column is not 0
 * @param offsets the weighted sum of the rows' offsets
 * @param hasBasis whether the rows are {@link TermBlock}s
 */
public record Moments(
        long rows,
        long stored,
        double weight,
        double[] shift,
        double[] present,
        double[] sums,
        double[] squares,
        double offsets,
        boolean hasBasis) {
    /** A mean of more than a hundred deviations costs four of the sixteen digits. */
    private static final double FAR = 1e-4;
    /** A deviation below this share of the mean is rounding error. */
    private static final double CONSTANT = 1e-14;

    /** The moments of rows without a basis. */
    public Moments(
            long rows,
            long stored,
            double weight,
            double[] shift,
            double[] present,
            double[] sums,
            double[] squares,
            double offsets) {
        this(rows, stored, weight, shift, present, sums, squares, offsets, false);
    }

    /** The moments of columns whose means and variances are known. They count every column as present in every row. */
    public static Moments known(long rows, long stored, double weight, double[] means, double[] variances) {
        return new Moments(
                rows,
                stored,
                weight,
                means,
                Vectors.filled(means.length, weight),
                new double[means.length],
                Vectors.times(weight, variances),
                0);
    }

    /** The number of columns, and so the place of the target. */
    public int width() {
        return shift.length - 1;
    }

    /** The moments of both sets of rows, which were summed around the same shift. */
    public Moments plus(Moments other) {
        return new Moments(
                rows + other.rows,
                stored + other.stored,
                weight + other.weight,
                shift,
                Vectors.plus(present, 1, other.present),
                Vectors.plus(sums, 1, other.sums),
                Vectors.plus(squares, 1, other.squares),
                offsets + other.offsets,
                hasBasis || other.hasBasis);
    }

    /** The weighted mean. */
    public double mean(int column) {
        return shift[column] + sums[column] / weight;
    }

    /** The weighted mean of the offsets. */
    public double meanOffset() {
        return offsets / weight;
    }

    /** The weighted variance, in the 1/n form. */
    public double variance(int column) {
        double offset = sums[column] / weight;
        double variance = squares[column] / weight - offset * offset;
        return variance > 0 ? variance : 0;
    }

    /** The weighted mean of (value − centre)². */
    public double meanSquare(int column, double centre) {
        if (centre == shift[column]) {
            return squares[column] / weight;
        }
        double offset = mean(column) - centre;
        return variance(column) + offset * offset;
    }

    /** Whether the column is constant, judged against its own size. */
    public boolean isConstant(int column) {
        double noise = CONSTANT * mean(column);
        return variance(column) <= noise * noise;
    }

    /** Whether the column holds only 0 and 1. */
    public boolean isBinary(int column) {
        return shift[column] == 0 && sums[column] == present[column] && squares[column] == present[column];
    }

    /** Whether the mean is so far from the shift that the variance is not to be trusted. */
    public boolean isFarFromShift(int column) {
        double offset = sums[column] / weight;
        return variance(column) < FAR * offset * offset;
    }

    /** The means of the columns that are far from the shift, 0 for the others; null where none is. */
    public double @Nullable [] betterShift() {
        double[] better = null;
        // Terms centre their numbers themselves, and a shift would form their features.
        for (int j = hasBasis ? width() : 0; j < shift.length; j++) {
            if (isFarFromShift(j)) {
                better = better == null ? new double[shift.length] : better;
                better[j] = mean(j);
            }
        }
        return better;
    }

    /** The moments of the same rows once the offset is subtracted from them. */
    public Moments less(double[] offset) {
        double[] nowPresent = present.clone();
        for (int j = 0; j < offset.length; j++) {
            nowPresent[j] = offset[j] == 0 ? present[j] : weight;
        }
        return new Moments(
                rows, stored, weight, Vectors.plus(shift, -1, offset), nowPresent, sums, squares, offsets, hasBasis);
    }
}
