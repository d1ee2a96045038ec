package dev.pawl.internal.data;

import dev.pawl.internal.kernel.Kernels;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Collects {@link Moments} slice by slice. */
public final class MomentSums {
    final double[] present;
    final double[] sums;
    final double[] squares;

    private final int width;
    private final double[] given;
    private final double[] shift;
    private final double[] scratch = new double[Slice.MAX_ROWS];
    private final double[] targets = new double[Slice.MAX_ROWS];
    private final double[] weighted = new double[Slice.MAX_ROWS];
    private double[] ones = new double[0];
    private @Nullable CellMoments cells;
    private long rows;
    private long stored;
    private double weight;
    private double offsets;

    /** Sums around a shift, which has a place for each column and a last one for the target. */
    public MomentSums(double[] shift) {
        this.width = shift.length - 1;
        this.given = shift;
        this.shift = Arrays.copyOf(shift, Kernels.padded(width + 1));
        this.present = new double[this.shift.length];
        this.sums = new double[this.shift.length];
        this.squares = new double[this.shift.length];
    }

    /** The moments of those slices, around a shift. */
    public static Moments of(List<Slice> slices, double[] shift) {
        MomentSums sums = new MomentSums(shift);
        slices.forEach(sums::add);
        return sums.finish();
    }

    /** Adds the rows of a slice. */
    public void add(Slice slice) {
        add(slice, slice.weights(scratch));
    }

    /** The same with other weights. */
    public void add(Slice slice, double[] weights) {
        slice.block().addMoments(slice.from(), slice.count(), weights, shift, this);
        System.arraycopy(slice.block().targets(), slice.from(), targets, 0, slice.count());
        for (int i = 0; i < slice.count(); i++) {
            targets[i] -= shift[width];
            weighted[i] = weights[i] * targets[i];
        }
        sums[width] += slice.sum(weighted);
        squares[width] += Kernels.BEST.dot(weighted, 0, targets, 0, slice.count());
        weight += slice.sum(weights);
        double[] ofRows = slice.block().offsets();
        offsets += ofRows == null ? 0 : Kernels.BEST.dot(weights, 0, ofRows, slice.from(), slice.count());
        rows += slice.count();
        stored += slice.block().stored(slice.from(), slice.count());
    }

    /** The weight of each column's codes, from which all three of its sums follow. */
    double[] ones() {
        ones = ones.length > 0 ? ones : new double[width];
        return ones;
    }

    /** The weights of the cells of the rows' one basis. */
    CellMoments cells(Basis basis) {
        cells = cells != null ? cells : new CellMoments(basis);
        return cells;
    }

    /** The moments of all that was added. Call it once. */
    public Moments finish() {
        if (cells != null) {
            cells.addTo(this, shift);
        }
        for (int j = 0; j < ones.length; j++) {
            double value = 1 - shift[j];
            present[j] += ones[j];
            sums[j] += ones[j] * value;
            squares[j] += ones[j] * value * value;
        }
        for (int j = 0; j < width; j++) {
            // The zeros, which were left out. A weight at rounding level is that of a column without any.
            double absent = weight - present[j];
            if (shift[j] != 0 && absent > 1e-11 * weight) {
                sums[j] -= absent * shift[j];
                squares[j] += absent * shift[j] * shift[j];
            }
        }
        present[width] = weight;
        return new Moments(rows, stored, weight, given, present, sums, squares, offsets, cells != null);
    }
}
