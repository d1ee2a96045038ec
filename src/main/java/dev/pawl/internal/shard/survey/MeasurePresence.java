package dev.pawl.internal.shard.survey;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;
import java.util.stream.IntStream;

/** Sums, for each of that many parts, the weight of the rows in which each column is not 0. */
public record MeasurePresence(int parts) implements Task<double[][]> {
    @Override
    public double[][] run(Shard shard) {
        double[][] sums = new double[parts][shard.width()];
        int[] columns = new int[shard.width()];
        double[] values = new double[shard.width()];
        for (int s = 0; s < shard.slices().size(); s++) {
            Slice slice = shard.slices().get(s);
            int[] partOfRow = shard.parts(s);
            for (int row = slice.from(); row < slice.from() + slice.count(); row++) {
                add(
                        columns,
                        values,
                        slice.block().nonzeros(row, columns, values),
                        slice.block().weight(row),
                        sums[partOfRow[row]]);
            }
        }
        return sums;
    }

    private static void add(int[] columns, double[] values, int count, double weight, double[] sums) {
        for (int k = 0; k < count; k++) {
            sums[columns[k]] += values[k] == 0 ? 0 : weight;
        }
    }

    @Override
    public double[][] merge(double[][] first, double[][] second) {
        IntStream.range(0, parts).forEach(part -> Vectors.add(1, second[part], first[part]));
        return first;
    }
}
