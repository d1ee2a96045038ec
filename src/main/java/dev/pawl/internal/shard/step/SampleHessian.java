package dev.pawl.internal.shard.step;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.data.gram.Gram;
import dev.pawl.internal.data.gram.GramSums;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.LossTable;
import dev.pawl.internal.shard.RowNorms;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;
import java.util.SplittableRandom;

/**
 * Estimates Σ wᵢ·hᵢ·aᵢaᵢᵀ from rows that are drawn as the steps draw theirs. That favours the rows of rare columns,
 * which every k-th slice of a sorted file would miss.
 *
 * @param curvature the mean second derivative of the loss at the anchor
 * @param passes the share of the rows that is drawn
 */
public record SampleHessian(Anchor anchor, double curvature, double passes, long seed) implements Task<Gram> {
    @Override
    public Gram run(Shard shard) {
        LossTable table = shard.table(anchor);
        RowSampler deck = RowSampler.of(shard);
        deck.dealBySmoothness(table.curvatures(), curvature);
        int batches = (int) Math.ceil(passes * shard.rows() / Batch.SIZE);
        double perRow = RowNorms.of(shard).weight() / batches / Batch.SIZE;
        SplittableRandom random = new SplittableRandom(seed);
        GramSums sums = new GramSums(shard.width(), false);
        Batch batch = new Batch();
        for (int done = 0; done < batches; done++) {
            deck.draw(random, batch, Batch.SIZE);
            add(batch, table, perRow, sums);
        }
        return sums.finish();
    }

    private void add(Batch batch, LossTable table, double perRow, GramSums sums) {
        LossFunction loss = anchor.loss();
        double[] weight = new double[1];
        for (int k = 0; k < Batch.SIZE; k++) {
            int place = batch.places[k];
            weight[0] = perRow * batch.importance[k];
            if (!loss.isQuadratic()) {
                weight[0] *= loss.newtonCurvature(table.derivatives()[place], table.curvatures()[place]);
            }
            sums.add(new Slice(batch.blocks[k], batch.rows[k], 1), weight);
        }
    }

    @Override
    public Gram merge(Gram first, Gram second) {
        return first.plus(second);
    }
}
