package dev.pawl.internal.problem.loss;

import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.setting.Setting;
import java.util.List;
import java.util.SplittableRandom;

/**
 * The logistic loss of a share b from 0 to 1: b times that of the positive label, and 1 − b times that of the other.
 */
public record ProportionLoss() implements LossFunction {
    private static final LogisticLoss LABELS = new LogisticLoss();

    @Override
    public double value(double margin, double target) {
        return target * LABELS.value(margin, 1) + (1 - target) * LABELS.value(margin, -1);
    }

    @Override
    public double mean(double margin) {
        return LABELS.mean(margin);
    }

    @Override
    public List<Measure> measures() {
        return List.of(Measure.LOG_LOSS, Measure.MAE, Measure.RMSE);
    }

    @Override
    public String errorName() {
        return LABELS.errorName();
    }

    @Override
    public double errorPerLoss() {
        return 1;
    }

    @Override
    public double draw(double margin, SplittableRandom random) {
        return mean(margin);
    }

    @Override
    public double derivative(double margin, double target) {
        return mean(margin) - target;
    }

    @Override
    public void evaluate(double[] margins, double[] targets, int count, double[] values, double[] derivatives) {
        Kernels.BEST.softplus(margins, count, values, derivatives);
        for (int i = 0; i < count; i++) {
            double margin = margins[i];
            double share = derivatives[i];
            // Near 1 a share has too few digits left for its distance from 1.
            double rest = margin > 10 ? mean(-margin) : 1 - share;
            values[i] = margin > 10 ? value(margin, targets[i]) : values[i] - targets[i] * margin;
            derivatives[i] = margin > 0 ? 1 - targets[i] - rest : share - targets[i];
            margins[i] = share * rest;
        }
    }

    @Override
    public double curvatureBound() {
        return LABELS.curvatureBound();
    }

    @Override
    public double bestConstant(double meanTarget) {
        return LABELS.bestConstant(2 * meanTarget - 1);
    }

    @Override
    public double scale(double meanTarget, double meanSquare) {
        return meanTarget > 0 ? meanTarget : 1;
    }

    @Override
    public boolean accepts(double target) {
        return target >= 0 && target <= 1;
    }

    @Override
    public String demand() {
        return "a proportion is from 0 to 1; divide the counts by their totals, and give those as " + Setting.WEIGHT;
    }

    @Override
    public String ratioName() {
        return LABELS.ratioName();
    }

    @Override
    public double information(double margin) {
        return LABELS.information(margin);
    }

    @Override
    public double resistance(double target, double change) {
        return target == 0 ? change : target == 1 ? -change : Math.abs(change);
    }
}
