package dev.pawl.internal.path.wide;

import dev.pawl.api.Settings;
import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.path.PathSolver;
import dev.pawl.internal.path.PointRequest;
import dev.pawl.internal.path.PointResult;
import dev.pawl.internal.path.SharedRows;
import dev.pawl.internal.problem.LinearModel;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Ridge on more columns than rows. A round is one pass over the columns that multiplies a vector of each fold by that
 * fold's kernel, with the members in the SIMD lanes, and then each fold's step.
 */
public final class RidgePath implements PathSolver {
    private final SharedRows shared;
    private final Settings settings;
    private final int size;
    private final RidgeMember[] members;
    private final ManyKernels.Models wanted;

    /** For each range of columns, its part of the products. */
    private final ManyKernels.Models[] products;

    private double[] inverseSquares = new double[0];
    private @Nullable FoldColumns columns;

    /** A solver for that many workers. */
    public RidgePath(SharedRows shared, Settings settings, int workers) {
        this.shared = shared;
        this.settings = settings;
        this.size = Math.toIntExact(shared.rows().count());
        this.members = new RidgeMember[shared.folds().size()];
        this.wanted = FoldColumns.zeros(size, members.length);
        this.products = new ManyKernels.Models[workers];
        Arrays.setAll(products, range -> FoldColumns.zeros(size, members.length));
    }

    @Override
    public Move prepare(Supplier<Move> then) {
        return FoldColumns.prepare(shared, settings, products.length, made -> {
            columns = made;
            inverseSquares = new double[made.spreads.length];
            return Move.share(
                    members.length, k -> members[k] = new RidgeMember(made.rows, k, settings, measure(made, k)), then);
        });
    }

    /** Fills in a fold's D, and gives the squared length of each of its centred rows. */
    private double[] measure(FoldColumns data, int fold) {
        double[] lengths = new double[size];
        double common = 0;
        for (int j = 0; j < data.width; j++) {
            double unit = data.unit(j, fold);
            double factor = unit > 0 ? 1 / (unit * unit) : 0;
            double centre = data.centres[j * data.lanes + fold];
            inverseSquares[j * data.lanes + fold] = factor;
            common += factor * centre * centre;
            data.addCentredSquares(j, fold, factor, lengths);
        }
        for (int i = 0; i < size; i++) {
            lengths[i] = Math.max(lengths[i] + common, 0);
        }
        return lengths;
    }

    @Override
    public Move solve(PointRequest aim, Function<PointResult, Move> then) {
        int count = aim.folds(shared.folds());
        return Move.share(
                count,
                k -> {
                    members[k].aim(aim);
                    wanted.put(k, members[k].wanted(), size);
                },
                () -> joinIn(count, () -> iterate(count, true, then)));
    }

    /** A pass costs as much for one fold as for all, so where one must iterate, all do, and so widen their spans. */
    private Move joinIn(int count, Supplier<Move> then) {
        if (Arrays.stream(members, 0, count).noneMatch(RidgeMember::hasIterated)) {
            return then.get();
        }
        return Move.share(
                count,
                k -> {
                    members[k].joinIn();
                    wanted.put(k, members[k].wanted(), size);
                },
                then);
    }

    private double coefficient(FoldColumns data, int fold, int j) {
        return inverseSquares[j * data.lanes + fold] * data.dot(j, fold, members[fold].alpha());
    }

    private Move iterate(int count, boolean first, Function<PointResult, Move> then) {
        int[] busy = IntStream.range(0, count).filter(k -> !members[k].isDone()).toArray();
        if (busy.length == 0) {
            FoldColumns data = Objects.requireNonNull(columns);
            double[] x = new double[data.width];
            return Move.share(
                    products.length,
                    range -> {
                        for (int j = data.start(range); j < data.start(range + 1); j++) {
                            x[j] = coefficient(data, 0, j);
                        }
                    },
                    () -> then.apply(new PointResult(
                            IntStream.range(0, count)
                                    .mapToObj(k -> members[k].report(data, j -> coefficient(data, k, j)))
                                    .toList(),
                            new LinearModel(x, members[0].intercept()))));
        }

        Supplier<Move> again = () -> iterate(count, false, then);

        // For a fold that is alone, plain vectors are much less memory than lanes.
        IntConsumer multiply = busy.length == 1 ? range -> multiplyAlone(busy[0], range) : this::multiply;
        return Move.share(
                products.length,
                multiply,
                () -> Move.share(busy.length, b -> advance(busy[b]), first ? () -> joinIn(count, again) : again));
    }

    private void multiplyAlone(int k, int range) {
        FoldColumns data = Objects.requireNonNull(columns);
        double[] vector = members[k].wanted();
        double[] product = new double[size];
        for (int j = data.start(range); j < data.start(range + 1); j++) {
            data.add(j, k, inverseSquares[j * data.lanes + k] * data.dot(j, k, vector), product);
        }
        products[range].put(k, product, size);
    }

    private void multiply(int range) {
        FoldColumns data = Objects.requireNonNull(columns);
        double[] factors = new double[data.lanes];
        double[] scratch = new double[data.lanes];
        Arrays.fill(products[range].values(), 0);
        for (int j = data.start(range); j < data.start(range + 1); j++) {
            multiply(data, j, factors, scratch, products[range]);
        }
    }

    private void multiply(FoldColumns data, int j, double[] factors, double[] scratch, ManyKernels.Models out) {
        data.dot(j, wanted, factors, scratch);
        for (int lane = 0, at = j * factors.length; lane < factors.length; lane++) {
            factors[lane] *= inverseSquares[at + lane];
        }
        data.add(j, factors, out);
    }

    private void advance(int k) {
        double[] product = products[0].take(k, new double[size], size);
        for (int range = 1; range < products.length; range++) {
            Vectors.add(1, products[range].take(k, new double[size], size), product);
        }
        members[k].advance(product);
        wanted.put(k, members[k].wanted(), size);
    }
}
