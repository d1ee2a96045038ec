package dev.pawl.internal.plan;

import dev.pawl.internal.data.Heap;
import dev.pawl.internal.data.Moments;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.method.Algorithm;
import dev.pawl.internal.problem.Columns;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Plan} must know of the data and of the place where it runs.
 *
 * @param stored the mean count of numbers that a row stores
 * @param levels the columns that hold only 0 and 1
 * @param hasBasis whether the rows have curves or pairs, whose features are not to be formed
 * @param classes the margins of a row
 * @param folds those of a cross-validation, with the fit on all rows; 1 for a fit
 * @param local whether this process holds all rows, and may copy them by columns
 * @param heap the bytes that are left beside the rows
 */
public record Job(
        long rows,
        int width,
        double stored,
        int levels,
        boolean hasBasis,
        int classes,
        int folds,
        Start start,
        boolean local,
        int workers,
        double heap) {
    /** Where a solve begins. */
    public enum Start {
        COLD,
        /** At a model of other rows or another penalty. */
        WARM,
        /** At a model that Newton steps have brought to the tolerance, so that a pass is likely to certify it. */
        SOLVED,
        /** With the sufficient statistics of the squared loss at hand. */
        STATISTICS
    }

    /** The job of rows with those columns, of which this process holds those; null where they are elsewhere. */
    public static Job of(Columns columns, int folds, Start start, @Nullable Rows local, int workers) {
        Moments moments = columns.moments();
        int levels = (int)
                IntStream.range(0, columns.width()).filter(moments::isBinary).count();
        double held = local == null ? 4.0 * (double) moments.rows() : Heap.toSolve(local.bytes(), moments.rows(), 0);
        return new Job(
                moments.rows(),
                columns.width(),
                columns.storedPerRow(),
                levels,
                moments.hasBasis(),
                columns.classes(),
                folds,
                start,
                local != null && !moments.hasBasis(),
                workers,
                Heap.left(held));
    }

    /** The same job from there. */
    Job from(Start other) {
        return new Job(rows, width, stored, levels, hasBasis, classes, folds, other, local, workers, heap);
    }

    boolean isSparse() {
        return Columns.isSparse(stored, width);
    }

    /** The coefficients of a model, with its intercepts. */
    long size() {
        return (width + 1L) * classes;
    }

    /** About the heap that an algorithm takes beyond the rows, where that can be much. */
    double bytes(Algorithm algorithm) {
        double coefficients = (double) folds * (double) size();
        double numbers = stored * (double) rows;
        double lanes = folds == 1 ? 1 : ManyKernels.lanes(folds);
        double byColumns = 12 * numbers + 24.0 * width + lanes * (32.0 * width + 16.0 * (double) rows);
        return switch (algorithm) {
            case GRAM -> 40 * coefficients * (double) size();
            case SWEEPS -> (272 + 64.0 * workers) * coefficients;
            case KERNEL, DUAL_ASCENT ->
                folds == 1
                        ? (400.0 * width + 500.0 * (double) rows) * classes
                        : byColumns + 600.0 * folds * (double) rows * classes;
            case COORDINATE_DESCENT ->
                byColumns
                        + 16 * coefficients
                        + Math.min(folds, workers) * ((100.0 * (double) rows + 100.0 * width + 4 * numbers) * classes);
            default -> 200 * coefficients;
        };
    }

    boolean holds(Algorithm algorithm) {
        return bytes(algorithm) <= heap;
    }

    @Override
    public String toString() {
        return rows + " × " + width;
    }
}
