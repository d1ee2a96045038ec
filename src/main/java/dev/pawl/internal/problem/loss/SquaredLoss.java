package dev.pawl.internal.problem.loss;

import java.util.List;
import java.util.SplittableRandom;

/** (z − b)²/2. */
public record SquaredLoss() implements LossFunction {

    @Override
    public double value(double margin, double target) {
        return 0.5 * (margin - target) * (margin - target);
    }

    @Override
    public double mean(double margin) {
        return margin;
    }

    @Override
    public List<Measure> measures() {
        return List.of(Measure.RMSE, Measure.MAE, Measure.R2);
    }

    @Override
    public String errorName() {
        return "mean squared error";
    }

    @Override
    public double errorPerLoss() {
        return 2;
    }

    @Override
    public double draw(double margin, SplittableRandom random) {
        return margin;
    }

    @Override
    public boolean isQuadratic() {
        return true;
    }

    @Override
    public double derivative(double margin, double target) {
        return margin - target;
    }

    @Override
    public void evaluate(double[] margins, double[] targets, int count, double[] values, double[] derivatives) {
        for (int i = 0; i < count; i++) {
            double residual = margins[i] - targets[i];
            derivatives[i] = residual;
            values[i] = 0.5 * residual * residual;
        }
    }

    @Override
    public boolean isOfResidual() {
        return true;
    }

    @Override
    public double information(double margin) {
        return 1;
    }

    @Override
    public boolean hasDispersion() {
        return true;
    }

    @Override
    public double curvatureBound() {
        return 1;
    }

    @Override
    public double room(double derivative, double curvature) {
        return 1;
    }

    @Override
    public double reach() {
        return Double.POSITIVE_INFINITY;
    }

    @Override
    public double bestConstant(double meanTarget) {
        return meanTarget;
    }
}
