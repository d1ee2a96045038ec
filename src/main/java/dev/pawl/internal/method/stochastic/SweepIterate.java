package dev.pawl.internal.method.stochastic;

import dev.pawl.internal.method.Iterate;
import dev.pawl.internal.problem.Box;
import dev.pawl.internal.shard.sweep.Changes;
import dev.pawl.internal.shard.sweep.ProxTerms;
import dev.pawl.internal.shard.sweep.RunSweep;
import dev.pawl.internal.shard.sweep.SweepPlan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * The shared iterate of a sweep, where a block and its merge cost what the block has touched. Each worker goes through
 * its own rows in the same number of blocks, and waits for nobody. A column stands at the mean of the workers' values
 * from the latest block that has touched it, by their weight in that column, so a block that has been overtaken counts
 * only where nobody has moved since.
 */
final class SweepIterate implements Iterate {
    private final SweepPlan plan;
    private final int blocks;
    private final int margins;
    private final SplittableRandom seeds;
    private final float[] changes;
    /** For each column, the latest block that has touched it, from 1, and the weight behind its value. */
    private final byte[] latest;

    private final float[] weights;
    /** The columns of each merge. */
    private final List<Merge> merges = new ArrayList<>();
    /** For each worker, the blocks that it has returned, and the merges that it knows; −1 where it lacks the plan. */
    private final int[] returned;

    private final int[] known;
    private long rowsRead;

    private record Merge(int worker, int[] columns) {}

    /** A sweep in up to 127 blocks for each worker. */
    SweepIterate(SweepPlan plan, int workers, int blocks, long seed) {
        ProxTerms terms = plan.models()[0];
        this.plan = plan;
        this.blocks = blocks;
        this.seeds = new SplittableRandom(seed);
        margins = plan.anchor().linear().classes();
        changes = Arrays.copyOf(terms.start(), terms.slope().length);
        latest = new byte[changes.length / margins];
        weights = new float[latest.length];
        returned = new int[workers];
        known = new int[workers];
        Arrays.fill(known, -1);
    }

    @Override
    public @Nullable RunSweep nextBlock(int worker) {
        if (returned[worker] == blocks) {
            return null;
        }
        boolean briefed = known[worker] >= 0;
        BitSet moved = new BitSet();
        for (Merge merge : merges.subList(Math.max(0, known[worker]), merges.size())) {
            for (int k = merge.columns().length - 1; k >= 0 && (!briefed || merge.worker() != worker); k--) {
                moved.set(merge.columns()[k]);
            }
        }
        known[worker] = merges.size();
        return new RunSweep(briefed ? null : plan, valuesOf(moved), returned[worker], blocks, seeds.nextLong());
    }

    private Changes valuesOf(BitSet moved) {
        int[] columns = new int[moved.cardinality()];
        float[] values = new float[columns.length * margins];
        for (int k = 0, j = moved.nextSetBit(0); j >= 0; j = moved.nextSetBit(j + 1), k++) {
            columns[k] = j;
            for (int label = 0; label < margins; label++) {
                values[k * margins + label] = changes[j * margins + label];
            }
        }
        return new Changes(columns, values, new float[0], 0);
    }

    @Override
    public void merge(int worker, Object result) {
        Changes block = (Changes) result;
        byte number = (byte) ++returned[worker];
        for (int k = 0; k < block.columns().length; k++) {
            int j = block.columns()[k];
            if (number >= latest[j]) {
                weights[j] = (number == latest[j] ? weights[j] : 0) + block.weights()[k];
                latest[j] = number;
                float share = block.weights()[k] / weights[j];
                for (int label = 0, at = j * margins; label < margins; label++, at++) {
                    changes[at] = Changes.blend(changes[at], block.values()[k * margins + label], share);
                }
            }
        }
        merges.add(new Merge(worker, block.columns()));
        rowsRead += block.rowsRead();
    }

    @Override
    public void revoke(int worker) {
        known[worker] = -1;
    }

    @Override
    public boolean isDone() {
        return Arrays.stream(returned).allMatch(count -> count == blocks);
    }

    @Override
    public long rowsRead() {
        return rowsRead;
    }

    /** Where the sweep has led from the snapshot's point. */
    double[] reached(double[] snapshot, Box box) {
        return plan.models()[0].reached(snapshot, changes, box);
    }
}
