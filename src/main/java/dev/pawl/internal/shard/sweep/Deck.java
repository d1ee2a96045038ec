package dev.pawl.internal.shard.sweep;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.shard.Shard;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * The order of a sweep, and how often it visits each row and each column. Every row comes once, in a short run of its
 * neighbours, and one that is too heavy for a step comes several times, with a share of its weight each time.
 */
final class Deck {
    /** The rows of a run, which cost one wait for memory. */
    static final int RUN = 16;

    /** No visit is heavier than this many times the mean row, so the further visits are fewer than half the rows. */
    private static final double HEAVIEST = 2;

    private final Shard shard;
    private final RowLoader loader;
    /** Each is a slice's number and the first row of a run in it, or the complement of that for one row alone. */
    private int[] cards;

    private final int[] runs;
    /** Each row's squared length, times its weight over the mean weight. */
    private final float[] norms;

    private final int[] firstVisits;
    private final double[] weights;
    private final double meanWeight;
    private int[] visits;
    /** Each row's visits after the first; empty where none has any. */
    private int[] repeats = new int[0];

    private long steps;
    private double smoothness;
    private int next;

    Deck(Shard shard, RowLoader loader) {
        this.shard = shard;
        this.loader = loader;
        List<Slice> slices = shard.slices();
        int[] all = new int[shard.rows() / RUN + slices.size()];
        int count = 0;
        double total = 0;
        boolean weighted = false;
        double[] scratch = new double[Slice.MAX_ROWS];
        for (int s = 0; s < slices.size(); s++) {
            for (int i = 0; i < slices.get(s).count(); i += RUN) {
                all[count++] = s << Slice.BITS | i;
            }
            total += slices.get(s).sum(slices.get(s).weights(scratch));
            weighted |= slices.get(s).block().weights() != null;
        }
        runs = Arrays.copyOf(all, count);
        cards = runs;
        meanWeight = total > 0 ? total / shard.rows() : 1;
        norms = new float[shard.rows()];
        firstVisits = new int[loader.columns()];
        visits = firstVisits;
        weights = new double[weighted ? loader.columns() : 0];
        double[] present = shard.present();
        if (weighted || present.length == 0 || shard.width() >= loader.columns()) {
            IntStream.range(0, slices.size()).forEach(this::count);
            shard.countRead(shard.rows());
            return;
        }
        for (int j = 0; j < shard.width(); j++) {
            firstVisits[j] = (int) present[j];
        }
        Arrays.stream(loader.head()).forEach(j -> firstVisits[j] = shard.rows());
    }

    private void count(int s) {
        Slice slice = shard.slices().get(s);
        for (int i = 0; i < slice.count(); i++) {
            visit(s, i, firstVisits, 1);
            for (int k = 0; weights.length > 0 && k < loader.size(); k++) {
                weights[loader.entries().columns()[k]] += slice.block().weight(slice.from() + i) / meanWeight;
            }
        }
    }

    private void visit(int s, int i, int[] counts, int times) {
        loader.rewind();
        loader.load(s, i, 0);
        int[] columns = loader.entries().columns();
        for (int k = 0, end = loader.size(); k < end; k++) {
            counts[columns[k]] += times;
        }
    }

    /** Reads all rows for their lengths, where each column's square counts by its share of the step. */
    void measure(float[] shares) {
        for (int s = 0; s < shard.slices().size(); s++) {
            Slice slice = shard.slices().get(s);
            loader.measure(s, shares, norms, shard.firstRow(s));
            for (int i = 0; weights.length > 0 && i < slice.count(); i++) {
                norms[shard.firstRow(s) + i] *= (float) (slice.block().weight(slice.from() + i) / meanWeight);
            }
        }
        shard.countRead(shard.rows() / 2);
    }

    /** Deals by the rows' curvatures at the snapshot, which are empty under a quadratic loss. */
    void deal(double[] curvatures, double meanCurvature, double bound) {
        // Curvature changes during the epoch, so no row's counts as less than the mean, or more than the bound.
        double blend = curvatures.length == 0 ? 0 : Math.max(0, 1 / meanCurvature - 1 / bound);
        double[] totalAndLargest = new double[2];
        for (int s = 0; s < shard.slices().size(); s++) {
            survey(s, curvatures, blend, totalAndLargest);
        }
        smoothness = Math.min(totalAndLargest[1], HEAVIEST * totalAndLargest[0] / norms.length);
        boolean heavy = totalAndLargest[1] > smoothness;
        IntStream.Builder further = IntStream.builder();
        visits = heavy ? firstVisits.clone() : firstVisits;
        repeats = !heavy ? new int[0] : repeats.length > 0 ? repeats : new int[norms.length];
        for (int s = 0; heavy && s < shard.slices().size(); s++) {
            repeat(s, curvatures, blend, further);
        }
        cards = IntStream.concat(Arrays.stream(runs), further.build()).toArray();
        steps = (long) norms.length + cards.length - runs.length;
        next = cards.length;
    }

    private void survey(int s, double[] curvatures, double blend, double[] totalAndLargest) {
        double total = 0;
        double largest = totalAndLargest[1];
        for (int row = shard.firstRow(s), end = shard.firstRow(s + 1); row < end; row++) {
            double rowSmoothness = smoothness(row, curvatures, blend);
            total += rowSmoothness;
            largest = rowSmoothness > largest ? rowSmoothness : largest;
        }
        totalAndLargest[0] += total;
        totalAndLargest[1] = largest;
    }

    private double smoothness(int row, double[] curvatures, double blend) {
        return blend == 0 ? norms[row] : norms[row] * (1 + blend * curvatures[row]);
    }

    private void repeat(int s, double[] curvatures, double blend, IntStream.Builder further) {
        for (int i = 0, row = shard.firstRow(s), end = shard.firstRow(s + 1); row < end; i++, row++) {
            double rowSmoothness = smoothness(row, curvatures, blend);
            repeats[row] = rowSmoothness > smoothness ? (int) (rowSmoothness / smoothness) : 0;
            if (repeats[row] > 0) {
                visit(s, i, visits, repeats[row]);
                for (int copy = 0; copy < repeats[row]; copy++) {
                    further.add(~(s << Slice.BITS | i));
                }
            }
        }
    }

    /** The next card of a shuffled deck, or any card where they are drawn with replacement. */
    int draw(SplittableRandom random, boolean replaced) {
        next = next == cards.length || replaced ? 0 : next;
        return Vectors.draw(cards, next++, cards.length, random);
    }

    int rows() {
        return norms.length;
    }

    /** The entries of all rows. */
    double entries() {
        long sum = 0;
        for (int count : firstVisits) {
            sum += count;
        }
        return (double) sum;
    }

    /** The visits of a whole sweep. */
    long steps() {
        return steps;
    }

    /** L: the largest smoothness of a visit, in units of the mean curvature and the mean weight. */
    double smoothness() {
        return smoothness;
    }

    /** How often a sweep visits a row. */
    int copies(int row) {
        return repeats.length == 0 ? 1 : 1 + repeats[row];
    }

    double meanWeight() {
        return meanWeight;
    }

    /** How often a sweep touches a column. */
    int visits(int column) {
        return visits[column];
    }

    /** The weight of the rows that touch it, in units of the mean. */
    double weight(int column) {
        return weights.length == 0 ? firstVisits[column] : weights[column];
    }
}
