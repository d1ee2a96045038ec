package dev.pawl.internal.model;

import dev.pawl.internal.problem.loss.LogLinkLoss;
import dev.pawl.internal.problem.loss.LossFunction;

/** The error of the best model without coefficients: one constant, added to each row's offset. */
public final class Baseline {
    private final LossFunction loss;
    private double weight;

    /** The mean of the target less the offset, and its summed squares around that. */
    private double mean;

    private double squares;

    /** Under a log link, the summed loss at one constant, and the two sums through which the loss depends on it. */
    private double reference = Double.NaN;

    private double referenceLoss;
    private double rising;
    private double falling;

    private double lastTarget = Double.NaN;
    private double lastOffset = Double.NaN;
    private double atReference;
    private double rate;
    private double ratio;

    /** That of no rows yet. */
    public Baseline(LossFunction loss) {
        this.loss = loss;
    }

    /** Adds a row with a weight above 0. The model's own margin only keeps the sums in range. */
    public void add(double margin, double offset, double target, double rowWeight) {
        weight += rowWeight;
        double deviation = target - offset - mean;
        mean += deviation * rowWeight / weight;
        squares += rowWeight * deviation * (target - offset - mean);
        if (loss instanceof LogLinkLoss link) {
            reference = Double.isNaN(reference) ? margin - offset : reference;
            if (offset != lastOffset) {
                rate = LogLinkLoss.exp((2 - link.power()) * (reference + offset));
                ratio = LogLinkLoss.exp((1 - link.power()) * (reference + offset));
            }
            atReference =
                    target == lastTarget && offset == lastOffset ? atReference : loss.value(reference + offset, target);
            lastTarget = target;
            lastOffset = offset;
            referenceLoss += rowWeight * atReference;
            rising += rowWeight * rate;
            falling += rowWeight * target * ratio;
        }
    }

    /** The summed squared error; NaN where it is 0. */
    double squares() {
        return squares > 0 ? squares : Double.NaN;
    }

    /**
     * Under a log link, the summed loss; NaN where it is 0. All rows together depend on the constant as one row does
     * whose weight is the rising sum, and whose target is the falling sum over that.
     */
    public double loss() {
        double least = referenceLoss - rising * loss.value(0, falling / rising);
        return least > 1e-12 * Math.max(referenceLoss, rising) ? least : Double.NaN;
    }
}
