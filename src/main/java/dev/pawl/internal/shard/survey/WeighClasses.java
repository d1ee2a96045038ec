package dev.pawl.internal.shard.survey;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;
import java.util.Arrays;

/** Sums the weight of each class, where the targets are their places. It reads no features. */
public record WeighClasses() implements Task<double[]> {
    @Override
    public double[] run(Shard shard) {
        double[] weights = new double[0];
        for (Slice slice : shard.slices()) {
            for (int row = slice.from(); row < slice.from() + slice.count(); row++) {
                int label = (int) slice.block().targets()[row];
                weights = label < weights.length ? weights : Arrays.copyOf(weights, label + 1);
                weights[label] += slice.block().weight(row);
            }
        }
        return weights;
    }

    @Override
    public double[] merge(double[] first, double[] second) {
        int classes = Math.max(first.length, second.length);
        return Vectors.plus(Arrays.copyOf(first, classes), 1, Arrays.copyOf(second, classes));
    }

    @Override
    public double passes() {
        return 0;
    }
}
