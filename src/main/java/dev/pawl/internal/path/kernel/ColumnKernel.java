package dev.pawl.internal.path.kernel;

import dev.pawl.api.Settings;
import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.path.SharedRows;
import dev.pawl.internal.path.columns.FoldColumns;
import dev.pawl.internal.path.columns.FoldRows;
import dev.pawl.internal.problem.FeaturePenalties;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The kernels of all folds. A product is one pass over the columns, with the folds in the SIMD lanes. */
public final class ColumnKernel implements Kernel {
    private final SharedRows shared;
    private final Settings settings;
    private final int size;
    private final ManyKernels.Models vectors;

    /** For each range of columns, its part of the products. */
    private final ManyKernels.Models[] products;

    /** D, with the folds in the lanes. */
    private final double[] weights;

    private @Nullable FoldColumns columns;

    /** Gives a number for a column, in the lane of each fold. */
    private interface Entries {
        void write(int j, double[] out, double[] scratch);
    }

    /** Kernels for that many workers. */
    public ColumnKernel(SharedRows shared, Settings settings, int workers) {
        this.shared = shared;
        this.settings = settings;
        size = Math.toIntExact(shared.rows().count());
        vectors = FoldColumns.zeros(size, shared.folds().size());
        products = new ManyKernels.Models[workers];
        Arrays.setAll(products, range -> FoldColumns.zeros(size, shared.folds().size()));
        weights = new double[Math.multiplyExact(shared.width(), vectors.lanes())];
    }

    @Override
    public Move prepare(Supplier<Move> then) {
        FeaturePenalties terms = FeaturePenalties.of(settings, shared.width());
        return FoldColumns.prepare(shared, settings, products.length, made -> {
            columns = made;
            return overColumns(
                    j -> {
                        for (int fold = 0; fold < shared.folds().size(); fold++) {
                            weights[j * vectors.lanes() + fold] = Kernel.weight(terms, j, made.spread(j, fold));
                        }
                    },
                    then);
        });
    }

    private Move overColumns(IntConsumer job, Supplier<Move> then) {
        return Move.share(
                products.length,
                range -> IntStream.range(columns().start(range), columns().start(range + 1))
                        .forEach(job),
                then);
    }

    private FoldColumns columns() {
        return Objects.requireNonNull(columns);
    }

    @Override
    public double weight(int j, int fold) {
        return weights[j * vectors.lanes() + fold];
    }

    @Override
    public FoldRows rows() {
        return columns().rows();
    }

    @Override
    public double[] diagonal(int fold) {
        double[] lengths = new double[size];
        double common = 0;
        for (int j = 0; j < shared.width(); j++) {
            common += weight(j, fold) * columns().centre(j, fold) * columns().centre(j, fold);
            columns().addCentredSquares(j, fold, weight(j, fold), lengths);
        }
        for (int i = 0; i < size; i++) {
            lengths[i] = Math.max(lengths[i] + common, 0);
        }
        return lengths;
    }

    @Override
    public void addProduct(int fold, double[] x, double[] out) {
        IntStream.range(0, shared.width()).filter(j -> x[j] != 0).forEach(j -> columns()
                .add(j, fold, x[j], out));
    }

    @Override
    public Move multiply(int[] folds, List<double[]> given, Function<List<double[]>, Move> then) {
        return summed(folds, entries(folds, given), then);
    }

    @Override
    public Move margins(int[] folds, List<double[]> given, Function<List<double[]>, Move> then) {
        return summed(
                folds,
                (j, out, scratch) -> {
                    for (int k = 0; k < folds.length; k++) {
                        out[folds[k]] = given.get(k)[j];
                    }
                },
                then);
    }

    @Override
    public Move coefficients(int[] folds, List<double[]> given, Function<List<double[]>, Move> then) {
        double[][] x = new double[folds.length][shared.width()];
        Entries entries = entries(folds, given);
        return Move.share(
                products.length,
                range -> {
                    double[] out = new double[vectors.lanes()];
                    double[] scratch = new double[out.length];
                    for (int j = columns().start(range); j < columns().start(range + 1); j++) {
                        entries.write(j, out, scratch);
                        for (int k = 0; k < folds.length; k++) {
                            x[k][j] = out[folds[k]];
                        }
                    }
                },
                () -> then.apply(List.of(x)));
    }

    /** Those of D·Aᵀ times the vectors. For a fold that is alone, a plain vector is much less memory than lanes. */
    private Entries entries(int[] folds, List<double[]> given) {
        FoldColumns data = columns();
        if (folds.length == 1) {
            return (j, out, scratch) -> out[folds[0]] = weight(j, folds[0]) * data.dot(j, folds[0], given.get(0));
        }
        IntStream.range(0, folds.length).forEach(k -> vectors.put(folds[k], given.get(k), size));
        return (j, out, scratch) -> {
            data.dot(j, vectors, out, scratch);
            for (int lane = 0, at = j * out.length; lane < out.length; lane++) {
                out[lane] *= weights[at + lane];
            }
        };
    }

    /** For each of those folds, the sum of the columns times their entries. */
    private Move summed(int[] folds, Entries entries, Function<List<double[]>, Move> then) {
        double[][] sums = new double[folds.length][size];
        return Move.share(
                products.length,
                range -> sum(folds, entries, range),
                () -> Move.share(
                        folds.length,
                        k -> {
                            for (ManyKernels.Models part : products) {
                                for (int i = 0, at = folds[k]; i < size; i++, at += part.lanes()) {
                                    sums[k][i] += part.values()[at];
                                }
                            }
                        },
                        () -> then.apply(List.of(sums))));
    }

    private void sum(int[] folds, Entries entries, int range) {
        FoldColumns data = columns();
        double[] factors = new double[data.lanes()];
        double[] scratch = new double[data.lanes()];
        double[] alone = new double[folds.length == 1 ? size : 0];
        Arrays.fill(products[range].values(), 0);
        for (int j = data.start(range); j < data.start(range + 1); j++) {
            entries.write(j, factors, scratch);
            if (folds.length == 1) {
                data.add(j, folds[0], factors[folds[0]], alone);
            } else {
                data.add(j, factors, products[range]);
            }
        }
        products[range].put(folds[0], alone, alone.length);
    }

    @Override
    public void addUnseen(int fold, double[] alpha, Coefficient coefficient, double[] margins) {
        columns()
                .addUnseen(
                        fold, j -> coefficient.of(j, weight(j, fold) * columns().dot(j, fold, alpha)), margins);
    }
}
