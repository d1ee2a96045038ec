package dev.pawl.internal.problem.loss;

import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.setting.Setting;
import java.util.List;

/** Half the unit deviance of a mean μ = exp(z), for a target whose variance is μ to a power. */
public interface LogLinkLoss extends LossFunction {
    /** That power, from 1 to 2. */
    double power();

    /** exp, which stops growing where {@link Kernels#exp} does. */
    static double exp(double t) {
        return Math.exp(Math.min(t, Kernels.HIGHEST_POWER));
    }

    /** size·(eᵗ − 1 − t), given size·eᵗ. Near 0 the terms cancel, so there it is a series. */
    static double excess(double size, double t, double grown) {
        if (Math.abs(t) < 0.01) {
            return size * t * t * (0.5 + t * (1.0 / 6 + t * (1.0 / 24 + t * (1.0 / 120 + t * (1.0 / 720 + t / 5040)))));
        }
        return Math.abs(grown - size - size * t);
    }

    @Override
    default double value(double margin, double target) {
        double[] margins = Vectors.filled(Kernels.PAD, margin);
        double[] values = new double[Kernels.PAD];
        evaluate(margins, new double[] {target}, 1, values, new double[Kernels.PAD]);
        return values[0];
    }

    @Override
    default double mean(double margin) {
        return Math.min(Math.exp(margin), Double.MAX_VALUE);
    }

    @Override
    default List<Measure> measures() {
        return List.of(Measure.DEVIANCE, Measure.MAE, Measure.RMSE, Measure.D2);
    }

    @Override
    default String errorName() {
        return "deviance";
    }

    @Override
    default double errorPerLoss() {
        return 2;
    }

    @Override
    default double curvatureBound() {
        return Double.POSITIVE_INFINITY;
    }

    @Override
    default double usualCurvature(double meanTarget) {
        return meanTarget > 0 ? Math.pow(meanTarget, 2 - power()) : 1;
    }

    @Override
    default double scale(double meanTarget, double meanSquare) {
        return usualCurvature(meanTarget);
    }

    /** Where all targets are 0, this is a margin that brings the loss within rounding of its infimum. */
    @Override
    default double bestConstant(double meanTarget) {
        return meanTarget > 0 ? Math.log(meanTarget) : -40 / Math.max(2 - power(), 0.06);
    }

    @Override
    default boolean hasLogLink() {
        return true;
    }

    @Override
    default boolean accepts(double target) {
        return target >= 0;
    }

    @Override
    default String demand() {
        return "this loss needs targets of 0 or more; correct it, or use " + Setting.LOSS.as("squared");
    }

    @Override
    default String ratioName() {
        return "rate ratio";
    }

    @Override
    default double information(double margin) {
        return exp((2 - power()) * margin);
    }

    @Override
    default boolean hasDispersion() {
        return power() > 1;
    }

    @Override
    default double resistance(double target, double change) {
        return target == 0 ? change : Math.abs(change);
    }
}
