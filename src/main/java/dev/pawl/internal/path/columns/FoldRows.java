package dev.pawl.internal.path.columns;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.path.Folds;
import dev.pawl.internal.path.SharedRows;
import java.util.Arrays;

/**
 * The target, the offset, the weight and the part of each row, and so which rows each fold learns from and is judged
 * on.
 */
public final class FoldRows {
    final int count;
    final double[] targets;
    final double[] offsets;

    /** The weight of each fold's training rows. */
    final double[] totals;

    private final double[] weights;
    private final Folds folds;

    public FoldRows(SharedRows shared) {
        folds = shared.folds();
        count = folds.partOfRow().length;
        targets = new double[count];
        offsets = new double[count];
        weights = Vectors.filled(count, 1);
        int at = 0;
        for (Block block : shared.rows().blocks()) {
            System.arraycopy(block.targets(), 0, targets, at, block.rows());
            double[] given = block.weights();
            if (given != null) {
                System.arraycopy(given, 0, weights, at, given.length);
            }
            for (int row = 0; row < block.rows(); row++) {
                offsets[at++] = block.offset(row);
            }
        }
        totals = new double[folds.size()];
        double[] scratch = new double[count];
        Arrays.setAll(totals, fold -> Vectors.sum(learnt(fold, scratch)));
    }

    public int count() {
        return count;
    }

    /** The weight of a fold's training rows. */
    public double total(int fold) {
        return totals[fold];
    }

    /** The weighted mean of the target in those rows, and its variance. */
    public double[] targetMoments(int fold) {
        double[] learnt = learnt(fold, new double[count]);
        double mean = Vectors.dot(learnt, targets) / totals[fold];
        double[] deviations = Vectors.plus(targets, -mean, Vectors.filled(count, 1));
        return new double[] {mean, Vectors.dot(Vectors.times(learnt, deviations), deviations) / totals[fold]};
    }

    /** Writes each row's weight where the fold learns from it, and 0 elsewhere. */
    double[] learnt(int fold, double[] out) {
        double[] shares = folds.learnt(fold);
        int[] parts = folds.partOfRow();
        for (int i = 0; i < count; i++) {
            out[i] = weights[i] * shares[parts[i]];
        }
        return out;
    }

    /** The weighted sum of those numbers over the rows that a fold is judged on. */
    double heldOut(int fold, double[] values) {
        int part = folds.heldOut(fold);
        int[] parts = folds.partOfRow();
        double sum = 0;
        for (int i = 0; part >= 0 && i < count; i++) {
            sum += parts[i] == part ? weights[i] * values[i] : 0;
        }
        return sum;
    }
}
