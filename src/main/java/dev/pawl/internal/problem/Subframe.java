package dev.pawl.internal.problem;

import dev.pawl.internal.data.gram.Gram;
import dev.pawl.internal.kernel.Vectors;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Some of the solver's columns, and last the intercept's where there is one.
 *
 * @param markers for each column, the one that marks its missing cells in the workers' rows, or −1
 * @param fills what those cells count as
 */
public record Subframe(
        int[] columns,
        double[] factor,
        double[] centre,
        boolean intercept,
        int classes,
        int[] markers,
        double[] fills) {
    /** Those columns of a problem, in rising order. */
    public static Subframe of(Problem problem, int[] columns) {
        Scaling scaling = problem.scaling();
        int[] none = new int[columns.length];
        Arrays.fill(none, -1);
        return new Subframe(
                columns,
                Vectors.pick(scaling.factor(), columns),
                Vectors.pick(scaling.centre(), columns),
                scaling.intercept(),
                scaling.classes(),
                none,
                new double[columns.length]);
    }

    /** The workers' columns that it is made of, in rising order. */
    public int[] sources() {
        return IntStream.concat(Arrays.stream(columns), Arrays.stream(markers).filter(marker -> marker >= 0))
                .toArray();
    }

    /** Its whole matrix for one margin, from the Gram matrix of some rising columns that include its sources. */
    public double[] matrix(int[] sources, Gram gram) {
        int size = width();
        double[][] halfway = new double[size][sources.length + 1];
        for (int j = 0; j <= sources.length; j++) {
            int source = j;
            for (int a = 0; a < size; a++) {
                halfway[a][j] = combine(a, sources, k -> gram.withOnes(source, k));
            }
        }
        double[] matrix = new double[size * size];
        Arrays.setAll(matrix, at -> combine(at / size, sources, k -> halfway[at % size][k]));
        return matrix;
    }

    /** One of its columns as the mix of the sources' values, after which comes that of a column of ones. */
    private double combine(int a, int[] sources, IntToDoubleFunction values) {
        double ones = values.applyAsDouble(sources.length);
        if (a == columns.length) {
            return ones;
        }
        double marked = markers[a] < 0 ? 0 : fills[a] * values.applyAsDouble(Arrays.binarySearch(sources, markers[a]));
        return factor[a] * (values.applyAsDouble(Arrays.binarySearch(sources, columns[a])) + marked - centre[a] * ones);
    }

    /** The numbers in one of its rows. */
    public int width() {
        return columns.length + (intercept ? 1 : 0);
    }

    /** Its coordinates in that problem. */
    public int[] coordinates(Problem problem) {
        int[] places = new int[width() * classes];
        Arrays.setAll(
                places,
                at -> at % classes
                        + (at / classes < columns.length
                                ? columns[at / classes] * classes
                                : problem.scaling().interceptPlace()));
        return places;
    }
}
