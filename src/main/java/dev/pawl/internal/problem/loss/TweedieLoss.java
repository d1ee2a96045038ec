package dev.pawl.internal.problem.loss;

import dev.pawl.internal.kernel.Kernels;
import java.util.SplittableRandom;

/** The loss of amounts that are often 0, between the Poisson's, at the power 1, and the Gamma's, at 2. */
public record TweedieLoss(double power) implements LogLinkLoss {
    @Override
    public double draw(double margin, SplittableRandom random) {
        double sum = 0;
        for (double claims = new PoissonLoss().draw((2 - power) * margin, random); claims > 0; claims--) {
            sum += new GammaLoss().draw((power - 1) * margin, random);
        }
        return sum;
    }

    @Override
    public double derivative(double margin, double target) {
        return LogLinkLoss.exp((2 - power) * margin)
                - (target == 0 ? 0 : target * LogLinkLoss.exp((1 - power) * margin));
    }

    @Override
    public void evaluate(double[] margins, double[] targets, int count, double[] values, double[] derivatives) {
        double up = 2 - power;
        double down = power - 1;
        for (int i = 0; i < count; i++) {
            values[i] = up * margins[i];
        }
        Kernels.BEST.exp(values, count, derivatives, values);
        double last = 1;
        double log = 0;
        double size = 1;
        for (int i = 0; i < count; i++) {
            double rising = derivatives[i];
            double falling = 0;
            values[i] = rising / up;
            if (targets[i] > 0) {
                if (targets[i] != last) {
                    last = targets[i];
                    log = Math.log(last);
                    size = Math.exp(up * log);
                }
                double t = margins[i] - log;
                falling = size * LogLinkLoss.exp(-down * t);
                values[i] = LogLinkLoss.excess(size, up * t, rising) / up
                        + LogLinkLoss.excess(size, -down * t, falling) / down;
            }
            derivatives[i] = rising - falling;
            margins[i] = up * rising + down * falling;
        }
    }
}
