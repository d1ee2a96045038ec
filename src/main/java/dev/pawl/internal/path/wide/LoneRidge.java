package dev.pawl.internal.path.wide;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.path.PointRequest;
import dev.pawl.internal.path.PointResult;
import dev.pawl.internal.path.SharedRows;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Standardising;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One ridge fit on more columns than rows. With no fold beside it to share a pass, it multiplies by its kernel along
 * the rows as they are stored, which spares the copy by columns and a mispredicted branch for each short column.
 */
final class LoneRidge implements WideSolver {
    private final SharedRows shared;
    private final Settings settings;
    private final Columns columns;
    private final List<Block> blocks;
    private final int[] firstRows;

    /** D, which undoes the columns' units. */
    private final double[] inverseSquares;

    /** For each worker, its part of Aᵀv. */
    private final double[][] parts;

    private @Nullable RidgeMember fold;
    private int passes;

    /** A solver for rows whose columns have been measured. */
    LoneRidge(SharedRows shared, Settings settings, Columns columns, int workers) {
        this.shared = shared;
        this.settings = settings;
        this.columns = columns;
        blocks = shared.rows().blocks();
        firstRows = new int[blocks.size() + 1];
        for (int b = 0; b < blocks.size(); b++) {
            firstRows[b + 1] = firstRows[b] + blocks.get(b).rows();
        }
        inverseSquares = new double[Kernels.padded(shared.width() + 1)];
        // A part is as long as the columns, so it must be worth that many stored numbers.
        long worthwhile = Math.min(blocks.size(), shared.rows().stored() / shared.width() / 2);
        parts = new double[(int) Math.max(1, Math.min(workers, worthwhile))][inverseSquares.length];
    }

    @Override
    public Move prepare(Supplier<Move> then) {
        double[] factor = new double[inverseSquares.length];
        double[] offset = new double[factor.length];
        Standardising rule = Standardising.of(settings);
        for (int j = 0; j < shared.width(); j++) {
            double spread = columns.spread(j, settings.intercept());
            factor[j] = spread == 0 ? 0 : 1 / rule.unit(j, spread);
            offset[j] = settings.intercept() ? -columns.moments().mean(j) * factor[j] : 0;
            inverseSquares[j] = factor[j] * factor[j];
        }
        double common = Vectors.dot(offset, offset);
        double[] lengths = new double[firstRows[blocks.size()]];
        return Move.share(
                blocks.size(),
                b -> {
                    for (int row = 0; row < blocks.get(b).rows(); row++) {
                        lengths[firstRows[b] + row] =
                                Math.max(0, common + blocks.get(b).squaredNorm(row, factor, offset));
                    }
                },
                () -> {
                    fold = new RidgeMember(new FoldRows(shared), 0, settings, lengths);
                    return then.get();
                });
    }

    @Override
    public Move solve(PointRequest aim, Function<PointResult, Move> then) {
        RidgeMember lone = Objects.requireNonNull(fold);
        lone.aim(aim);
        return iterate(lone, then);
    }

    private Move iterate(RidgeMember lone, Function<PointResult, Move> then) {
        if (lone.isDone()) {
            return coefficients(
                    lone.alpha(),
                    x -> then.apply(new PointResult(
                            List.of(lone.report(0)),
                            new LinearModel(Arrays.copyOf(x, shared.width()), lone.intercept()))));
        }
        passes++;
        double[] product = new double[firstRows[blocks.size()]];
        return coefficients(
                lone.wanted(),
                x -> Move.share(blocks.size(), b -> multiply(b, x, product), () -> {
                    lone.advance(product);
                    return iterate(lone, then);
                }));
    }

    /** Works out D·Aᵀv, in an array that the next call overwrites. */
    private Move coefficients(double[] vector, Function<double[], Move> then) {
        return Move.share(parts.length, part -> addRows(part, vector), () -> {
            double[] x = parts[0];
            for (int part = 1; part < parts.length; part++) {
                Vectors.add(1, parts[part], x);
            }
            for (int j = 0; j < x.length; j++) {
                x[j] *= inverseSquares[j];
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

    private void multiply(int b, double[] x, double[] product) {
        double[] own = new double[blocks.get(b).rows()];
        blocks.get(b).multiply(0, own.length, x, own);
        System.arraycopy(own, 0, product, firstRows[b], own.length);
    }

    @Override
    public double passes() {
        return passes;
    }
}
