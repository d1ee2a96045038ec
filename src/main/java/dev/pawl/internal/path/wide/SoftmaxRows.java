package dev.pawl.internal.path.wide;

import dev.pawl.internal.kernel.Cholesky;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.LossSums;
import dev.pawl.internal.problem.Quadratic;
import dev.pawl.internal.problem.RowSum;
import dev.pawl.internal.problem.Sums;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Softmax;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** What a worker lends to one fold with several classes after another: its numbers for each row and class. */
final class SoftmaxRows {
    final double[] weights;
    final WorkingColumns packed;
    final double[] pulls;
    final double[] spare;
    final double[] curvatures;

    /** For each class, each row's weight times its derivative. */
    final double[][] slopes;

    private final FoldColumns columns;
    private final LossFunction loss;
    private final int classes;
    private final int rows;

    /** For each class, each row's margin, and the exp of that less the row's largest at the last evaluation. */
    private final double[][] margins;

    private final double[][] odds;
    private final double[] tops;
    private final double[] others;
    private final double[] fresh;
    private final double[] values;
    private final double[] wrong;
    private final double[] seconds;
    private final double[] labels;
    private final ManyKernels.Models inLanes;
    private int fold;

    SoftmaxRows(FoldColumns columns, LossFunction loss, int classes) {
        this.columns = columns;
        this.loss = loss;
        this.classes = classes;
        rows = columns.store.rows;
        labels = columns.rows.targets;
        int padded = Kernels.padded(rows);
        weights = new double[rows];
        packed = new WorkingColumns(columns);
        pulls = new double[rows];
        spare = new double[rows];
        curvatures = new double[rows];
        slopes = new double[classes][rows];
        margins = new double[classes][rows];
        odds = new double[classes][padded];
        inLanes = ManyKernels.Models.zeros(rows, classes);
        tops = new double[rows];
        others = new double[rows];
        fresh = new double[padded];
        values = new double[padded];
        wrong = new double[padded];
        seconds = new double[padded];
    }

    void serve(int next) {
        fold = next;
        columns.rows.learnt(fold, weights);
    }

    /** The weight of each class. */
    double[] classWeights() {
        double[] totals = new double[classes];
        for (int i = 0; i < rows; i++) {
            totals[(int) labels[i]] += weights[i];
        }
        return totals;
    }

    /** Sets the margins of a class. */
    void put(int own, int[] set, double[] coefficients, double intercept) {
        margins(set, coefficients, intercept, margins[own]);
    }

    private void margins(int[] set, double[] coefficients, double intercept, double[] out) {
        Arrays.fill(out, intercept);
        for (int k = 0; k < set.length; k++) {
            if (coefficients[k] != 0) {
                columns.add(set[k], fold, coefficients[k], out);
            }
        }
    }

    /** Evaluates all classes, and gives the sums, without the gradient's columns. */
    Sums evaluate() {
        Arrays.fill(tops, Double.NEGATIVE_INFINITY);
        for (double[] own : margins) {
            for (int i = 0; i < rows; i++) {
                tops[i] = Math.max(tops[i], own[i]);
            }
        }
        for (int own = 0; own < classes; own++) {
            raise(margins[own], odds[own]);
        }
        double[] flows = new double[classes * classes];
        for (int i = 0; i < rows; i++) {
            evaluateRow(i, (int) labels[i], flows);
        }
        LossSums sums = new LossSums(loss);
        sums.add(weights, values, wrong, seconds, rows, fresh);
        return sums.finish(new double[0], RowSum.NONE, RowSum.NONE).with(flows, null);
    }

    private void evaluateRow(int i, int label, double[] flows) {
        double rest = 0;
        for (int own = 0; own < classes; own++) {
            rest += own == label ? 0 : odds[own][i];
        }
        double share = 1 / (rest + odds[label][i]);
        wrong[i] = -rest * share;
        values[i] = tops[i]
                - margins[label][i]
                + (rest < 1e-5 && odds[label][i] == 1 ? rest * (1 - rest / 2) : -Math.log(share));
        for (int own = 0; own < classes; own++) {
            slopes[own][i] = weights[i] * (own == label ? wrong[i] : odds[own][i] * share);
            flows[label * classes + own] += slopes[own][i];
        }
    }

    private void raise(double[] own, double[] out) {
        for (int i = 0; i < rows; i++) {
            out[i] = own[i] - tops[i];
        }
        Kernels.BEST.exp(out, rows, out, seconds);
    }

    /** The slopes with the classes side by side. */
    ManyKernels.Models slopesInLanes() {
        for (int own = 0; own < classes; own++) {
            inLanes.put(own, slopes[own], rows);
        }
        return inLanes;
    }

    /** The Newton step of the intercepts, from the last evaluation. */
    double[] interceptStep() {
        double[] hessian = new double[classes * classes];
        sumOdds();
        for (int own = 1; own < classes; own++) {
            for (int i = 0; i < rows; i++) {
                spare[i] = weights[i] * odds[own][i] / (others[i] * others[i]);
            }
            for (int k = 0; k < own; k++) {
                double between = Kernels.BEST.dot(spare, 0, odds[k], 0, rows);
                hessian[own * classes + k] = -between;
                hessian[own * classes + own] += between;
                hessian[k * classes + k] += between;
            }
        }
        return Cholesky.of(hessian, classes, 1e-10)
                .solve(Arrays.stream(slopes)
                        .mapToDouble(own -> -Vectors.sum(own))
                        .toArray());
    }

    private void sumOdds() {
        Arrays.fill(others, 0);
        for (double[] own : odds) {
            Kernels.BEST.axpy(1, own, 0, others, 0, rows);
        }
    }

    /**
     * The Hessian at the last evaluation, over those features of those classes, with −1 for an intercept. Writes the
     * gradient.
     */
    Quadratic jointModel(int[] features, int[] owners, double[] gradient) {
        int size = features.length;
        double[] matrix = new double[size * size];
        sumOdds();
        for (int a = 0; a < size; a++) {
            gradient[a] = dot(features[a], slopes[owners[a]]);
            Arrays.fill(pulls, features[a] < 0 ? 1 : 0);
            if (features[a] >= 0) {
                columns.add(features[a], fold, 1, pulls);
            }
            for (int own = 0; own < classes; own++) {
                curve(owners[a], own);
                for (int b = 0; b <= a; b++) {
                    if (owners[b] == own) {
                        matrix[a * size + b] = dot(features[b], spare);
                        matrix[b * size + a] = matrix[a * size + b];
                    }
                }
            }
        }
        return new Quadratic(IntStream.range(0, size).toArray(), matrix);
    }

    /** The pulls times each row's weighted second derivative in two classes, into the spare vector. */
    private void curve(int first, int second) {
        double same = first == second ? 1 : 0;
        for (int i = 0; i < rows; i++) {
            spare[i] = pulls[i] == 0
                    ? 0
                    : pulls[i] * weights[i] * odds[first][i] / others[i] * (same - odds[second][i] / others[i]);
        }
    }

    private double dot(int feature, double[] vector) {
        return feature < 0 ? Vectors.sum(vector) : columns.dot(feature, fold, vector);
    }

    /** Adds a number to all margins of a class. */
    void shift(int own, double change) {
        for (int i = 0; i < rows; i++) {
            margins[own][i] += change;
        }
    }

    /** Writes one class's slopes and curvatures, at the margins that all classes have now. */
    void focus(int own) {
        Arrays.fill(others, 0);
        for (int k = 0; k < classes; k++) {
            if (k != own) {
                Kernels.BEST.axpy(1, odds[k], 0, others, 0, rows);
            }
        }
        double[] mine = odds[own];
        double[] out = slopes[own];
        for (int i = 0; i < rows; i++) {
            double share = 1 / (mine[i] + others[i]);
            double slope = (labels[i] == own ? -others[i] : mine[i]) * share;
            out[i] = weights[i] * slope;
            curvatures[i] = weights[i] * (loss.newtonCurvature(slope, mine[i] * share * others[i] * share) + 1e-30);
        }
    }

    /**
     * Moves the class in focus along a step, as far as the objective falls, and gives that length.
     *
     * @param penaltyChange by the length
     */
    double move(int own, int[] set, LinearModel step, DoubleUnaryOperator penaltyChange) {
        margins(set, step.coefficients(), step.intercept(), pulls);
        for (double length = 1; length > 1e-6; length *= 0.3) {
            for (int i = 0; i < rows; i++) {
                spare[i] = margins[own][i] + length * pulls[i];
            }
            if (lossChange(own, length) + penaltyChange.applyAsDouble(length) <= 0) {
                System.arraycopy(spare, 0, margins[own], 0, rows);
                raise(spare, odds[own]);
                return length;
            }
        }
        return 0;
    }

    /** A bound on it: along a change t of its margin, a row's curvature grows by at most exp(|t|), and to at most ¼. */
    private double lossChange(int own, double length) {
        for (int i = 0; i < rows; i++) {
            fresh[i] = Math.abs(length * pulls[i]) / 3;
        }
        double change = length * Vectors.dot(slopes[own], pulls);
        for (int i = 0; i < rows; i++) {
            double t = length * pulls[i];
            change += Math.abs(t) < 1
                    ? 0.5 * t * t * curvatures[i] * (1 + fresh[i] * (1 + fresh[i]))
                    : exactChange(own, i, t);
        }
        return change;
    }

    /** The change of a row's weighted loss, less its linear part. */
    private double exactChange(int own, int i, double t) {
        double total = odds[own][i] + others[i];
        double share = odds[own][i] / total;
        return weights[i] == 0 ? 0 : weights[i] * (Math.log(others[i] / total + share * Math.exp(t)) - share * t);
    }

    /**
     * The weighted loss of the rows that the fold is judged on, at the last evaluation, which had those coefficients.
     */
    double heldOutLoss(double[] x) {
        if (!columns.hasUnseen(fold)) {
            return columns.rows.heldOut(fold, values);
        }
        double[][] judged = new double[classes][];
        Arrays.setAll(judged, own -> columns.addUnseen(fold, j -> x[j * classes + own], margins[own].clone()));
        double[] losses = new double[rows];
        double[] ofRow = new double[classes];
        for (int i = 0; i < rows; i++) {
            for (int own = 0; weights[i] == 0 && own < classes; own++) {
                ofRow[own] = judged[own][i];
            }
            losses[i] =
                    weights[i] == 0 ? loss.value(Softmax.logOdds(ofRow, 0, classes, (int) labels[i]), labels[i]) : 0;
        }
        return columns.rows.heldOut(fold, losses);
    }
}
