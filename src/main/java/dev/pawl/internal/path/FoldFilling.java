package dev.pawl.internal.path;

import dev.pawl.internal.data.Gram;
import dev.pawl.internal.data.Moments;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.RowSum;
import dev.pawl.internal.problem.Sums;
import dev.pawl.internal.problem.certificate.SufficientStatistics;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * What one fold puts into the missing cells: the means of its own training rows. In the shared rows a missing cell is
 * 0, and has a 1 in a <em>marker</em> column past the features. The fold's own column is then the feature's plus the
 * mean times the marker's, so its sums follow from those over the shared rows.
 *
 * @param width the number of features
 * @param features those that have a marker, in the markers' order
 */
public record FoldFilling(int width, int[] features, double[] means) {
    /** The means over rows with those moments, markers included. */
    public static FoldFilling learn(int[] features, Moments marked) {
        int width = marked.width() - features.length;
        double[] means = new double[features.length];
        Arrays.setAll(means, k -> mean(marked.sums()[features[k]], marked.sums()[width + k], marked.weight()));
        return new FoldFilling(width, features, means);
    }

    /** The mean of the cells that are there, from their sum and the weight of those that are not. */
    public static double mean(double sum, double missing, double weight) {
        return weight - missing > 1e-12 * weight ? sum / (weight - missing) : 0;
    }

    /** The model that gives the same margins on the shared rows. */
    public LinearModel marked(LinearModel model) {
        if (features.length == 0 && model.coefficients().length >= Kernels.padded(width + 1)) {
            return model;
        }
        double[] x = Arrays.copyOf(model.coefficients(), Kernels.padded(width + features.length + 1));
        for (int k = 0; k < features.length; k++) {
            x[width + k] = means[k] * x[features[k]];
        }
        return new LinearModel(x, model.intercept());
    }

    /** A sum of the shared rows, as that of the filled ones. */
    public double[] filled(double[] sums) {
        double[] own = Arrays.copyOf(sums, width);
        for (int k = 0; k < features.length; k++) {
            own[features[k]] += means[k] * sums[width + k];
        }
        return own;
    }

    /** The same for the sums of a pass. */
    public Sums filled(Sums sums) {
        return new Sums(
                sums.loss(),
                features.length == 0
                        ? sums.gradient()
                        : new RowSum(
                                filled(sums.gradient().columns()),
                                sums.gradient().plain()),
                sums.curved(),
                sums.ray());
    }

    /** The same for moments around 0. */
    public Moments filled(Moments marked) {
        if (features.length == 0) {
            return marked;
        }
        double[][] sums = {marked.present(), marked.sums(), marked.squares()};
        for (int power = 0; power < sums.length; power++) {
            double[] own = Arrays.copyOf(sums[power], width + 1);
            own[width] = sums[power][marked.width()];
            for (int k = 0; k < features.length; k++) {
                own[features[k]] += Math.pow(means[k], power) * marked.present()[width + k];
            }
            sums[power] = own;
        }
        return new Moments(
                marked.rows(),
                marked.stored(),
                marked.weight(),
                new double[width + 1],
                sums[0],
                sums[1],
                sums[2],
                marked.offsets());
    }

    /** The same for a Gram matrix. */
    public Gram filled(Gram gram) {
        if (features.length == 0) {
            return gram;
        }
        double[][] halfFilled = new double[gram.size()][];
        for (int j = 0; j < gram.size(); j++) {
            int row = j;
            halfFilled[j] = filled(IntStream.range(0, gram.size())
                    .mapToDouble(k -> gram.at(Math.max(row, k), Math.min(row, k)))
                    .toArray());
        }
        for (int k = 0; k < features.length; k++) {
            Vectors.add(means[k], halfFilled[width + k], halfFilled[features[k]]);
        }
        double[] products = new double[width * (width + 1) / 2];
        for (int j = 0; j < width; j++) {
            System.arraycopy(halfFilled[j], 0, products, j * (j + 1) / 2, j + 1);
        }
        return new Gram(products, filled(gram.sums()), gram.total());
    }

    /** The same for a statistics, in which a column whose variance is only rounding error becomes constant. */
    public SufficientStatistics filled(SufficientStatistics statistics) {
        Gram gram = filled(statistics.gram());
        Moments marked = statistics.moments();
        double[] sums = Arrays.copyOf(gram.sums(), width + 1);
        double[] squares = new double[width + 1];
        for (int j = 0; j < width; j++) {
            squares[j] = gram.at(j, j);
        }
        sums[width] = marked.sums()[marked.width()];
        squares[width] = marked.squares()[marked.width()];
        double[] centres = Vectors.times(1 / marked.weight(), sums);
        double[] variances = new double[width + 1];
        Arrays.setAll(variances, j -> variance(centres[j], squares[j] / marked.weight()));
        return new SufficientStatistics(
                Moments.known(marked.rows(), marked.stored(), marked.weight(), centres, variances),
                gram,
                filled(statistics.targetProducts()));
    }

    /** A fold's variance of a column. Columns far from zero were shifted, so what is this small is rounding error. */
    public static double variance(double mean, double meanSquare) {
        double variance = meanSquare - mean * mean;
        return variance > 1e-12 * meanSquare ? variance : 0;
    }
}
