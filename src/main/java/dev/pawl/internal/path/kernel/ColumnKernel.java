package dev.pawl.internal.path.kernel;

import dev.pawl.api.Settings;
import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.path.SharedRows;
import dev.pawl.internal.path.columns.FoldColumns;
import dev.pawl.internal.path.columns.FoldRows;
import dev.pawl.internal.problem.FeatureTerms;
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
        FeatureTerms terms = FeatureTerms.of(settings, shared.width());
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

    private double weight(int j, int fold) {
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
        double[][] images = new double[folds.length][size];
        IntStream.range(0, folds.length).forEach(k -> vectors.put(folds[k], given.get(k), size));
        // For a fold that is alone, plain vectors are much less memory than lanes.
        IntConsumer multiply =
                folds.length == 1 ? range -> multiplyAlone(folds[0], given.get(0), range) : this::multiplyAll;
        return Move.share(
                products.length,
                multiply,
                () -> Move.share(
                        folds.length,
                        k -> {
                            for (ManyKernels.Models part : products) {
                                Vectors.add(1, part.take(folds[k], new double[size], size), images[k]);
                            }
                        },
                        () -> then.apply(List.of(images))));
    }

    private void multiplyAlone(int fold, double[] vector, int range) {
        FoldColumns data = columns();
        double[] product = new double[size];
        for (int j = data.start(range); j < data.start(range + 1); j++) {
            data.add(j, fold, weight(j, fold) * data.dot(j, fold, vector), product);
        }
        products[range].put(fold, product, size);
    }

    private void multiplyAll(int range) {
        FoldColumns data = columns();
        double[] factors = new double[data.lanes()];
        double[] scratch = new double[data.lanes()];
        Arrays.fill(products[range].values(), 0);
        for (int j = data.start(range); j < data.start(range + 1); j++) {
            multiplyAll(data, j, factors, scratch, products[range]);
        }
    }

    private void multiplyAll(FoldColumns data, int j, double[] factors, double[] scratch, ManyKernels.Models out) {
        data.dot(j, vectors, factors, scratch);
        for (int lane = 0, at = j * factors.length; lane < factors.length; lane++) {
            factors[lane] *= weights[at + lane];
        }
        data.add(j, factors, out);
    }

    @Override
    public Move coefficients(int[] folds, List<double[]> given, Function<List<double[]>, Move> then) {
        double[][] x = new double[folds.length][shared.width()];
        return overColumns(
                j -> IntStream.range(0, folds.length)
                        .forEach(k -> x[k][j] = weight(j, folds[k]) * columns().dot(j, folds[k], given.get(k))),
                () -> then.apply(List.of(x)));
    }

    @Override
    public void addUnseen(int fold, double[] alpha, Coefficient coefficient, double[] margins) {
        columns()
                .addUnseen(
                        fold, j -> coefficient.of(j, weight(j, fold) * columns().dot(j, fold, alpha)), margins);
    }
}
