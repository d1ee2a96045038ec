package dev.pawl.internal.path.columns;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Moments;
import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.path.FoldFilling;
import dev.pawl.internal.path.Folds;
import dev.pawl.internal.path.SharedRows;
import dev.pawl.internal.path.UnseenLevels;
import dev.pawl.internal.problem.FeaturePenalties;
import dev.pawl.internal.problem.LinearModel;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;

/** The features as each fold sees them: filled with its own means, and with its own centres and spreads. */
public final class FoldColumns {
    final ColumnStore store;
    final FoldRows rows;
    final Folds folds;
    final int width;
    final int lanes;

    /** For each feature and fold, its centre, and its spread: 0 where it says nothing. */
    private final double[] centres;

    private final double[] spreads;

    private final boolean intercept;
    private final List<UnseenLevels> unseen;
    final FeaturePenalties terms;

    /** For each feature, the column that marks its missing cells, or −1. */
    private final int[] markers;

    private final double[] fills;
    private final int[] rangeStarts;

    /** The columns, cut into that many ranges of like cost. Each range must be {@linkplain #measure measured}. */
    private FoldColumns(SharedRows shared, Settings settings, int ranges) {
        store = new ColumnStore(shared.rows());
        rows = new FoldRows(shared);
        folds = shared.folds();
        unseen = shared.unseen();
        width = shared.width();
        lanes = zeros(0, folds.size()).lanes();
        intercept = settings.intercept();
        terms = FeaturePenalties.of(settings, width);
        centres = new double[Math.multiplyExact(width, lanes)];
        spreads = new double[centres.length];

        fills = new double[shared.marked().length * lanes];
        markers = new int[width];
        Arrays.fill(markers, -1);
        for (int k = 0; k < shared.marked().length; k++) {
            markers[shared.marked()[k]] = width + k;
        }
        rangeStarts = new int[ranges + 1];
        long cost = 0;
        for (int j = 0; j < width; j++) {
            cost += store.length(j) + 8;
            rangeStarts[1 + (int) ((cost - 1) * ranges / (store.stored + 8L * width))] = j + 1;
        }
        for (int range = 1; range <= ranges; range++) {
            rangeStarts[range] = Math.max(rangeStarts[range], rangeStarts[range - 1]);
        }
    }

    public FoldRows rows() {
        return rows;
    }

    public int ranges() {
        return rangeStarts.length - 1;
    }

    /** The lanes that hold all folds. */
    public int lanes() {
        return lanes;
    }

    /** Makes the columns, and measures them on the workers. */
    public static Move prepare(SharedRows shared, Settings settings, int ranges, Function<FoldColumns, Move> then) {
        FoldColumns columns = new FoldColumns(shared, settings, ranges);
        ManyKernels.Models weights = zeros(columns.store.rows, columns.folds.size());
        double[] learnt = new double[columns.store.rows];
        for (int fold = 0; fold < columns.folds.size(); fold++) {
            weights.put(fold, columns.rows.learnt(fold, learnt), learnt.length);
        }
        return Move.share(ranges, range -> columns.measure(range, weights), () -> then.apply(columns));
    }

    /** A vector for each fold: a plain one for a fit that is alone, and otherwise in lanes. */
    public static ManyKernels.Models zeros(int rows, int folds) {
        return folds == 1 ? new ManyKernels.Models(new double[rows], 1) : ManyKernels.Models.zeros(rows, folds);
    }

    /** The first feature of a range, and the one after the last of the range before. */
    public int start(int range) {
        return rangeStarts[range];
    }

    private void measure(int range, ManyKernels.Models weights) {
        double[] sums = new double[lanes];
        double[] squares = new double[lanes];
        double[] missing = new double[lanes];
        int[] spareRows = new int[store.rows];
        double[] spareNumbers = new double[store.rows];
        for (int j = start(range); j < start(range + 1); j++) {
            store.dot(j, weights, sums);
            store.squares(j, weights, squares, spareRows, spareNumbers);
            if (markers[j] >= 0) {
                store.dot(markers[j], weights, missing);
            }
            measure(j, sums, squares, missing);
        }
    }

    private void measure(int j, double[] sums, double[] squares, double[] missing) {
        for (int fold = 0; fold < folds.size(); fold++) {
            double mean = sums[fold] / rows.totals[fold];
            double meanSquare = squares[fold] / rows.totals[fold];
            if (markers[j] >= 0) {
                mean = FoldFilling.mean(sums[fold], missing[fold], rows.totals[fold]);
                meanSquare += mean * mean * missing[fold] / rows.totals[fold];
                fills[(markers[j] - width) * lanes + fold] = mean;
            }
            centres[j * lanes + fold] = intercept ? mean : 0;
            spreads[j * lanes + fold] = Math.sqrt(intercept ? FoldFilling.variance(mean, meanSquare) : meanSquare);
        }
    }

    /** A feature's mean in a fold, or 0 without an intercept. */
    public double centre(int j, int fold) {
        return centres[j * lanes + fold];
    }

    /** Its spread there: 0 where it says nothing. */
    public double spread(int j, int fold) {
        return spreads[j * lanes + fold];
    }

    /** Some features as a fold sees them, and last the target with that mean and variance. */
    Moments describe(int fold, int[] features, double[] target) {
        double[] means = new double[features.length + 1];
        double[] variances = new double[means.length];
        for (int k = 0; k < features.length; k++) {
            means[k] = centre(features[k], fold);
            variances[k] = spread(features[k], fold) * spread(features[k], fold);
        }
        means[features.length] = target[0];
        variances[features.length] = target[1];
        return Moments.known(store.rows, store.stored, rows.totals[fold], means, variances);
    }

    /** The column that marks a feature's missing cells, or −1. */
    int marker(int j) {
        return markers[j];
    }

    /** The numbers that a feature stores, with its missing cells. */
    int length(int j) {
        return store.length(j) + (markers[j] < 0 ? 0 : store.length(markers[j]));
    }

    boolean isDense(int j) {
        return length(j) >= store.rows;
    }

    /** What a fold puts into the missing cells of a feature that has some. */
    double fill(int j, int fold) {
        return fills[(markers[j] - width) * lanes + fold];
    }

    /** Σ aᵢⱼ·vᵢ. */
    public double dot(int j, int fold, double[] vector) {
        return markers[j] < 0
                ? store.dot(j, vector)
                : store.dot(j, vector) + fill(j, fold) * store.dot(markers[j], vector);
    }

    /** outᵢ += factor·((aᵢⱼ − centre)² − centre²), which is 0 where the column is. */
    public void addCentredSquares(int j, int fold, double factor, double[] out) {
        double centre = centres[j * lanes + fold];
        double[] numbers = store.values(j);
        int[] places = store.places(j);
        for (int k = store.from(j); k < store.to(j); k++) {
            out[places[k]] += factor * numbers[k] * (numbers[k] - 2 * centre);
        }
        if (markers[j] >= 0) {
            store.add(markers[j], factor * fill(j, fold) * (fill(j, fold) - 2 * centre), out);
        }
    }

    /** outᵢ += factor·aᵢⱼ. */
    public void add(int j, int fold, double factor, double[] out) {
        store.add(j, factor, out);
        if (markers[j] >= 0) {
            store.add(markers[j], factor * fill(j, fold), out);
        }
    }

    /** {@link #dot} for every fold. */
    public void dot(int j, ManyKernels.Models vectors, double[] out, double[] scratch) {
        store.dot(j, vectors, out);
        if (markers[j] >= 0) {
            store.dot(markers[j], vectors, scratch);
            for (int lane = 0; lane < lanes; lane++) {
                out[lane] += fill(j, lane) * scratch[lane];
            }
        }
    }

    /** {@link #dot} of one fold's column with a vector in each lane. */
    void dot(int j, int fold, ManyKernels.Models vectors, double[] out, double[] scratch) {
        store.dot(j, vectors, out);
        if (markers[j] >= 0) {
            store.dot(markers[j], vectors, scratch);
            Vectors.add(fill(j, fold), scratch, out);
        }
    }

    /** {@link #add} for every fold. It uses the factors up. */
    public void add(int j, double[] factors, ManyKernels.Models out) {
        store.add(j, factors, out);
        if (markers[j] >= 0) {
            for (int lane = 0; lane < lanes; lane++) {
                factors[lane] *= fill(j, lane);
            }
            store.add(markers[j], factors, out);
        }
    }

    /** Whether a fold is judged on levels that it has not learnt from. */
    boolean hasUnseen(int fold) {
        return !unseen.get(fold).isEmpty();
    }

    /** Adds to its margins what those levels get under those coefficients. */
    public void addUnseen(int fold, IntToDoubleFunction coefficients, double[] margins) {
        unseen.get(fold).average(coefficients, (j, effect) -> add(j, fold, effect, margins));
    }

    /** A fold's model of some features as one of all the shared rows' columns, with an effect for each unseen level. */
    LinearModel judged(int fold, LinearModel narrow, int[] features) {
        LinearModel wide = narrow.spread(features, width + fills.length / lanes);
        double[] x = wide.coefficients();
        int classes = wide.classes();
        for (int j : features) {
            for (int k = 0; markers[j] >= 0 && k < classes; k++) {
                x[markers[j] * classes + k] = fill(j, fold) * x[j * classes + k];
            }
        }
        return unseen.get(fold).fill(wide);
    }
}
