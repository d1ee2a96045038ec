package dev.pawl.internal.shard.sweep;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.SweepKernels;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.LossTable;
import dev.pawl.internal.shard.Shard;
import java.util.SplittableRandom;

/**
 * Runs the steps of a sweep, δ ← prox(δ − η∘[(∇fᵢ(x̃ + δ) − tableᵢ) + the row's share of the mean gradient]), for one
 * model, for its classes, or for the folds of a cross-validation side by side.
 *
 * <p>It steps in batches, whose cache misses overlap and whose derivatives come from the SIMD kernels. A batch takes
 * one row from each of several runs, so that it is as varied in a sorted file as in a shuffled one.
 */
final class Sweeper {
    /** Batches of 8 took a twentieth fewer passes, and longer. */
    private static final int LARGEST_BATCH = 32;

    /** A sweep has at least about this many batches, or else they are single rows. */
    private static final int FEWEST_BATCHES = 2048;

    /** The times in a sweep at which the steps are shortened. */
    private static final int PHASES = 16;

    private final Shard shard;
    private final int batchRows;
    private final int margins;
    private final int lanes;
    private final RowLoader loader;
    private final Deck deck;
    private final LevelSteps steps;
    private final Corrections corrections;
    private final float[] perRow;
    private SweepPlan plan;
    private SplittableRandom random = new SplittableRandom(0);
    private int phase;
    /** The run that is being loaded: its slice, its next row there, and its end. */
    private int slice;

    private int within;
    private int end;

    Sweeper(Shard shard, SweepPlan first) {
        this.shard = shard;
        plan = first;
        batchRows = Math.max(1, Math.min(LARGEST_BATCH, shard.rows() / FEWEST_BATCHES));
        margins = first.margins();
        loader = new RowLoader(shard, first.layout(), batchRows * Deck.RUN);
        deck = new Deck(shard, loader);
        steps = new LevelSteps(deck, loader.columns(), margins, first.models()[0].kinks().length > 0, batchRows);
        lanes = steps.state.lanes();
        corrections = new Corrections(shard, deck, first, batchRows);
        perRow = new float[batchRows * lanes];
    }

    void begin(SweepPlan next, long seed) {
        plan = next;
        random = new SplittableRandom(seed);
        Anchor anchor = next.anchor();
        Anchor first = next.learnt().length == 0
                ? anchor
                : new Anchor(
                        anchor.id(),
                        anchor.loss(),
                        LinearModel.joined(next.margins() / next.models().length, shard.width(), anchor.linear()::only)
                                .padded(shard.width()),
                        anchor.targetShift());
        LossTable table = shard.marginTable(first);
        steps.share(next);
        deck.deal(
                table.curvatures(), next.models()[0].curvature(), anchor.loss().curvatureBound());
        steps.begin(next);
        corrections.begin(next, table);
        phase = -1;
        within = end;
    }

    Changes run(RunSweep block) {
        steps.adopt(block.others());
        double all = Math.max(1, plan.length() * (double) deck.steps());
        long from = Math.round(all * block.number() / block.blocks());
        long to = Math.round(all * (block.number() + 1) / block.blocks());
        // In a short sweep a phase is less than the buffer.
        int most = batchRows * (int) Math.max(1, Math.min(Deck.RUN, all / PHASES / batchRows));
        boolean whole = block.blocks() == 1 && plan.length() >= 1 && !plan.saga();
        if (whole) {
            steps.touchAll();
        }
        for (long done = from; done < to; done += most) {
            int now = (int) ((double) done / all * PHASES);
            if (now != phase) {
                phase = now;
                steps.anneal((now + 0.5) / PHASES);
            }
            int count = (int) Math.min(most, to - done);
            int batches = (count + batchRows - 1) / batchRows;
            load(count, batches);
            steps.touch(loader.entries().columns(), loader.size(), !whole);
            for (int batch = 0; batch < batches; batch++) {
                step(batch * batchRows);
            }
        }
        shard.countRead(to - from);
        return steps.takeChanges(shard.takeRowsRead());
    }

    /** Loads that many rows, and deals them to the batches in turn. */
    private void load(int count, int batches) {
        loader.clear();
        for (int loaded = 0, batch = 0, seat = 0; loaded < count; ) {
            while (within == end) {
                nextRun();
            }
            int rows = Math.min(end - within, count - loaded);
            corrections.fetch(slice, within, rows);
            for (int i = 0; i < rows; i++, within++) {
                loader.load(slice, within, batch * batchRows + seat);
                corrections.place(i, batch * batchRows + seat);
                if (++batch == batches) {
                    batch = 0;
                    seat++;
                }
            }
            loaded += rows;
        }
    }

    /** A short sweep takes its share of every run, so that it misses no level where the file is sorted. */
    private void nextRun() {
        int card = deck.draw(random, plan.saga());
        int first = card < 0 ? ~card : card;
        slice = first >>> Slice.BITS;
        within = first & (Slice.MAX_ROWS - 1);
        int rows = Math.min(card < 0 ? 1 : Deck.RUN, shard.slices().get(slice).count() - within);
        int taken = plan.length() >= 1 ? rows : (int) (rows * plan.length() + random.nextDouble());
        int last = within + rows;
        within += taken == 0 || taken == rows ? 0 : taken * random.nextInt((rows + taken - 1) / taken);
        end = Math.min(within + taken, last);
    }

    private void step(int first) {
        SweepKernels.Entries rows = loader.entries();
        SweepKernels.BEST.margins(steps.state, rows, first, batchRows, perRow);
        corrections.correct(first, perRow);
        for (int i = 0; plan.saga() && i < batchRows; i++) {
            if (rows.ends()[first + i] > 0) {
                corrections.exchange(first + i, perRow, i * lanes);
            }
        }
        SweepKernels.BEST.move(steps.state, rows, first, batchRows, perRow);
        for (int i = 0; plan.saga() && i < batchRows; i++) {
            for (int lane = 0; lane < margins; lane++) {
                steps.followTable(rows, first + i, lane, perRow[i * lanes + lane] * corrections.copies(first + i));
            }
        }
    }
}
