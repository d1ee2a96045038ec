package dev.pawl.internal.search;

import dev.pawl.internal.path.Folds;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** The rows that a fit learns from, and the others that it is judged on. */
record Split(int[] learnt, int[] judged) {
    /** That of one fold. */
    static Split of(Folds folds, int fold) {
        double[] shares = folds.learnt(fold);
        return new Split(rows(folds, part -> shares[part] > 0), rows(folds, part -> part == folds.heldOut(fold)));
    }

    private static int[] rows(Folds folds, IntPredicate parts) {
        int[] partOfRow = folds.partOfRow();
        return IntStream.range(0, partOfRow.length)
                .filter(row -> parts.test(partOfRow[row]))
                .toArray();
    }

    /**
     * Up to that many splits of the rows that one fold learns from, each judged on another of their parts.
     *
     * @param labels the place of each row's label, or below 0 where it has no weight
     */
    static List<Split> within(Folds folds, int outer, int most, int[] labels) {
        double[] allowed = folds.learnt(outer);
        List<Split> splits = new ArrayList<>();
        for (int fold = folds.count(); fold > 0 && splits.size() < most; fold--) {
            double[] shares = folds.learnt(fold);
            int heldOut = folds.heldOut(fold);
            if (allowed[heldOut] > 0) {
                Split split = new Split(
                                rows(folds, part -> shares[part] * allowed[part] > 0),
                                rows(folds, part -> part == heldOut))
                        .withEveryLabel(labels);
                if (Arrays.stream(split.judged).anyMatch(row -> labels[row] >= 0)) {
                    splits.add(split);
                }
            }
        }
        return splits;
    }

    /** A label that only the judged rows have could not be learnt, so its rows change sides. */
    private Split withEveryLabel(int[] labels) {
        BitSet seen = new BitSet();
        Arrays.stream(learnt).filter(row -> labels[row] >= 0).forEach(row -> seen.set(labels[row]));
        IntPredicate unseen = row -> labels[row] >= 0 && !seen.get(labels[row]);
        return new Split(
                IntStream.concat(Arrays.stream(learnt), Arrays.stream(judged).filter(unseen))
                        .toArray(),
                Arrays.stream(judged).filter(unseen.negate()).toArray());
    }
}
