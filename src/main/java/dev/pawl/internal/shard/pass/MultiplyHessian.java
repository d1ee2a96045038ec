package dev.pawl.internal.shard.pass;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.RowSum;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.ClassMargins;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Multiplies some directions by the Hessian, without forming it.
 *
 * @param anchor where the rows are weighted by their curvature, the point at which it is taken
 * @param every 1 for all rows, and k for a sample of every k-th slice
 */
public record MultiplyHessian(LinearModel[] directions, @Nullable Anchor anchor, int every)
        implements Task<MultiplyHessian.Products> {
    /**
     * One product for each direction.
     *
     * @param weight the sum of the Hessian weights of the rows that were read; NaN with several classes
     */
    public record Products(RowSum[] sums, double weight) {}

    @Override
    public Products run(Shard shard) {
        if (anchor != null && anchor.line().classes() > 1) {
            return new Products(
                    Arrays.stream(directions)
                            .map(direction -> ofClasses(shard, anchor, direction))
                            .toArray(RowSum[]::new),
                    Double.NaN);
        }
        HessianWeights hessian = new HessianWeights(shard, anchor);
        RowSummer[] summers = new RowSummer[directions.length];
        Arrays.setAll(summers, k -> new RowSummer(shard.width()));
        double[] margins = new double[Slice.MAX_ROWS];
        double weight = 0;
        for (int s = 0; s < shard.slices().size(); s += every) {
            Slice slice = shard.slices().get(s);
            double[] weights = hessian.of(s);
            weight += slice.sum(weights);
            for (int k = 0; k < directions.length; k++) {
                slice.margins(directions[k].coefficients(), directions[k].intercept(), margins);
                summers[k].add(slice, weights, margins);
            }
        }
        RowSum[] sums = new RowSum[summers.length];
        Arrays.setAll(sums, k -> summers[k].finish());
        return new Products(sums, weight);
    }

    @Override
    public Products merge(Products first, Products second) {
        Arrays.setAll(first.sums(), k -> first.sums()[k].plus(second.sums()[k]));
        return new Products(first.sums(), first.weight() + second.weight());
    }

    @Override
    public double passes() {
        return 1.0 / every;
    }

    private RowSum ofClasses(Shard shard, Anchor at, LinearModel direction) {
        ManyKernels.Models slopes = new ManyKernels.Models(shard.table(at).derivatives(), direction.classes());
        ClassMargins changes = new ClassMargins(direction);
        ClassSummer summer = new ClassSummer(shard.width(), direction.classes());
        double[] scratch = new double[Slice.MAX_ROWS];
        for (int s = 0; s < shard.slices().size(); s += every) {
            Slice slice = shard.slices().get(s);
            summer.addCurved(slice, slice.weights(scratch), slopes, shard.firstRow(s), changes.of(slice));
        }
        return summer.finish();
    }
}
