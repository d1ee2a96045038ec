package dev.pawl.internal.search;

import dev.pawl.api.StopReason;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.terms.Terms;
import java.util.List;

/**
 * Some terms under one strength of their penalties, as fitted and judged on each split.
 *
 * @param strength l2 times the weight of the rows. As the precision of a prior, it suits any number of rows.
 */
record Trial(Terms terms, double strength, List<Fit> fits, HeldOut heldOut) {
    /** The fit of one split, with its rows as the terms have made them. */
    record Fit(Split split, Block learnt, Block judged, Solution solution) {}

    /** The mean loss of the judged rows. */
    double loss() {
        return heldOut.mean();
    }

    boolean isCertified() {
        return fits.stream().allMatch(fit -> fit.solution().reason() == StopReason.CONVERGED);
    }
}
