package dev.pawl.internal.problem;

import dev.pawl.internal.data.gram.Gram;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import java.util.stream.IntStream;

/**
 * The Hessian of the mean loss on some of the solver's coordinates.
 *
 * @param coordinates in the order of the matrix; the intercept, where there is one, comes first
 * @param matrix symmetric and whole, row after row
 */
public record Quadratic(int[] coordinates, double[] matrix) {
    /** Centres and scales the Gram matrix of all columns, and divides it by the weight. */
    public static Quadratic of(Scaling scaling, Gram gram, double weight) {
        return of(scaling, IntStream.range(0, gram.size()).toArray(), gram, weight);
    }

    /** The same in the array of this one, which has those coordinates and is not to be used again. */
    public Quadratic renewed(Scaling scaling, Gram gram, double weight) {
        return of(scaling, IntStream.range(0, gram.size()).toArray(), gram, weight, matrix);
    }

    /** The Hessian of a problem on a subframe, from its sum over every so many rows. */
    public static Quadratic of(Problem problem, Subframe frame, double[] sums, int every) {
        return new Quadratic(frame.coordinates(problem), Vectors.times(every / problem.weight(), sums));
    }

    /** Centres and scales a Gram matrix over those columns, and divides it by the weight. */
    public static Quadratic of(Scaling scaling, int[] columns, Gram gram, double weight) {
        int size = columns.length + (scaling.intercept() ? 1 : 0);
        return of(scaling, columns, gram, weight, new double[size * size]);
    }

    private static Quadratic of(Scaling scaling, int[] columns, Gram gram, double weight, double[] matrix) {
        int first = scaling.intercept() ? 1 : 0;
        int size = first + columns.length;
        int[] coordinates = new int[size];
        System.arraycopy(columns, 0, coordinates, first, columns.length);
        double[] centre = Vectors.pick(scaling.centre(), columns);
        double[] factor = Vectors.pick(scaling.factor(), columns);
        for (int j = 0; j < columns.length; j++) {
            double centredSum = gram.sums()[j] - centre[j] * gram.total();
            double rowFactor = factor[j] / weight;
            for (int k = 0; k <= j; k++) {
                double entry =
                        (gram.at(j, k) - centre[j] * gram.sums()[k] - centre[k] * centredSum) * rowFactor * factor[k];
                matrix[(first + j) * size + first + k] = entry;
                matrix[(first + k) * size + first + j] = entry;
            }
            if (scaling.intercept()) {
                matrix[j + 1] = centredSum * rowFactor;
                matrix[(j + 1) * size] = centredSum * rowFactor;
            }
        }
        if (scaling.intercept()) {
            coordinates[0] = scaling.interceptPlace();
            matrix[0] = gram.total() / weight;
        }
        return new Quadratic(coordinates, matrix);
    }

    /** The matrix times a vector in its own order. */
    public double[] times(double[] vector) {
        double[] image = new double[size()];
        for (int j = 0; j < image.length; j++) {
            image[j] = Kernels.BEST.dot(matrix, j * image.length, vector, 0, image.length);
        }
        return image;
    }

    /** The number of coordinates. */
    public int size() {
        return coordinates.length;
    }
}
