package dev.pawl.internal.path.kernel;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.path.SharedRows;
import dev.pawl.internal.path.columns.FoldRows;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.FeaturePenalties;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * The kernel of a fit that is alone. With no fold beside it to share a pass, it multiplies along the rows as they are
 * stored, which spares the copy by columns and a mispredicted branch for each short column.
 */
public final class RowKernel implements Kernel {
    private final SharedRows shared;
    private final Settings settings;
    private final Columns columns;
    private final FoldRows rows;
    private final List<Block> blocks;
    private final int[] firstRows;
    private final double[] weights;
    private final double[] diagonal;

    /** For each worker, its part of Aᵀv. */
    private final double[][] parts;

    /** That of rows whose columns have been measured. */
    public RowKernel(SharedRows shared, Settings settings, Columns columns, int workers) {
        this.shared = shared;
        this.settings = settings;
        this.columns = columns;
        rows = new FoldRows(shared);
        blocks = shared.rows().blocks();
        firstRows = new int[blocks.size() + 1];
        for (int b = 0; b < blocks.size(); b++) {
            firstRows[b + 1] = firstRows[b] + blocks.get(b).rows();
        }
        weights = new double[Kernels.padded(shared.width() + 1)];
        diagonal = new double[rows.count()];
        // A part is as long as the columns, so it must be worth that many stored numbers.
        long worthwhile = Math.min(blocks.size(), shared.rows().stored() / shared.width() / 2);
        parts = new double[(int) Math.max(1, Math.min(workers, worthwhile))][weights.length];
    }

    @Override
    public Move prepare(Supplier<Move> then) {
        double[] factor = new double[weights.length];
        double[] offset = new double[weights.length];
        FeaturePenalties terms = FeaturePenalties.of(settings, shared.width());
        for (int j = 0; j < shared.width(); j++) {
            weights[j] = Kernel.weight(terms, j, columns.spread(j, settings.intercept()));
            factor[j] = Math.sqrt(weights[j]);
            offset[j] = settings.intercept() ? -columns.moments().mean(j) * factor[j] : 0;
        }
        double common = Vectors.dot(offset, offset);
        return Move.share(
                blocks.size(),
                b -> {
                    for (int row = 0; row < blocks.get(b).rows(); row++) {
                        diagonal[firstRows[b] + row] =
                                Math.max(0, common + blocks.get(b).squaredNorm(row, factor, offset));
                    }
                },
                then);
    }

    @Override
    public FoldRows rows() {
        return rows;
    }

    @Override
    public double[] diagonal(int fold) {
        return diagonal;
    }

    @Override
    public void addProduct(int fold, double[] x, double[] out) {
        double[] padded = Arrays.copyOf(x, weights.length);
        IntStream.range(0, blocks.size()).forEach(b -> addProduct(padded, b, out));
    }

    private void addProduct(double[] x, int b, double[] out) {
        double[] product = new double[blocks.get(b).rows()];
        blocks.get(b).multiply(0, product.length, x, product);
        Kernels.BEST.axpy(1, product, 0, out, firstRows[b], product.length);
    }

    @Override
    public Move multiply(int[] folds, List<double[]> vectors, Function<List<double[]>, Move> then) {
        return transposed(vectors.get(0), x -> margins(folds, List.of(x), then));
    }

    @Override
    public Move margins(int[] folds, List<double[]> coefficients, Function<List<double[]>, Move> then) {
        double[] given = coefficients.get(0);
        double[] x = given.length < weights.length ? Arrays.copyOf(given, weights.length) : given;
        double[] product = new double[rows.count()];
        return Move.share(blocks.size(), b -> addProduct(x, b, product), () -> then.apply(List.of(product)));
    }

    @Override
    public double weight(int j, int fold) {
        return weights[j];
    }

    @Override
    public Move coefficients(int[] folds, List<double[]> vectors, Function<List<double[]>, Move> then) {
        return transposed(vectors.get(0), x -> then.apply(List.of(Arrays.copyOf(x, shared.width()))));
    }

    /** Works out D·Aᵀv, in an array that the next call overwrites. */
    private Move transposed(double[] vector, Function<double[], Move> then) {
        return Move.share(parts.length, part -> addRows(part, vector), () -> {
            double[] x = parts[0];
            for (int part = 1; part < parts.length; part++) {
                Vectors.add(1, parts[part], x);
            }
            for (int j = 0; j < x.length; j++) {
                x[j] *= weights[j];
            }
            return then.apply(x);
        });
    }

    private void addRows(int part, double[] vector) {
        Arrays.fill(parts[part], 0);
        for (int b = part; b < blocks.size(); b += parts.length) {
            double[] factors = Arrays.copyOfRange(vector, firstRows[b], firstRows[b + 1]);
            if (factors.length > 0) {
                blocks.get(b).addRows(0, factors.length, factors, parts[part]);
            }
        }
    }
}
