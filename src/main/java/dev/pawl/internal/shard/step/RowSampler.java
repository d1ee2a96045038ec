package dev.pawl.internal.shard.step;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.shard.RowNorms;
import dev.pawl.internal.shard.Shard;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * The rows of a shard as a deck of cards, in which a row has as many cards as its smoothness is a multiple of the mean,
 * and at least one. Drawing a card so samples about half by norm and half uniformly, at the cost of one look-up.
 * Where neighbouring rows are unlike, a draw takes a short run of neighbouring cards.
 */
public final class RowSampler {
    /** The deck is dealt again once the mean curvature has changed by this share. */
    private static final double CURVATURE_DRIFT = 0.05;

    private final Shard shard;
    private final Slice[] slices;
    private final float[] importance;
    /** Each card is a slice's number and a row in it. */
    private final int[] cards;

    private int size;
    private int runLength;

    /** Whether single cards are drawn without replacement, and how many have been drawn then. */
    private boolean reshuffled;

    private int seen;

    /** The cards that lie beside another of the same row even so. */
    private int repeats;

    private double smoothness;
    private double dealtCurvature = -1;

    public RowSampler(Shard shard) {
        this.shard = shard;
        this.slices = shard.slices().toArray(new Slice[0]);
        this.importance = new float[shard.rows()];
        // The copies beyond the first add up to no more than the rows, and dealing writes one card ahead.
        this.cards = new int[2 * shard.rows() + 2];
    }

    /** The deck that a shard's steps and samples share. */
    static RowSampler of(Shard shard) {
        return shard.keep(RowSampler.class, () -> new RowSampler(shard));
    }

    /** One card for each row, as the papers sample. */
    public void dealUniformly() {
        double[] norms = RowNorms.of(shard).weighted();
        double bound = shard.problem().function().curvatureBound();
        runLength = 1;
        deal(row -> bound * norms[row], Double.POSITIVE_INFINITY);
    }

    /** Cards by smoothness, with the curvatures that the rows have at the snapshot. */
    void dealBySmoothness(double[] curvatures, double atSnapshot) {
        double[] norms = RowNorms.of(shard).weighted();
        LossFunction loss = shard.problem().function();
        // Within half of the bound a step would gain little, and the first deal so serves the whole run.
        double meanCurvature = atSnapshot > loss.curvatureBound() / 2 ? loss.curvatureBound() : atSnapshot;
        // Without a bound, curvature can gather in a few rows while its mean stays the same.
        boolean bounded = Double.isFinite(loss.curvatureBound());
        if (bounded && Math.abs(meanCurvature - dealtCurvature) <= CURVATURE_DRIFT * dealtCurvature) {
            return;
        }
        dealtCurvature = meanCurvature;
        runLength = runLength > 0 ? runLength : Likeness.runLength(shard);
        // Curvature changes during the epoch, so no row's counts as less than the mean, or more than the bound.
        double base = Math.max(meanCurvature, 1e-6 * shard.problem().usualCurvature());
        double blend = Math.max(0, 1 - base / loss.curvatureBound());
        Smoothness smoothnessOf = row -> norms[row] * (blend == 0 ? base : base + blend * curvatures[row]);
        double total = 0;
        for (int row = 0; row < norms.length; row++) {
            total += smoothnessOf.at(row);
        }
        deal(smoothnessOf, total / norms.length);
    }

    /** From now on single cards are drawn without replacement, and all are still to come. */
    void reshuffle() {
        reshuffled = true;
        seen = 0;
    }

    private void deal(Smoothness smoothnessOf, double perCard) {
        size = 0;
        smoothness = 0;
        repeats = 0;
        seen = 0;
        for (int s = 0; s < slices.length; s++) {
            dealSlice(s, smoothnessOf, perCard > 0 ? 1 / perCard : 0);
        }
        double weight = RowNorms.of(shard).weight();
        smoothness *= weight > 0 ? size / weight : 0;
    }

    private void dealSlice(int s, Smoothness smoothnessOf, double cardsPerUnit) {
        Slice slice = slices[s];
        int first = shard.firstRow(s);
        double weight = RowNorms.of(shard).weight();
        double perWeight = weight > 0 ? shard.rows() / weight : 0;
        int start = size;
        for (int i = 0; i < slice.count(); i++) {
            double rowSmoothness = smoothnessOf.at(first + i);
            int copies = 1 + (int) (rowSmoothness * cardsPerUnit);
            double share = 1.0 / copies;
            importance[first + i] = (float) (slice.block().weight(slice.from() + i) * share * perWeight);
            if (rowSmoothness * share > smoothness) {
                smoothness = rowSmoothness * share;
            }
            // Nearly every row has one card or two, at random, so both are written rather than branched on.
            int card = s << Slice.BITS | i;
            cards[size] = card;
            cards[size + 1] = card;
            if (copies > 2) {
                repeats += copies - 2;
                Arrays.fill(cards, size, size + copies, card);
            }
            size += copies;
        }
        if (runLength > 1) {
            separate(start, slice.count());
        }
    }

    /** Puts one card of each row first, and the copies after them, so that a run seldom repeats a row. */
    private void separate(int start, int rows) {
        int first = cards[start];
        int out = size - 1;
        for (int at = size - 1; at > start; at--) {
            int card = cards[at];
            cards[out] = card;
            out -= 1 - ((cards[at - 1] - card) >>> 31);
        }
        for (int i = 0; i < rows; i++) {
            cards[start + i] = first + i;
        }
    }

    /** L: the largest smoothness of a row's loss times its importance. */
    public double smoothness() {
        return smoothness;
    }

    /** Fills the batch with random rows. Each stage is a tight loop, so that its cache misses overlap. */
    public void draw(SplittableRandom random, Batch batch, int count) {
        int[] drawn = batch.cards;
        int run = Math.min(runLength, Likeness.runLength((double) repeats / size));
        if (reshuffled && run == 1) {
            drawUnseen(random, drawn, count);
        } else {
            drawRuns(random, run, drawn, count);
        }
        double cardsPerRow = (double) size / importance.length;
        double touched = 0;
        for (int k = 0; k < count; k++) {
            Slice slice = slices[drawn[k] >>> Slice.BITS];
            int within = drawn[k] & (Slice.MAX_ROWS - 1);
            batch.blocks[k] = slice.block();
            batch.rows[k] = slice.from() + within;
            batch.places[k] = shard.firstRow(drawn[k] >>> Slice.BITS) + within;
        }
        for (int k = 0; k < count; k++) {
            batch.targets[k] = batch.blocks[k].targets()[batch.rows[k]];
            batch.offsets[k] = batch.blocks[k].offset(batch.rows[k]);
            batch.importance[k] = importance[batch.places[k]] * cardsPerRow;
            // A sparse row is found through its start, which so is at hand for the next loop.
            touched += batch.blocks[k].stored(batch.rows[k], 1);
        }
        for (int k = 0; k < count; k++) {
            touched += batch.blocks[k].touch(batch.rows[k]);
        }
        batch.touched += touched;
    }

    /** Drawing without replacement saves a tenth of the passes. */
    private void drawUnseen(SplittableRandom random, int[] drawn, int count) {
        for (int k = 0; k < count; k++) {
            seen = seen < size ? seen : 0;
            drawn[k] = Vectors.draw(cards, seen++, size, random);
        }
    }

    private void drawRuns(SplittableRandom random, int run, int[] drawn, int count) {
        for (int k = 0; k < count; ) {
            // A run goes round the end of the deck, so that every card has the same chance.
            int card = random.nextInt(size);
            for (int end = Math.min(count, k + run); k < end; k++, card = card + 1 < size ? card + 1 : 0) {
                drawn[k] = card;
            }
        }
        for (int k = 0; k < count; k++) {
            drawn[k] = cards[drawn[k]];
        }
    }

    private interface Smoothness {
        double at(int row);
    }
}
