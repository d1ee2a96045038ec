package dev.pawl.internal.problem.loss;

import dev.pawl.internal.kernel.Kernels;
import java.util.SplittableRandom;

/** μ − b + b·log(b/μ), for counts. */
public record PoissonLoss() implements LogLinkLoss {
    @Override
    public double power() {
        return 1;
    }

    @Override
    public double draw(double margin, SplittableRandom random) {
        int count = 0;
        for (double time = random.nextExponential();
                time < mean(Math.min(margin, 10));
                time += random.nextExponential()) {
            count++;
        }
        return count;
    }

    @Override
    public double derivative(double margin, double target) {
        return LogLinkLoss.exp(margin) - target;
    }

    @Override
    public void evaluate(double[] margins, double[] targets, int count, double[] values, double[] derivatives) {
        Kernels.BEST.exp(margins, count, derivatives, values);
        // Neighbours often have the same target, as the models of one row do.
        double last = 1;
        double log = 0;
        for (int i = 0; i < count; i++) {
            double target = targets[i];
            double mean = derivatives[i];
            if (target != last && target > 0) {
                last = target;
                log = Math.log(target);
            }
            values[i] = target == 0 ? mean : LogLinkLoss.excess(target, margins[i] - log, mean);
            derivatives[i] = mean - target;
            margins[i] = mean;
        }
    }

    @Override
    public void differentiate(double[] margins, double[] targets, int count, double[] scratch, double[] derivatives) {
        Kernels.BEST.exp(margins, count, derivatives, scratch);
        Kernels.BEST.axpy(-1, targets, 0, derivatives, 0, count);
    }
}
