package dev.pawl.internal.shard.pass;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.Householder;
import dev.pawl.internal.problem.Scaling;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Factors the solver's rows, each times the root of its weight in the Hessian, with the intercept's column first.
 *
 * @param anchor where the rows are weighted by their curvature, the point at which it is taken
 * @param expected whether that curvature is the one to be expected of a row's margin, whatever its target
 */
public record FactorRows(Scaling scaling, @Nullable Anchor anchor, boolean expected) implements Task<Householder> {
    private static final int PANEL_ROWS = 128;

    @Override
    public Householder run(Shard shard) {
        int size = scaling.size();
        double[] factor = scaling.paddedFactor();
        double[] offset = scaling.paddedOffset();
        double[] row = new double[offset.length];
        double[] panel = new double[size * PANEL_ROWS];
        Curvatures hessian = new Curvatures(shard, expected ? null : anchor, true);
        Householder triangle = Householder.empty(size);
        int filled = 0;
        for (int s = 0; s < shard.slices().size(); s++) {
            Slice slice = shard.slices().get(s);
            double[] weights = expected && anchor != null
                    ? informed(slice, hessian.weights(s, slice), anchor)
                    : hessian.weights(s, slice);
            for (int i = 0; i < slice.count(); i++) {
                slice.block().affine(slice.from() + i, factor, offset, row, 0);
                double root = Math.sqrt(weights[i]);
                for (int j = 0; j < size; j++) {
                    panel[(j + 1) % size * PANEL_ROWS + filled] = root * row[j];
                }
                if (++filled == PANEL_ROWS) {
                    triangle.add(panel, PANEL_ROWS, filled);
                    filled = 0;
                }
            }
        }
        triangle.add(panel, PANEL_ROWS, filled);
        return triangle;
    }

    @Override
    public Householder merge(Householder first, Householder second) {
        return first.plus(second);
    }

    private static double[] informed(Slice slice, double[] weights, Anchor at) {
        double[] margins = new double[slice.count()];
        slice.margins(at.linear().coefficients(), at.linear().intercept(), margins);
        slice.block().addOffsets(slice.from(), slice.count(), margins);
        Arrays.setAll(margins, i -> weights[i] == 0 ? 0 : weights[i] * at.loss().information(margins[i]));
        return margins;
    }
}
