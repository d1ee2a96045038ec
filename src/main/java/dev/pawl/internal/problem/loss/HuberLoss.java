package dev.pawl.internal.problem.loss;

import java.util.List;
import java.util.SplittableRandom;

/** r²/2 for a residual r up to δ, and δ·(|r| − δ/2) beyond. */
public record HuberLoss(double delta) implements LossFunction {
    /** In a Newton step an outlier has this share of the curvature δ/|r| of the parabola that lies above its loss. */
    private static final double OUTLIER_SHARE = 0.01;

    @Override
    public double value(double margin, double target) {
        double slope = derivative(margin, target);
        return slope * (margin - target - slope / 2);
    }

    @Override
    public double mean(double margin) {
        return margin;
    }

    @Override
    public List<Measure> measures() {
        return List.of(Measure.HUBER, Measure.MAE, Measure.RMSE, Measure.R2);
    }

    @Override
    public String errorName() {
        return "Huber loss";
    }

    @Override
    public double errorPerLoss() {
        return 1;
    }

    @Override
    public double draw(double margin, SplittableRandom random) {
        return margin + (random.nextInt(20) == 0 ? 20 * random.nextGaussian() : 0);
    }

    @Override
    public double derivative(double margin, double target) {
        return Math.max(-delta, Math.min(delta, margin - target));
    }

    /** An outlier's second derivative is 0, and what stands for it here is what a Newton step takes. */
    @Override
    public void evaluate(double[] margins, double[] targets, int count, double[] values, double[] derivatives) {
        for (int i = 0; i < count; i++) {
            double residual = margins[i] - targets[i];
            double slope = Math.max(-delta, Math.min(delta, residual));
            values[i] = slope * (residual - slope / 2);
            derivatives[i] = slope;
            margins[i] = slope == residual ? 1 : OUTLIER_SHARE * slope / residual;
        }
    }

    @Override
    public double newtonCurvature(double derivative, double curvature) {
        return curvature;
    }

    @Override
    public double curvatureBound() {
        return 1;
    }

    @Override
    public double scale(double meanTarget, double meanSquare) {
        return Math.min(meanSquare / 2, delta * Math.sqrt(meanSquare));
    }

    /** An outlier's gap grows with 1 − s itself, and not with its square. */
    @Override
    public double slack(double derivative, double curvature) {
        return curvature < 1 ? Double.MAX_VALUE / 1e100 : derivative * derivative / 2;
    }

    @Override
    public double room(double derivative, double curvature) {
        return 1 - Math.abs(derivative) / delta;
    }

    @Override
    public double reach() {
        return delta;
    }

    @Override
    public double bestConstant(double meanTarget) {
        return meanTarget;
    }

    @Override
    public boolean isOfResidual() {
        return true;
    }
}
