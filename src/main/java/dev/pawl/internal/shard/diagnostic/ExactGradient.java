package dev.pawl.internal.shard.diagnostic;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.ExactSums;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;

/**
 * The pass of the squared loss, in twice the precision. The sums are Σ wᵢ·rᵢ·aᵢ, then Σ wᵢ·rᵢ, and last Σ wᵢ·rᵢ².
 *
 * @param linear a model of the workers' rows and the target as it was read
 */
public record ExactGradient(LinearModel linear) implements Task<ExactSums> {
    @Override
    public ExactSums run(Shard shard) {
        int width = shard.width();
        ExactSums sums = ExactSums.zeros(width + 2);
        ExactSums residual = ExactSums.zeros(2);
        int[] columns = new int[width];
        double[] values = new double[width];
        for (Slice slice : shard.slices()) {
            for (int row = slice.from(); row < slice.from() + slice.count(); row++) {
                int count = slice.block().nonzeros(row, columns, values);
                residual.clear(0);
                residual.clear(1);
                residual.add(0, 1, linear.intercept());
                residual.add(0, -1, slice.block().targets()[row]);
                for (int k = 0; k < count; k++) {
                    residual.add(0, values[k], linear.coefficients()[columns[k]]);
                }
                residual.add(1, slice.block().weight(row), residual, 0);
                for (int k = 0; k < count; k++) {
                    sums.add(columns[k], values[k], residual, 1);
                }
                sums.add(width, 1, residual, 1);
                sums.add(width + 1, residual.value(0), residual.value(1));
            }
        }
        return sums;
    }

    @Override
    public ExactSums merge(ExactSums first, ExactSums second) {
        for (int place = 0; place < first.high().length; place++) {
            first.add(place, 1, second, place);
        }
        return first;
    }
}
