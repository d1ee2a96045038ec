package dev.pawl.internal.path;

import dev.pawl.internal.data.Moments;
import dev.pawl.internal.data.gram.Gram;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.RowSum;
import dev.pawl.internal.problem.Subframe;
import dev.pawl.internal.problem.Sums;
import dev.pawl.internal.problem.certificate.SufficientStatistics;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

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
        if (model.classes() > 1) {
            return features.length == 0
                    ? model
                    : LinearModel.joined(model.classes(), width + features.length, k -> marked(model.only(k)));
        }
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
        double[] filled = Arrays.copyOf(sums, width);
        for (int k = 0; k < features.length; k++) {
            filled[features[k]] += means[k] * sums[width + k];
        }
        return filled;
    }

    /** The same for a sum over rows with that many margins. */
    public RowSum filled(RowSum sum, int classes) {
        if (features.length == 0) {
            return sum;
        }
        LinearModel all = new LinearModel(sum.columns(), sum.plain(), classes);
        return new RowSum(
                LinearModel.joined(
                                classes,
                                width,
                                k -> new LinearModel(filled(all.only(k).coefficients()), all.intercept(k)))
                        .coefficients(),
                sum.plain());
    }

    /** The same for the sums of a pass. */
    public Sums filled(Sums sums, int classes) {
        return sums.with(filled(sums.gradient(), classes));
    }

    /** Some columns of the fold's problem, as they are made of the shared rows. */
    public Subframe frame(Problem problem, int[] columns) {
        Subframe frame = Subframe.of(problem, columns);
        for (int a = 0; a < columns.length; a++) {
            int k = Arrays.binarySearch(features, columns[a]);
            if (k >= 0) {
                frame.markers()[a] = width + k;
                frame.fills()[a] = means[k];
            }
        }
        return frame;
    }

    /** Those without a penalty; null where there are none. */
    public @Nullable Subframe freeFrame(Problem problem) {
        int[] free = problem.penalty().free();
        return free.length == 0 ? null : frame(problem, free);
    }

    /** The same for moments around 0. */
    public Moments filled(Moments marked) {
        if (features.length == 0) {
            return marked;
        }
        double[][] sums = {marked.present(), marked.sums(), marked.squares()};
        for (int power = 0; power < sums.length; power++) {
            double[] filled = Arrays.copyOf(sums[power], width + 1);
            filled[width] = sums[power][marked.width()];
            for (int k = 0; k < features.length; k++) {
                filled[features[k]] += Math.pow(means[k], power) * marked.present()[width + k];
            }
            sums[power] = filled;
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
        return new SufficientStatistics(rounded(marked, sums, squares), gram, filled(statistics.targetProducts()));
    }

    /** The same for moments around 0 that need not tell where a column is 0. */
    public Moments filledAndRounded(Moments marked) {
        Moments filled = filled(marked);
        return rounded(filled, filled.sums(), filled.squares());
    }

    private Moments rounded(Moments totals, double[] sums, double[] squares) {
        double[] centres = Vectors.times(1 / totals.weight(), Arrays.copyOf(sums, width + 1));
        double[] variances = new double[width + 1];
        Arrays.setAll(variances, j -> variance(centres[j], squares[j] / totals.weight()));
        return Moments.known(totals.rows(), totals.stored(), totals.weight(), centres, variances);
    }

    /** A fold's variance of a column. Columns far from zero were shifted, so what is this small is rounding error. */
    public static double variance(double mean, double meanSquare) {
        double variance = meanSquare - mean * mean;
        return variance > 1e-12 * meanSquare ? variance : 0;
    }
}
