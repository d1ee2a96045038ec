package dev.pawl.internal.path.wide;

import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.LossSums;
import dev.pawl.internal.problem.loss.LossFunction;
import java.util.function.IntToDoubleFunction;

/**
 * One fold's numbers for each row: its weight, its margin, and its loss there. It can serve one fold after another.
 */
final class RowState {

    final double[] weights;
    final double[] margins;

    /** The weight times the derivative of the loss. */
    final double[] slopes;

    private final FoldRows data;
    private final LossFunction loss;
    private final int rows;
    private final double[] values;
    private final double[] derivatives;
    private final double[] seconds;
    private double lastIntercept;

    RowState(FoldRows data, LossFunction loss) {
        this.data = data;
        this.loss = loss;
        this.rows = data.count;
        weights = new double[rows];
        margins = new double[rows];
        slopes = new double[Kernels.padded(rows)];
        values = new double[slopes.length];
        derivatives = new double[slopes.length];
        seconds = new double[slopes.length];
    }

    void serve(int fold) {
        data.learnt(fold, weights);
    }

    /** The weighted mean of the target, and its variance. */
    double[] targetMoments() {
        double total = Vectors.sum(weights);
        double mean = Vectors.dot(weights, data.targets) / total;
        double[] away = Vectors.plus(data.targets, -mean, Vectors.filled(rows, 1));
        return new double[] {mean, Vectors.dot(Vectors.times(weights, away), away) / total};
    }

    /** Evaluates the loss at the margins plus an intercept. */
    LossSums evaluate(double intercept) {
        lastIntercept = intercept;
        for (int i = 0; i < rows; i++) {
            seconds[i] = margins[i] + intercept + data.offsets[i];
        }
        loss.evaluate(seconds, data.targets, rows, values, derivatives);
        LossSums sums = new LossSums(loss);
        sums.add(weights, values, derivatives, seconds, rows, slopes);
        return sums;
    }

    /** Writes each row's weight in the Hessian, at the last evaluation. */
    double[] curvatures(double[] out) {
        if (loss.isQuadratic()) {
            System.arraycopy(weights, 0, out, 0, rows);
            return out;
        }
        for (int i = 0; i < rows; i++) {
            out[i] = weights[i] * (loss.newtonCurvature(derivatives[i], seconds[i]) + 1e-30);
        }
        return out;
    }

    /**
     * The weighted loss of the rows that the fold is judged on, at the last evaluation, which had those coefficients.
     */
    double heldOutLoss(FoldColumns columns, int fold, IntToDoubleFunction coefficients) {
        if (!columns.hasUnseen(fold)) {
            return data.heldOut(fold, values);
        }
        double[] judged = columns.addUnseen(fold, coefficients, Vectors.filled(values.length, lastIntercept));
        Vectors.add(1, margins, judged);
        Vectors.add(1, data.offsets, judged);
        double[] losses = new double[judged.length];
        loss.evaluate(judged, data.targets, rows, losses, new double[judged.length]);
        return data.heldOut(fold, losses);
    }
}
