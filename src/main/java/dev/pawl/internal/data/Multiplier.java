package dev.pawl.internal.data;

import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.kernel.ManyKernels.Models;

/**
 * Multiplies the rows of a pass by coefficients that do not change meanwhile. It applies a {@link Basis} to them once,
 * so that a term then costs a row one look-up. All its rows must have the same basis, if they have one.
 */
public final class Multiplier {
    private final Models x;
    private Models ofCells;
    private Models scratch;

    /** One for a single model, whose coefficients are padded. */
    public Multiplier(double[] x) {
        this(new Models(x, 1));
    }

    /** One for the models in those lanes. */
    public Multiplier(Models x) {
        this.x = x;
        ofCells = new Models(new double[0], x.lanes());
        scratch = ofCells;
    }

    /** out[i] = rowᵢ·x + intercept, for a single model. */
    public void margins(Slice slice, double intercept, double[] out) {
        apply(slice.block(), slice.from(), slice.count(), new Models(out, 1));
        for (int i = 0; i < slice.count(); i++) {
            out[i] += intercept;
        }
    }

    /** out[i][lane] = rowᵢ·x[·][lane]. */
    public void apply(Block block, int from, int count, Models out) {
        if (!(block instanceof TermBlock terms)) {
            multiply(block, from, count, x, out);
            return;
        }
        int lanes = x.lanes();
        if (ofCells.values().length == 0) {
            ofCells = new Models(new double[Math.multiplyExact(terms.basis().cells(), lanes)], lanes);
            multiply(terms.basis().matrix(), 0, terms.basis().cells(), x, ofCells);
        }
        scratch = count * lanes <= scratch.values().length ? scratch : new Models(new double[count * lanes], lanes);
        multiply(terms.plain(), from, count, x, out);
        multiply(terms.slopes(), from, count, ofCells, scratch);
        Kernels.BEST.axpy(1, scratch.values(), 0, out.values(), 0, count * lanes);
        Codes cells = terms.cells();
        if (lanes == 1) {
            cells.addProducts(from, count, ofCells.values(), out.values());
        }
        for (int i = 0; lanes > 1 && i < count; i++) {
            ManyKernels.BEST.addCoded(
                    cells.codes(), cells.start(from + i), cells.start(from + i + 1), ofCells, out.values(), i * lanes);
        }
    }

    private static void multiply(Block block, int from, int count, Models by, Models out) {
        if (by.lanes() == 1) {
            block.multiply(from, count, by.values(), out.values());
        } else {
            block.multiply(from, count, by, out);
        }
    }
}
