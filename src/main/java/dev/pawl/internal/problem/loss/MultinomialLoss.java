package dev.pawl.internal.problem.loss;

import dev.pawl.internal.kernel.Vectors;
import java.util.List;
import java.util.SplittableRandom;

/**
 * −log of the probability of the row's label, where each label has a margin and the probabilities are their softmax.
 * That is the logistic loss of the log odds of the row's own label, which is the one margin that the inherited methods
 * see.
 */
public record MultinomialLoss() implements LossFunction {
    private static final LogisticLoss OWN = new LogisticLoss();

    @Override
    public boolean hasLabels() {
        return true;
    }

    @Override
    public boolean hasClasses() {
        return true;
    }

    @Override
    public double value(double margin, double target) {
        return OWN.value(margin, 1);
    }

    @Override
    public double mean(double margin) {
        return OWN.mean(margin);
    }

    @Override
    public List<Measure> measures() {
        return List.of(Measure.LOG_LOSS, Measure.ACCURACY);
    }

    @Override
    public String errorName() {
        return OWN.errorName();
    }

    @Override
    public double errorPerLoss() {
        return 1;
    }

    @Override
    public double draw(double margin, SplittableRandom random) {
        return 1 + Math.max(0, Math.min(2, Math.round(1 + margin + random.nextGaussian() / 2)));
    }

    @Override
    public double derivative(double margin, double target) {
        return OWN.derivative(margin, 1);
    }

    @Override
    public void evaluate(double[] margins, double[] targets, int count, double[] values, double[] derivatives) {
        OWN.evaluate(margins, Vectors.filled(count, 1), count, values, derivatives);
    }

    @Override
    public double curvatureBound() {
        return 0.5;
    }

    @Override
    public double scale(double meanTarget, double meanSquare) {
        return 0.5;
    }

    @Override
    public double slack(double derivative, double curvature) {
        return OWN.slack(derivative, curvature);
    }

    @Override
    public double bestConstant(double meanTarget) {
        return 0;
    }

    @Override
    public boolean separates(double worstLoss) {
        return OWN.separates(worstLoss);
    }

    @Override
    public double reach() {
        return 0.5;
    }
}
