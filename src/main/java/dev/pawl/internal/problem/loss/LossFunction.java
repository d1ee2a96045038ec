package dev.pawl.internal.problem.loss;

import java.util.List;
import java.util.SplittableRandom;

/** A smooth convex loss of one row's margin z and target b. */
public interface LossFunction {
    /** Whether targets are labels, which the solver sees as −1 and +1, and not numbers. */
    boolean hasLabels();

    /** The loss of one row. */
    double value(double margin, double target);

    /** What a margin predicts: the inverse of the link. */
    double mean(double margin);

    /** The measures that suit it, of which a stream keeps the first two as its running error. */
    List<Measure> measures();

    /** What cross-validation calls its error. */
    String errorName();

    /** That error over the mean loss. */
    double errorPerLoss();

    /** A made-up target for a margin whose deviation is about 1. */
    double draw(double margin, SplittableRandom random);

    /** Whether the loss is (z − b)²/2, whose Hessian is the Gram matrix everywhere. */
    boolean isQuadratic();

    /** The derivative in z. */
    double derivative(double margin, double target);

    /** Values and derivatives for many rows at once. The arrays are padded, and the margins may be overwritten. */
    void evaluate(double[] margins, double[] targets, int count, double[] values, double[] derivatives);

    /** The second derivative, where the first has that value. */
    double curvature(double derivative);

    /**
     * The curvature that a Newton step takes. A row far on the wrong side has a full slope and next to no curvature,
     * and would send the step to infinity, so no row asks for a larger change of its margin than 100.
     */
    default double newtonCurvature(double derivative) {
        double own = curvature(derivative);
        double least = isQuadratic() ? 0 : Math.abs(derivative) / 100;
        return 0.5 * (own + least + Math.abs(own - least));
    }

    /** The largest second derivative. */
    double curvatureBound();

    /** A c such that scaling this derivative by s in [0, 1] opens a Fenchel-Young gap of at most c·(1 − s)². */
    double slack(double derivative);

    /** The best margin for a model without coefficients. */
    double bestConstant(double meanTarget);

    /** Whether a model whose worst row has this loss would improve for ever by growing. */
    boolean separates(double worstLoss);

    /**
     * How much of a change of the margin would, if kept up for ever, raise the row's loss: 0 or less where none would.
     */
    default double resistance(double target, double change) {
        return Math.abs(change);
    }
}
