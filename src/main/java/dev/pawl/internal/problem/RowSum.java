package dev.pawl.internal.problem;

import dev.pawl.internal.kernel.Vectors;

/**
 * Σ hᵢ·aᵢ and Σ hᵢ for some factors hᵢ: a sum over rows that have a 1 appended.
 *
 * @param columns Σ hᵢ·aᵢ, padded
 * @param plain Σ hᵢ
 */
public record RowSum(double[] columns, double plain) {
    /** Stands for a sum that was not asked for. */
    public static final RowSum NONE = new RowSum(new double[0], 0);

    /** Whether the sum was asked for. */
    public boolean isPresent() {
        return columns.length > 0;
    }

    /** The sum over both sets of rows. It takes over this one's array, so use this one no more. */
    public RowSum plus(RowSum other) {
        Vectors.add(1, other.columns, columns);
        return new RowSum(columns, plain + other.plain);
    }

    /** The mean over the rows, in the solver's coordinates. */
    public double[] in(Problem problem) {
        return problem.scaling().toGradient(columns, plain, problem.weight(), new double[problem.size()]);
    }

    /** The same in this one's own, padded array, so use this one no more. */
    public double[] into(Problem problem) {
        return problem.scaling().toGradient(columns, plain, problem.weight(), columns);
    }
}
