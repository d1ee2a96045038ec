package dev.pawl.internal.problem;

import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.problem.loss.LossFunction;
import java.util.Arrays;

/** {@link LossSums} for many models side by side, without the worst loss. */
public final class ManyLossSums {
    private final LossFunction loss;
    private final int lanes;
    private final double[] total;
    private final double[] slope;
    private final double[] absoluteSlope;
    private final double[] squares;
    private final double[] slack;
    private final double[] curvature;
    private final double[] outlierLoss;
    private final double[] newSlack;
    private final double[] scratch;

    /** Sums over no rows, to which up to that many are added at a time. */
    public ManyLossSums(LossFunction loss, int lanes, int rows) {
        this.loss = loss;
        this.lanes = lanes;
        total = new double[lanes];
        slope = new double[lanes];
        absoluteSlope = new double[lanes];
        squares = new double[lanes];
        slack = new double[lanes];
        curvature = new double[lanes];
        outlierLoss = new double[lanes];
        newSlack = new double[lanes];
        scratch = new double[rows * lanes];
    }

    /**
     * Adds rows with those weights, losses and derivatives, and writes each weight times its derivative. The products'
     * array holds the second derivatives at first.
     */
    public void add(
            ManyKernels.Models weights, double[] values, double[] derivatives, int rows, ManyKernels.Models products) {
        int size = rows * lanes;
        if (!loss.isQuadratic()) {
            addSlacks(weights, values, derivatives, products.values(), rows);
            ManyKernels.BEST.addDots(weights, products.values(), rows, curvature);
        }
        multiply(weights.values(), derivatives, size, products.values());
        ManyKernels.BEST.addDots(weights, values, rows, total);
        ManyKernels.BEST.addDots(weights, derivatives, rows, slope);
        if (loss.isQuadratic()) {
            return;
        }
        ManyKernels.BEST.addDots(products, derivatives, rows, squares);
        sizes(derivatives, size);
        ManyKernels.BEST.addDots(weights, scratch, rows, absoluteSlope);
    }

    private void addSlacks(
            ManyKernels.Models weights, double[] values, double[] derivatives, double[] seconds, int rows) {
        int size = rows * lanes;
        slacks(derivatives, seconds, size);
        Arrays.fill(newSlack, 0);
        ManyKernels.BEST.addDots(weights, scratch, rows, newSlack);
        for (int lane = 0; lane < lanes; lane++) {
            // Any rows may count as outliers, so they are looked for only where a sum suggests one.
            boolean suspect =
                    !(newSlack[lane] <= LossSums.OUTLIER * weights.values()[lane]) && !(newSlack[lane] <= slack[lane]);
            slack[lane] += suspect ? withoutOutliers(weights.values(), values, size, lane) : newSlack[lane];
        }
    }

    private static void multiply(double[] left, double[] right, int size, double[] out) {
        for (int at = 0; at < size; at++) {
            out[at] = left[at] * right[at];
        }
    }

    private void sizes(double[] derivatives, int size) {
        for (int at = 0; at < size; at++) {
            scratch[at] = Math.abs(derivatives[at]);
        }
    }

    private void slacks(double[] derivatives, double[] seconds, int size) {
        for (int at = 0; at < size; at++) {
            scratch[at] = loss.slack(derivatives[at], seconds[at]);
        }
    }

    private double withoutOutliers(double[] weights, double[] values, int size, int lane) {
        double sum = 0;
        for (int at = lane; at < size; at += lanes) {
            if (scratch[at] > LossSums.OUTLIER) {
                outlierLoss[lane] += weights[at] * values[at];
            } else {
                sum += weights[at] * scratch[at];
            }
        }
        return sum;
    }

    /** One model's sums, with its Σ wᵢ·dᵢ·aᵢ. */
    public Sums finish(int lane, double[] gradient) {
        RowSum positive = new RowSum(new double[0], (absoluteSlope[lane] + slope[lane]) / 2);
        return new Sums(
                total[lane],
                new RowSum(gradient, slope[lane]),
                new Sums.Curved(
                        positive,
                        squares[lane],
                        slack[lane],
                        outlierLoss[lane],
                        curvature[lane],
                        Double.POSITIVE_INFINITY),
                RowSum.NONE);
    }
}
