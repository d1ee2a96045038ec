package dev.pawl.internal.shard.printed;

import dev.pawl.internal.kernel.StepState;
import dev.pawl.internal.shard.Shard;
import java.util.Arrays;

/** One epoch of Katyusha (Allen-Zhu, 2017). It carries y, z and the snapshot w; the step stands for its 1/3L. */
final class KatyushaLoop {
    private static final double TAU_2 = 0.5;

    private final Estimator estimator;
    private final int size;
    private final int steps;
    private final double shortStep;
    private final double longStep;
    private final double tau1;
    private final double decay;
    private final double[] snapshot;
    private final StepState y;
    private final StepState z;
    private final double[] mean;
    private double meanWeight;

    KatyushaLoop(PrintedEpoch epoch, Estimator estimator) {
        double[][] carried = epoch.carried();
        boolean first = carried.length == 1;
        double mu = Arrays.stream(epoch.penalty().l2()).max().orElse(0);
        this.estimator = estimator;
        this.size = epoch.gradient().length;
        this.steps = epoch.numbers().steps();
        this.shortStep = epoch.numbers().step() / estimator.smoothness();
        this.tau1 = mu > 0
                ? Math.min(Math.sqrt(steps * mu * shortStep), 0.5)
                : 2.0 / (epoch.numbers().index() + 4);
        this.longStep = shortStep / tau1;
        this.decay = 1 / (1 + longStep * mu);
        this.y = estimator.state(carried[0], shortStep, epoch.penalty());
        this.z = estimator.state(carried[first ? 0 : 1], longStep, epoch.penalty());
        this.snapshot = Arrays.copyOf(carried[first ? 0 : 2], y.x.length);
        this.mean = new double[y.x.length];
    }

    PrintedEpoch.Outcome run(Shard shard) {
        for (int k = 0; k < steps; k++) {
            step();
        }
        double[] next = Arrays.copyOf(mean, size);
        return new PrintedEpoch.Outcome(
                next,
                new double[][] {Arrays.copyOf(y.x, size), Arrays.copyOf(z.x, size), next},
                1,
                shard.takeRowsRead());
    }

    private void step() {
        double[] x = y.x;
        for (int j = 0; j < x.length; j++) {
            x[j] = tau1 * z.x[j] + TAU_2 * snapshot[j] + (1 - tau1 - TAU_2) * x[j];
        }
        double correction = estimator.draw(x);
        estimator.step(z, longStep, correction);
        estimator.step(y, shortStep, correction);
        // The weights (1 + αμ)ʲ overflow, so the mean is kept normalised, with the newest weight at 1.
        meanWeight = meanWeight * decay + 1;
        double share = 1 / meanWeight;
        for (int j = 0; j < x.length; j++) {
            mean[j] += share * (x[j] - mean[j]);
        }
    }
}
