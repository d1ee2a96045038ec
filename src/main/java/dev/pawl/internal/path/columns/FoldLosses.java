package dev.pawl.internal.path.columns;

import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.ClassLosses;
import dev.pawl.internal.problem.LossSums;
import dev.pawl.internal.problem.RowSum;
import dev.pawl.internal.problem.Sums;
import dev.pawl.internal.problem.loss.LossFunction;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One fold's numbers for each row: its weight, its margins, and its loss there. It can serve one fold after another.
 */
public final class FoldLosses {
    /**
     * No row's curvature counts as less, with one margin and with several. A class's coupling goes with its inverse
     * root.
     */
    private static final double LEAST_CURVATURE = 1e-30;

    private static final double LEAST_CLASS_CURVATURE = 1e-12;

    private final FoldRows data;
    private final LossFunction loss;
    private final int classes;
    private final int rows;
    final double[] weights;
    private final double[][] margins;

    /** Each row's weight times its derivatives, with the classes in the lanes. */
    private final ManyKernels.Models residuals;

    private final double[] values;
    private final double[] derivatives;
    private final double[] seconds;
    private final @Nullable ClassLosses classLosses;
    private final double[] residualSums;
    private int fold;

    /** Room for rows with that many margins each. */
    public FoldLosses(FoldRows data, LossFunction loss, int classes) {
        this.data = data;
        this.loss = loss;
        this.classes = classes;
        rows = data.count;
        weights = new double[rows];
        margins = new double[classes][rows];
        residuals = FoldColumns.zeros(rows, classes);
        residualSums = new double[classes];
        classLosses = classes > 1 ? new ClassLosses(loss, classes, residuals.lanes(), rows) : null;
        values = classLosses == null ? new double[Kernels.padded(rows)] : classLosses.values;
        derivatives = classLosses == null ? new double[values.length] : classLosses.slopes.values();
        seconds = new double[classLosses == null ? values.length : 0];
    }

    /** The margins of a row. */
    public int classes() {
        return classes;
    }

    /** Turns to a fold. */
    public void serve(int next) {
        fold = next;
        data.learnt(next, weights);
    }

    /** The margins of a class, without the offsets, for the caller to write. */
    double[] margins(int k) {
        return margins[k];
    }

    /** Those of the last evaluation. */
    ManyKernels.Models residuals() {
        return residuals;
    }

    /** The sum of the residuals of each class. */
    double[] residualSums() {
        return residualSums;
    }

    /** Evaluates the rows at their margins. The sums lack the gradient's columns. */
    Sums evaluate() {
        if (classLosses == null) {
            for (int i = 0; i < rows; i++) {
                seconds[i] = margins[0][i] + data.offsets[i];
            }
            loss.evaluate(seconds, data.targets, rows, values, derivatives);
            LossSums sums = new LossSums(loss);
            sums.add(weights, values, derivatives, seconds, rows, residuals.values());
            residualSums[0] = sums.slope();
            return sums.finish(new double[0]);
        }
        residuals.putAll(margins, rows);
        classLosses.clear();
        classLosses.evaluate(residuals.values(), data.targets, 0, rows);
        classLosses.add(weights, data.targets, 0, rows, residuals.values());
        Arrays.setAll(residualSums, classLosses::slope);
        return classLosses.finish(new double[0], RowSum.NONE, null);
    }

    /** The same at those margins, of one class after another. */
    public Sums evaluate(double[] all) {
        for (int k = 0; k < classes; k++) {
            System.arraycopy(all, k * rows, margins[k], 0, rows);
        }
        return evaluate();
    }

    /** The gradient of the mean loss in those margins. */
    public double[] gradient() {
        double share = 1 / data.totals[fold];
        if (classes == 1) {
            return Vectors.times(share, residuals.values());
        }
        double[] all = new double[classes * rows];
        for (int k = 0, at = 0; k < classes; k++) {
            for (int i = 0; i < rows; i++) {
                all[at++] = share * residuals.values()[i * residuals.lanes() + k];
            }
        }
        return all;
    }

    /**
     * Its curvatures. With several classes they are the weights times the probabilities, from which a row's Hessian
     * differs only along the constant that changes none of them.
     */
    public double[] curvatures() {
        double[] all = new double[classes * rows];
        for (int k = 0, at = 0; classes > 1 && k < classes; k++) {
            for (int i = 0; i < rows; i++) {
                all[at++] = weights[i] * (probability(i, k) + LEAST_CLASS_CURVATURE) / data.totals[fold];
            }
        }
        return classes == 1 ? curvatures(0, all) : all;
    }

    /** Writes each row's share of the mean loss's curvature in one of its margins, as a Newton step takes it. */
    double[] curvatures(int k, double[] out) {
        double share = 1 / data.totals[fold];
        if (loss.isQuadratic()) {
            Arrays.fill(out, 0);
            Vectors.add(share, weights, out);
        } else if (classes == 1) {
            for (int i = 0; i < rows; i++) {
                out[i] = share * weights[i] * (loss.newtonCurvature(derivatives[i], seconds[i]) + LEAST_CURVATURE);
            }
        } else {
            for (int i = 0; i < rows; i++) {
                double slope = derivatives[i * residuals.lanes() + k];
                out[i] = share
                        * weights[i]
                        * (loss.newtonCurvature(slope, classCurvature(slope)) + LEAST_CLASS_CURVATURE);
            }
        }
        return out;
    }

    /** p(1 − p), from a derivative that is p or p − 1. */
    private static double classCurvature(double slope) {
        return Math.abs(slope) * (1 - Math.abs(slope));
    }

    private double probability(int row, int k) {
        return derivatives[row * residuals.lanes() + k] + (data.targets[row] == k ? 1 : 0);
    }

    /** Writes each row's probability of a class, times the root of its share of the weight, over those roots. */
    void couplings(int k, double[] roots, double[] out) {
        double share = 1 / data.totals[fold];
        for (int i = 0; i < rows; i++) {
            out[i] = roots[i] == 0 ? 0 : Math.sqrt(share * weights[i]) * probability(i, k) / roots[i];
        }
    }

    /**
     * Writes each row's weight times its ρ between two classes, as {@link FrameSums} has it, and gives the largest ρ.
     */
    double rooms(int k, int l, double[] out) {
        double most = classes > 1 ? 0.5 : 0;
        for (int i = 0; i < rows; i++) {
            double room = weights[i] == 0
                    ? 0
                    : classes == 1
                            ? loss.room(derivatives[i], seconds[i])
                            : k == l
                                    ? classCurvature(derivatives[i * residuals.lanes() + k])
                                    : -probability(i, k) * probability(i, l);
            out[i] = weights[i] * room;
            most = room > most ? room : most;
        }
        return most;
    }

    /** The weighted loss of the rows that the fold is judged on, at the last evaluation. */
    public double heldOutLoss() {
        return data.heldOut(fold, values);
    }
}
