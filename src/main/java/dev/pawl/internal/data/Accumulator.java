package dev.pawl.internal.data;

import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.kernel.ManyKernels.Models;
import org.jspecify.annotations.Nullable;

/**
 * Sums the rows of a pass, each times a factor. It counts terms by their cells, and applies their {@link Basis} to
 * that histogram once. All its rows must have the same basis, if they have one.
 */
public final class Accumulator {
    private final Models sums;
    private Models histogram;
    private @Nullable Basis basis;

    /** One that adds to that padded vector. */
    public Accumulator(double[] sums) {
        this(new Models(sums, 1));
    }

    /** One that adds to those lanes. */
    public Accumulator(Models sums) {
        this.sums = sums;
        histogram = sums;
    }

    /** Adds Σ factors[i]·rowᵢ, for a single model. */
    public void add(Slice slice, double[] factors) {
        add(slice.block(), slice.from(), slice.count(), new Models(factors, 1));
    }

    /** Adds Σ factors[i][lane]·rowᵢ to each lane. */
    public void add(Block block, int from, int count, Models factors) {
        if (!(block instanceof TermBlock terms)) {
            addRows(block, from, count, factors, sums);
            return;
        }
        int lanes = sums.lanes();
        if (basis == null) {
            basis = terms.basis();
            histogram = new Models(new double[Math.multiplyExact(terms.basis().cells(), lanes)], lanes);
        }
        addRows(terms.plain(), from, count, factors, sums);
        addRows(terms.slopes(), from, count, factors, histogram);
        Codes cells = terms.cells();
        if (lanes == 1) {
            cells.addRows(from, count, factors.values(), histogram.values());
        }
        for (int i = 0; lanes > 1 && i < count; i++) {
            ManyKernels.BEST.addToCoded(
                    cells.codes(),
                    cells.start(from + i),
                    cells.start(from + i + 1),
                    histogram,
                    factors.values(),
                    i * lanes);
        }
    }

    /** The sums, in the array that it was given. */
    public double[] finish() {
        if (basis != null) {
            addRows(basis.matrix(), 0, basis.cells(), histogram, sums);
            basis = null;
        }
        return sums.values();
    }

    private static void addRows(Block block, int from, int count, Models factors, Models out) {
        if (out.lanes() == 1) {
            block.addRows(from, count, factors.values(), out.values());
        } else {
            block.addRows(from, count, factors, out);
        }
    }
}
