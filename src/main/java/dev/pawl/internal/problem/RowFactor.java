package dev.pawl.internal.problem;

import dev.pawl.internal.kernel.Householder;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The triangle of the solver's rows, without the columns that the others explain to within the rounding of the data.
 * Its coordinates are those of a {@link Scaling}.
 */
public final class RowFactor {
    /** What is left of a column is rounding error below this share of the numbers that cancel in it. */
    private static final double ROUNDING = 32 * Math.ulp(1.0);

    private final int size;
    private final int[] kept;

    /** For each kept column, its entries of R. */
    private final double[][] columns;

    private final double[] sizes;
    private int rank;

    /**
     * Factors a triangle once more, now leaving columns out.
     *
     * @param whole has the intercept's column first
     * @param sizes the length of each of its columns before centring, to which their rounding errors are relative
     */
    public RowFactor(Householder whole, double[] sizes) {
        this.size = whole.size();
        this.sizes = sizes;
        this.kept = new int[size];
        this.columns = new double[size][size];
        double[][] all = new double[size][size];
        for (int j = 0; j < size; j++) {
            int column = j;
            Arrays.setAll(all[j], i -> whole.triangle()[i * size + column]);
        }
        for (int j = 0; j < size; j++) {
            double left = Math.sqrt(Kernels.BEST.dot(all[j], rank, all[j], rank, j + 1 - rank));
            if (left > ROUNDING * (sizes[j] + cancelling(backward(Arrays.copyOf(all[j], rank))))) {
                reflect(all, j, left);
                columns[rank] = all[j];
                kept[rank++] = j;
            }
        }
    }

    private double cancelling(double[] mix) {
        return IntStream.range(0, mix.length)
                .mapToDouble(k -> Math.abs(mix[k]) * sizes[kept[k]])
                .sum();
    }

    private void reflect(double[][] all, int j, double length) {
        double[] column = all[j];
        double pivot = -Math.copySign(length, column[rank]);
        column[rank] -= pivot;
        for (int k = j + 1; k < size; k++) {
            double along = Kernels.BEST.dot(column, rank, all[k], rank, j + 1 - rank) / (pivot * column[rank]);
            Kernels.BEST.axpy(along, column, rank, all[k], rank, j + 1 - rank);
        }
        column[rank] = pivot;
    }

    /** R⁻¹v, in place. */
    private double[] backward(double[] v) {
        for (int k = v.length - 1; k >= 0; k--) {
            v[k] /= columns[k][k];
            Kernels.BEST.axpy(-v[k], columns[k], 0, v, 0, k);
        }
        return v;
    }

    /** R⁻ᵀ times the kept places of a vector, whose intercept comes last. */
    private double[] forward(double[] vector) {
        double[] v = new double[rank];
        for (int k = 0; k < rank; k++) {
            v[k] = (vector[place(k)] - Kernels.BEST.dot(columns[k], 0, v, 0, k)) / columns[k][k];
        }
        return v;
    }

    private int place(int k) {
        return (kept[k] + size - 1) % size;
    }

    /** (RᵀR)⁻¹ times a vector, with 0 for the columns that were left out. */
    public double[] solve(double[] vector) {
        double[] solved = backward(forward(vector));
        double[] whole = new double[size];
        for (int k = 0; k < rank; k++) {
            whole[place(k)] = solved[k];
        }
        return whole;
    }

    /** vᵀ(RᵀR)⁻¹v. */
    public double inverseForm(double[] vector) {
        double[] half = forward(vector);
        return Vectors.dot(half, half);
    }

    /** The columns that were left out, though they are not constant. */
    public int dependent() {
        return (int) Arrays.stream(sizes).filter(length -> length > 0).count() - rank;
    }

    /** About how many digits of the coefficients the rounding of the data leaves. */
    public double digits() {
        double worst = 1;
        for (int k = 0; k < rank; k++) {
            worst = Math.max(
                    worst,
                    (sizes[kept[k]] + cancelling(backward(Arrays.copyOf(columns[k], k)))) / Math.abs(columns[k][k]));
        }
        return -Math.log10(worst * Math.ulp(1.0));
    }

    /** The columns that were kept. */
    public int rank() {
        return rank;
    }
}
