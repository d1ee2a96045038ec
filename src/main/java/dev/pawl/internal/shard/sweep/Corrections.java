package dev.pawl.internal.shard.sweep;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.SweepKernels;
import dev.pawl.internal.problem.ClassLosses;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.shard.ClassMargins;
import dev.pawl.internal.shard.LossTable;
import dev.pawl.internal.shard.Shard;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How far the derivatives of a sweep's loaded rows are from those at the snapshot, in the units of {@link ProxTerms}.
 */
final class Corrections {
    private final Shard shard;
    private final Deck deck;
    private final LossFunction loss;
    private final int margins;
    private final int classes;
    private final int lanes;
    private final int batchRows;

    /** For each loaded row its place in the shard, and then in its lanes what the derivative needs. */
    private final int[] rows;

    private final double[] snapshots;
    private final double[] targets;
    private final double[] importance;

    /** A batch twice over: at the snapshot, and where the steps are. */
    private final double[] both;

    private final double[] bothTargets;
    private final double[] values;
    private final double[] derivatives;
    private final @Nullable ClassLosses classLosses;

    private final double[] units;
    private final double[] perWeight;
    private double[][] learnt = new double[0][];
    private double targetShift;
    private double[] table = new double[0];
    private @Nullable ClassMargins several;
    /** For SAGA, each row's last correction. */
    private float[] last = new float[0];

    private Slice run;
    private int firstRow;
    private int[] parts = new int[0];
    private double[] fetched = new double[0];

    Corrections(Shard shard, Deck deck, SweepPlan plan, int batchRows) {
        this.shard = shard;
        this.deck = deck;
        this.batchRows = batchRows;
        loss = plan.anchor().loss();
        margins = plan.margins();
        classes = margins / plan.models().length;
        lanes = SweepKernels.lanes(margins);
        rows = new int[batchRows * Deck.RUN];
        snapshots = new double[rows.length * lanes];
        targets = new double[snapshots.length];
        importance = new double[snapshots.length];
        both = new double[Kernels.padded(2 * batchRows * lanes)];
        bothTargets = new double[both.length];
        values = new double[both.length];
        classLosses = loss.hasClasses()
                ? new ClassLosses(loss, classes, classes, 2 * batchRows * plan.models().length)
                : null;
        derivatives = classLosses == null ? new double[both.length] : classLosses.slopes.values();
        units = new double[batchRows * lanes];
        perWeight = new double[lanes];
        run = shard.slices().get(0);
    }

    void begin(SweepPlan plan, LossTable atSnapshot) {
        learnt = IntStream.range(0, plan.learnt().length * classes)
                .mapToObj(lane -> plan.learnt()[lane / classes])
                .toArray(double[][]::new);
        targetShift = plan.anchor().targetShift();
        table = atSnapshot.margins();
        several = margins > 1 ? new ClassMargins(plan.anchor().linear()) : null;
        last = new float[plan.saga() ? Math.multiplyExact(shard.rows(), margins) : 0];
        for (int lane = 0; lane < margins; lane++) {
            ProxTerms terms = plan.models()[lane / classes];
            perWeight[lane] = 1 / (deck.meanWeight() * terms.curvature() * terms.unit());
            for (int i = 0; i < batchRows; i++) {
                units[i * lanes + lane] = terms.unit();
            }
        }
    }

    /** Turns to some neighbouring rows of a slice. */
    void fetch(int sliceIndex, int within, int count) {
        Slice slice = shard.slices().get(sliceIndex);
        run = new Slice(slice.block(), slice.from() + within, count);
        firstRow = shard.firstRow(sliceIndex) + within;
        parts = learnt.length == 0 ? parts : shard.parts(sliceIndex);
        fetched = several == null ? table : several.of(run);
    }

    /** Loads one of those to a place. */
    void place(int i, int place) {
        int row = run.from() + i;
        double target = run.block().targets()[row] - targetShift;
        double weight = run.block().weight(row) / deck.copies(firstRow + i);
        int from = several == null ? firstRow + i : i * several.lanes();
        rows[place] = firstRow + i;
        for (int lane = 0, at = place * lanes; lane < margins; lane++, at++) {
            snapshots[at] = fetched[from + lane];
            targets[at] = target;
            importance[at] = weight * perWeight[lane] * (learnt.length == 0 ? 1 : learnt[lane][parts[row]]);
        }
    }

    /** Replaces the changes of a batch's margins by its corrections. */
    void correct(int first, float[] perRow) {
        if (classLosses != null) {
            correctClasses(classLosses, first, perRow);
            return;
        }
        int size = batchRows * lanes;
        int from = first * lanes;
        for (int at = 0; at < size; at++) {
            both[at] = snapshots[from + at];
            both[size + at] = snapshots[from + at] + units[at] * perRow[at];
        }
        System.arraycopy(targets, from, bothTargets, 0, size);
        System.arraycopy(targets, from, bothTargets, size, size);
        loss.differentiate(both, bothTargets, 2 * size, values, derivatives);
        for (int at = 0; at < size; at++) {
            double weight = importance[from + at];
            // A row without weight may have a derivative that overflows.
            perRow[at] = weight == 0 ? 0 : (float) (weight * (derivatives[size + at] - derivatives[at]));
        }
    }

    /** Without the spare lanes, each model's classes in each row are a row to the softmax. */
    private void correctClasses(ClassLosses softmax, int first, float[] perRow) {
        int size = batchRows * margins;
        for (int i = 0; i < batchRows; i++) {
            for (int lane = 0, at = i * lanes; lane < margins; lane++, at++) {
                both[i * margins + lane] = snapshots[first * lanes + at];
                both[size + i * margins + lane] = snapshots[first * lanes + at] + units[at] * perRow[at];
            }
            Arrays.fill(bothTargets, i * margins / classes, (i + 1) * margins / classes, targets[(first + i) * lanes]);
        }
        System.arraycopy(bothTargets, 0, bothTargets, size / classes, size / classes);
        softmax.evaluate(both, bothTargets, 0, 2 * size / classes);
        for (int i = 0; i < batchRows; i++) {
            for (int lane = 0, at = i * margins; lane < margins; lane++, at++) {
                perRow[i * lanes + lane] =
                        (float) (importance[(first + i) * lanes + lane] * (derivatives[size + at] - derivatives[at]));
            }
        }
    }

    /** For SAGA: puts a row's corrections into the table, and leaves how far they are from what it held. */
    void exchange(int place, float[] perRow, int from) {
        for (int lane = 0, at = rows[place] * margins; lane < margins; lane++, at++) {
            float correction = perRow[from + lane];
            perRow[from + lane] -= last[at];
            last[at] = correction;
        }
    }

    /** How many visits share the row at a place. */
    int copies(int place) {
        return deck.copies(rows[place]);
    }
}
