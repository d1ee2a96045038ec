package dev.pawl.internal.problem.loss;

import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.setting.Setting;
import java.util.SplittableRandom;

/** b/μ − 1 − log(b/μ), for amounts above 0 whose deviation grows with their mean. */
public record GammaLoss() implements LogLinkLoss {
    @Override
    public double power() {
        return 2;
    }

    @Override
    public double draw(double margin, SplittableRandom random) {
        return mean(margin) * (random.nextExponential() + random.nextExponential()) / 2;
    }

    @Override
    public double derivative(double margin, double target) {
        return 1 - target * LogLinkLoss.exp(-margin);
    }

    @Override
    public void evaluate(double[] margins, double[] targets, int count, double[] values, double[] derivatives) {
        double last = 1;
        double log = 0;
        for (int i = 0; i < count; i++) {
            // A row without weight may have the target 0, and its loss must still be finite.
            if (targets[i] != last) {
                last = targets[i];
                log = Math.log(Math.max(last, Double.MIN_NORMAL));
            }
            margins[i] = log - margins[i];
        }
        Kernels.BEST.exp(margins, count, derivatives, values);
        for (int i = 0; i < count; i++) {
            double ratio = derivatives[i];
            values[i] = LogLinkLoss.excess(1, margins[i], ratio);
            derivatives[i] = 1 - ratio;
            margins[i] = ratio;
        }
    }

    @Override
    public boolean accepts(double target) {
        return target > 0;
    }

    @Override
    public String demand() {
        return "the Gamma loss needs targets above 0; remove the row, or use " + Setting.LOSS.as("tweedie")
                + ", which takes 0";
    }

    @Override
    public String ratioName() {
        return "mean ratio";
    }
}
