package dev.pawl.internal.shard.pass;

import dev.pawl.internal.data.Multiplier;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.RowSum;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.ClassMargins;
import dev.pawl.internal.shard.Shard;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Multiplies some directions by the Hessian, without forming it.
 *
 * @param anchor where the rows are weighted by their curvature, the point at which it is taken
 * @param every 1 for all rows, and k for a sample of every k-th slice
 */
public record MultiplyHessian(LinearModel[] directions, @Nullable Anchor anchor, int every)
        implements SlicedTask<MultiplyHessian.Products> {
    /**
     * One product for each direction.
     *
     * @param weight the sum of the Hessian weights of the rows that were read; NaN with several classes
     */
    public record Products(RowSum[] sums, double weight) {}

    @Override
    public Sum<Products> begin(Shard shard, boolean alone) {
        Curvatures curvatures = new Curvatures(shard, anchor, alone);
        if (directions[0].classes() > 1) {
            return ofClasses(shard, curvatures);
        }
        RowSummer[] summers = new RowSummer[directions.length];
        Arrays.setAll(summers, k -> new RowSummer(shard.width()));
        Multiplier[] changes = new Multiplier[directions.length];
        Arrays.setAll(changes, k -> new Multiplier(directions[k].coefficients()));
        double[] margins = new double[Slice.MAX_ROWS];
        return new Sum<>() {
            private double weight;

            @Override
            public void add(int number, Slice slice) {
                double[] weights = curvatures.weights(number, slice);
                weight += slice.sum(weights);
                for (int k = 0; k < directions.length; k++) {
                    changes[k].margins(slice, directions[k].intercept(), margins);
                    summers[k].add(slice, weights, margins);
                }
            }

            @Override
            public Products finish() {
                return new Products(
                        Arrays.stream(summers).map(RowSummer::finish).toArray(RowSum[]::new), weight);
            }
        };
    }

    @Override
    public Products merge(Products first, Products second) {
        Arrays.setAll(first.sums(), k -> first.sums()[k].plus(second.sums()[k]));
        return new Products(first.sums(), first.weight() + second.weight());
    }

    private Sum<Products> ofClasses(Shard shard, Curvatures curvatures) {
        int classes = directions[0].classes();
        ClassMargins[] changes =
                Arrays.stream(directions).map(ClassMargins::new).toArray(ClassMargins[]::new);
        ClassSummer[] summers = new ClassSummer[directions.length];
        Arrays.setAll(summers, k -> new ClassSummer(shard.width(), classes));
        double[] scratch = new double[Slice.MAX_ROWS];
        return new Sum<>() {
            @Override
            public void add(int number, Slice slice) {
                int first = curvatures.fetch(number, slice);
                for (int k = 0; k < directions.length; k++) {
                    summers[k].addCurved(
                            slice, slice.weights(scratch), curvatures.slopes(classes), first, changes[k].of(slice));
                }
            }

            @Override
            public Products finish() {
                return new Products(
                        Arrays.stream(summers).map(ClassSummer::finish).toArray(RowSum[]::new), Double.NaN);
            }
        };
    }
}
