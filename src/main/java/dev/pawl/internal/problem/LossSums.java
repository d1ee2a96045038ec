package dev.pawl.internal.problem;

import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.problem.loss.LossFunction;

/** Collects the sums over rows that need no column: the loss, its slope, and what the certificate wants of them. */
public final class LossSums {
    /** Past this slack a row counts as an outlier, whose share of the gap is bounded by its loss. */
    static final double OUTLIER = 1e6;

    private final LossFunction loss;
    private double total;
    private double totalError;
    private double slope;
    private double absoluteSlope;
    private double squares;
    private double slack;
    private double outlierLoss;
    private double curvature;
    private double worstLoss;

    /** Sums of no rows. */
    public LossSums(LossFunction loss) {
        this.loss = loss;
    }

    /**
     * Adds rows with those weights, losses and derivatives of both orders, and writes each weight times its derivative.
     */
    public void add(
            double[] weights, double[] values, double[] derivatives, double[] seconds, int count, double[] products) {
        // Kahan's sum: epochs are accepted or rolled back on the last digits of the objective.
        double term = Kernels.BEST.dot(weights, 0, values, 0, count) - totalError;
        double sum = total + term;
        totalError = (sum - total) - term;
        total = sum;
        for (int i = 0; i < count; i++) {
            products[i] = weights[i] * derivatives[i];
        }
        slope += Kernels.BEST.dot(weights, 0, derivatives, 0, count);
        if (!loss.isQuadratic()) {
            squares += Kernels.BEST.dot(products, 0, derivatives, 0, count);
            addCurved(weights, values, derivatives, seconds, count);
        }
    }

    private void addCurved(double[] weights, double[] values, double[] derivatives, double[] seconds, int count) {
        double slacks = 0;
        double curvatures = 0;
        double sizes = 0;
        double worst = worstLoss;
        for (int i = 0; i < count; i++) {
            double rowSlack = loss.slack(derivatives[i], seconds[i]);
            if (rowSlack > OUTLIER) {
                rowSlack = 0;
                outlierLoss += weights[i] * values[i];
            }
            if (values[i] > worst && weights[i] > 0) {
                worst = values[i];
            }
            slacks += weights[i] * rowSlack;
            curvatures += weights[i] * seconds[i];
            sizes += weights[i] * Math.abs(derivatives[i]);
        }
        slack += slacks;
        curvature += curvatures;
        absoluteSlope += sizes;
        worstLoss = worst;
    }

    /** Σ wᵢ·lossᵢ. */
    public double total() {
        return total;
    }

    /** Σ wᵢ·dᵢ. */
    public double slope() {
        return slope;
    }

    /** The sums, with Σ wᵢ·dᵢ·aᵢ. */
    public Sums finish(double[] gradient) {
        return finish(gradient, new RowSum(new double[0], (absoluteSlope + slope) / 2), RowSum.NONE);
    }

    /** The same, where the gradient of the rows with a positive derivative was summed too, and perhaps the ray. */
    public Sums finish(double[] gradient, RowSum positive, RowSum ray) {
        return new Sums(
                total,
                new RowSum(gradient, slope),
                new Sums.Curved(positive, squares, slack, outlierLoss, curvature, worstLoss),
                ray);
    }
}
