package dev.pawl.internal.shard;

import dev.pawl.internal.data.Slice;

/** The losses of one slice after another, at an anchor. */
public interface RowLosses {
    /** Those that suit an anchor's classes. */
    static RowLosses at(Anchor anchor) {
        return anchor.linear().classes() > 1 ? new SliceClassLoss(anchor) : new SliceLoss(anchor);
    }

    /** The loss of a row of the last slice. */
    double value(int row);

    /** Evaluates the rows of a slice. */
    void evaluate(Slice slice);

    /** Copies what was found for those rows into a table, from that row on. */
    void keep(LossTable table, int firstRow, int count);
}
