package dev.pawl.internal.shard.pass;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.RowCopier;
import dev.pawl.internal.data.gram.Gram;
import dev.pawl.internal.data.gram.ManyGramSums;
import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.FrameSums;
import dev.pawl.internal.problem.Subframe;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.shard.Shard;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Collects the {@link FrameSums} of many models with one margin each, which lie in the SIMD lanes. */
final class ManyFrameSummer {
    private final LossFunction loss;
    private final Narrow narrow;
    private final ManyGramSums grams;
    private final ManyKernels.Models factors;
    private final double[] mostRoom;

    /** A shard's slices with only some columns, and the least and the largest number in each of those. */
    private static final class Narrow {
        int[] sources = new int[0];
        Block[] slices = new Block[0];
        double[] least = new double[0];
        double[] largest = new double[0];

        void copy(Shard shard, int[] columns) {
            sources = columns;
            least = new double[columns.length];
            largest = new double[columns.length];
            RowCopier copier = new RowCopier(shard.width());
            slices = shard.slices().stream()
                    .map(slice -> copier.select(
                            slice.block(),
                            slice.from(),
                            slice.count(),
                            row -> true,
                            j -> Arrays.binarySearch(columns, j)))
                    .toArray(Block[]::new);
            int[] places = new int[columns.length];
            double[] values = new double[columns.length];
            for (Block block : slices) {
                for (int row = 0; row < block.rows(); row++) {
                    for (int k = block.nonzeros(row, places, values) - 1; k >= 0; k--) {
                        least[places[k]] = Math.min(least[places[k]], values[k]);
                        largest[places[k]] = Math.max(largest[places[k]], values[k]);
                    }
                }
            }
        }
    }

    /** Sums over those rising columns, to which up to that many rows are added at a time. */
    ManyFrameSummer(Shard shard, LossFunction loss, int[] sources, int lanes, int rows) {
        this.loss = loss;
        narrow = shard.keep(Narrow.class, Narrow::new);
        if (!Arrays.equals(sources, narrow.sources)) {
            narrow.copy(shard, sources);
        }
        grams = new ManyGramSums(sources.length, lanes);
        factors = ManyKernels.Models.zeros(rows, lanes);
        mostRoom = new double[lanes];
    }

    /** Adds some rows of a slice, with those weights and derivatives of both orders in each lane. */
    void add(int slice, int within, int count, double[] weights, double[] derivatives, double[] seconds) {
        double[] out = factors.values();
        for (int i = 0, at = 0; i < count; i++) {
            for (int lane = 0; lane < mostRoom.length; lane++, at++) {
                double room = weights[at] > 0 ? loss.room(derivatives[at], seconds[at]) : 0;
                out[at] = weights[at] * room;
                if (room > mostRoom[lane]) {
                    mostRoom[lane] = room;
                }
            }
        }
        grams.add(narrow.slices[slice], within, count, factors);
    }

    /** The sums of each model that has a frame. */
    @Nullable
    FrameSums[] finish(@Nullable Subframe[] frames) {
        Gram[] raw = grams.finish(frames.length);
        @Nullable FrameSums[] sums = new FrameSums[frames.length];
        for (int lane = 0; lane < frames.length; lane++) {
            Subframe frame = frames[lane];
            if (frame != null) {
                double[] largest = Vectors.filled(frame.width(), 1);
                for (int a = 0; a < frame.columns().length; a++) {
                    int k = Arrays.binarySearch(narrow.sources, frame.columns()[a]);
                    double top = Math.max(narrow.largest[k], frame.fills()[a]);
                    double bottom = Math.min(narrow.least[k], frame.fills()[a]);
                    largest[a] = frame.factor()[a] * Math.max(top - frame.centre()[a], frame.centre()[a] - bottom);
                }
                sums[lane] = new FrameSums(frame.matrix(narrow.sources, raw[lane]), largest, mostRoom[lane]);
            }
        }
        return sums;
    }
}
