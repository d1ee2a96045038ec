package dev.pawl.internal.problem;

import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.problem.loss.LossFunction;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The multinomial loss of some rows at a time, with the classes side by side, and its sums over all of them. */
public final class ClassLosses {
    /** Each row's loss, the derivative in its own label's margin, and a bound on its curvature in any direction. */
    public final double[] values;

    public final double[] ownSlopes;
    public final double[] curvatures;

    /** Each row's derivative in the margin of each class: the probability, less 1 for its own label. */
    public final ManyKernels.Models slopes;

    private final int classes;
    private final int lanes;
    private final double[] scratch;
    private final LossFunction loss;
    private double[] confusion;
    private LossSums sums;

    /** Room for that many rows at a time. */
    public ClassLosses(LossFunction loss, int classes, int lanes, int rows) {
        this.classes = classes;
        this.lanes = lanes;
        values = new double[rows];
        ownSlopes = new double[rows];
        curvatures = new double[rows];
        slopes = new ManyKernels.Models(new double[Kernels.padded(rows * lanes)], lanes);
        scratch = new double[slopes.values().length];
        confusion = new double[classes * classes];
        sums = new LossSums(loss);
        this.loss = loss;
    }

    /** Begins the sums afresh. */
    public void clear() {
        confusion = new double[classes * classes];
        sums = new LossSums(loss);
    }

    /** Evaluates rows with those margins, whose labels are the targets from that place on. */
    public void evaluate(double[] margins, double[] targets, int from, int count) {
        double[] out = slopes.values();
        for (int i = 0, at = 0; i < count; i++, at += lanes) {
            double top = margins[at];
            for (int k = at + 1; k < at + classes; k++) {
                top = Math.max(top, margins[k]);
            }
            for (int k = at; k < at + classes; k++) {
                out[k] = margins[k] - top;
            }
            Arrays.fill(out, at + classes, at + lanes, 0);
            values[i] = -out[at + (int) targets[from + i]];
        }
        Kernels.BEST.exp(out, count * lanes, out, scratch);
        for (int i = 0; i < count; i++) {
            finishRow(i, (int) targets[from + i]);
        }
    }

    private void finishRow(int i, int label) {
        double[] out = slopes.values();
        int at = i * lanes;
        double ofLabel = out[at + label];
        out[at + label] = 0;
        double others = 0;
        for (int k = at; k < at + classes; k++) {
            others += out[k];
        }
        double share = 1 / (others + ofLabel);
        for (int k = at; k < at + classes; k++) {
            out[k] *= share;
        }
        ownSlopes[i] = -others * share;
        out[at + label] = ownSlopes[i];
        curvatures[i] = 2 * share * (values[i] == 0 ? others * share : 1 - share);
        // The logarithm of the sum, with what rounding took from it. Math.log1p takes three times as long.
        double sum = others + ofLabel;
        values[i] += Math.log(sum) + (others - (sum - ofLabel)) * share;
    }

    /** Adds the rows that were last evaluated to the sums, and writes each weight times each of their derivatives. */
    public void add(double[] weights, double[] targets, int from, int count, double[] products) {
        sums.add(weights, values, ownSlopes, curvatures, count, scratch);
        double[] out = slopes.values();
        for (int i = 0, at = 0; i < count; i++, at += lanes) {
            int row = classes * (int) targets[from + i];
            for (int k = 0; k < classes; k++) {
                products[at + k] = weights[i] * out[at + k];
                confusion[row + k] += products[at + k];
            }
        }
    }

    /** Σ wᵢ·dᵢ for one class. */
    public double slope(int ofClass) {
        double sum = 0;
        for (int label = 0; label < classes; label++) {
            sum += confusion[label * classes + ofClass];
        }
        return sum;
    }

    /** The sums, with the gradient's as a {@link LinearModel} lays its numbers out. */
    public Sums finish(double[] gradient, RowSum ray, @Nullable FrameSums free) {
        return sums.finish(gradient, RowSum.NONE, ray).with(confusion, free);
    }
}
