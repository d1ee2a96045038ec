package dev.pawl.internal.problem.loss;

import java.util.List;
import java.util.SplittableRandom;

/** A smooth convex loss of one row's margin z and target b. */
public interface LossFunction {
    /** Whether targets are labels, which the solver sees as −1 and +1 or by their place, and not numbers. */
    default boolean hasLabels() {
        return false;
    }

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
    default boolean isQuadratic() {
        return false;
    }

    /** The derivative in z. */
    double derivative(double margin, double target);

    /**
     * Values and derivatives for many rows at once. The arrays are padded. Unless the loss is quadratic, each margin is
     * replaced by the second derivative.
     */
    void evaluate(double[] margins, double[] targets, int count, double[] values, double[] derivatives);

    /** The same where only the derivatives are wanted. It may overwrite the margins and the scratch array. */
    default void differentiate(double[] margins, double[] targets, int count, double[] scratch, double[] derivatives) {
        evaluate(margins, targets, count, scratch, derivatives);
    }

    /**
     * The curvature that a Newton step takes. A row far on the wrong side has a full slope and next to no curvature,
     * and would send the step to infinity, so no row asks for a larger change of its margin than 100.
     */
    default double newtonCurvature(double derivative, double curvature) {
        double least = Math.abs(derivative) / 100;
        return 0.5 * (curvature + least + Math.abs(curvature - least));
    }

    /** The largest second derivative; infinite where there is no such bound. */
    double curvatureBound();

    /** The size of the second derivative among targets of that mean. */
    default double usualCurvature(double meanTarget) {
        return curvatureBound();
    }

    /** The size of the mean loss of a model that knows nothing: the scale on which rounding errors are judged. */
    default double scale(double meanTarget, double meanSquare) {
        return meanSquare / 2;
    }

    /**
     * A c such that scaling this derivative by s in [0, 1] opens a Fenchel-Young gap of at most c·(1 − s)². For a loss
     * made of exponentials that gap is a Kullback-Leibler divergence, and this is the χ² divergence above it.
     */
    default double slack(double derivative, double curvature) {
        return derivative * derivative / (curvature + Double.MIN_NORMAL);
    }

    /**
     * A ρ such that moving this derivative by ρ·t, for any |t| up to the {@link #reach}, leaves the conjugate finite
     * and opens a Fenchel-Young gap of at most ρ·t².
     */
    default double room(double derivative, double curvature) {
        return curvature;
    }

    /** See {@link #room}. */
    default double reach() {
        return 1;
    }

    /** The best margin for a model without coefficients, or one near it. */
    double bestConstant(double meanTarget);

    /** Whether the loss sees only the margin less the target, so that both may be shifted. */
    default boolean isOfResidual() {
        return false;
    }

    /** Whether the margin is the logarithm of the mean. */
    default boolean hasLogLink() {
        return false;
    }

    /** Whether a row has a margin for each label. The methods here then see the log odds of the row's own label. */
    default boolean hasClasses() {
        return false;
    }

    /** Whether it can take that target. */
    default boolean accepts(double target) {
        return true;
    }

    /** What targets it takes, and what to do about others. */
    default String demand() {
        return "";
    }

    /** What exp of a coefficient is called; "" where that means nothing. */
    default String ratioName() {
        return "";
    }

    /** The variance of the derivative at that margin, but for the dispersion; NaN where the loss is no likelihood. */
    default double information(double margin) {
        return Double.NaN;
    }

    /** Whether the variance has a factor that the residuals must show. */
    default boolean hasDispersion() {
        return false;
    }

    /** Whether a model whose worst row has this loss would improve for ever by growing. */
    default boolean separates(double worstLoss) {
        return false;
    }

    /**
     * How much of a change of the margin would, if kept up for ever, raise the row's loss: 0 or less where none would.
     */
    default double resistance(double target, double change) {
        return Math.abs(change);
    }
}
