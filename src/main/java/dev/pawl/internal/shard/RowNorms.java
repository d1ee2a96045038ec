package dev.pawl.internal.shard;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.Vectors;

/** The squared length of each of the solver's rows, times the row's weight. */
public final class RowNorms {
    private final Shard shard;
    private final double[] factor;
    private final double[] offset;
    private final double offsetNorm;
    private final double[] norms;
    private int measured;
    private double weight;

    public RowNorms(Shard shard) {
        this.shard = shard;
        this.factor = shard.problem().scaling().paddedFactor();
        this.offset = shard.problem().scaling().paddedOffset();
        this.offsetNorm = Vectors.dot(offset, offset);
        this.norms = new double[shard.rows()];
    }

    /** The norms of a shard, measured now if the first pass's were lost. */
    public static RowNorms of(Shard shard) {
        RowNorms norms = shard.keep(RowNorms.class, () -> new RowNorms(shard));
        while (norms.measured < shard.slices().size()) {
            shard.countRead(shard.slices().get(norms.measured).count());
            norms.measureNext();
        }
        return norms;
    }

    /** Measures one more slice, while a pass has it in cache. */
    public void measureNext() {
        Slice slice = shard.slices().get(measured);
        int first = shard.firstRow(measured++);
        Block block = slice.block();
        for (int i = 0; i < slice.count(); i++) {
            double rowWeight = block.weight(slice.from() + i);
            norms[first + i] = rowWeight * Math.abs(offsetNorm + block.squaredNorm(slice.from() + i, factor, offset));
            weight += rowWeight;
        }
    }

    public double[] weighted() {
        return norms;
    }

    /** The weight of the shard. */
    public double weight() {
        return weight;
    }
}
