package dev.pawl.internal.problem.loss;

import dev.pawl.internal.kernel.Kernels;
import java.util.List;
import java.util.SplittableRandom;

/** log(1 + exp(−bz)) for b = ±1. Its derivative is −b·p, where p is the probability given to the wrong label. */
public record LogisticLoss() implements LossFunction {

    /** Where all rows have one label, this margin brings the loss within rounding of its infimum, 0. */
    private static final double CERTAIN = 37;

    @Override
    public boolean hasLabels() {
        return true;
    }

    @Override
    public double value(double margin, double target) {
        return Math.max(-target * margin, 0) + Math.log1p(Math.exp(-Math.abs(margin)));
    }

    @Override
    public double mean(double margin) {
        return 1 / (1 + Math.exp(-margin));
    }

    @Override
    public List<Measure> measures() {
        return List.of(Measure.LOG_LOSS, Measure.ACCURACY, Measure.AUC);
    }

    @Override
    public String errorName() {
        return "log loss";
    }

    @Override
    public double errorPerLoss() {
        return 1;
    }

    @Override
    public double draw(double margin, SplittableRandom random) {
        return random.nextDouble() < mean(2 * margin) ? 1 : -1;
    }

    @Override
    public String ratioName() {
        return "odds ratio";
    }

    @Override
    public double information(double margin) {
        return mean(margin) * mean(-margin);
    }

    @Override
    public double derivative(double margin, double target) {
        return -target / (1 + Math.exp(target * margin));
    }

    @Override
    public void evaluate(double[] margins, double[] targets, int count, double[] values, double[] derivatives) {
        for (int i = 0; i < count; i++) {
            margins[i] *= -targets[i];
        }
        Kernels.BEST.softplus(margins, count, values, derivatives);
        for (int i = 0; i < count; i++) {
            margins[i] = derivatives[i] * (1 - derivatives[i]);
            derivatives[i] *= -targets[i];
        }
    }

    @Override
    public double curvatureBound() {
        return 0.25;
    }

    /** The gap is KL(sp ‖ p), which is at most the χ² divergence, (1 − s)²·p/(1 − p). */
    @Override
    public double slack(double derivative, double curvature) {
        double wrong = Math.abs(derivative);
        return wrong / (1 - wrong);
    }

    @Override
    public double bestConstant(double meanTarget) {
        return Math.abs(meanTarget) >= 1
                ? Math.copySign(CERTAIN, meanTarget)
                : Math.log((1 + meanTarget) / (1 - meanTarget));
    }

    /** Below log 2, with room for rounding, a row is on the right side of the boundary. */
    @Override
    public boolean separates(double worstLoss) {
        return worstLoss < 0.69;
    }

    @Override
    public double resistance(double target, double change) {
        return -target * change;
    }

    @Override
    public void differentiate(double[] margins, double[] targets, int count, double[] scratch, double[] derivatives) {
        for (int i = 0; i < count; i++) {
            margins[i] *= targets[i];
        }
        Kernels.BEST.exp(margins, count, derivatives, scratch);
        for (int i = 0; i < count; i++) {
            derivatives[i] = -targets[i] / (1 + derivatives[i]);
        }
    }
}
