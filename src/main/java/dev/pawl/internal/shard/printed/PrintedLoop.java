package dev.pawl.internal.shard.printed;

import dev.pawl.internal.kernel.StepState;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.Theta;
import dev.pawl.internal.shard.Shard;
import java.util.Arrays;
import java.util.SplittableRandom;

/** The inner loop of every method in the paper: an estimator, a momentum rule and a snapshot rule put together. */
final class PrintedLoop {
    private final PrintedEpoch epoch;
    private final MethodParts recipe;
    private final Estimator estimator;
    private final int size;
    private final int steps;
    private final double smoothness;
    private final double step;
    private final double momentum;
    private final StepState state;
    /** x̂ of the last step. */
    private final double[] scaled;

    private final double[] sum;
    private final SplittableRandom schedule;
    private int decreasesLeft;
    private double thetaSum;

    PrintedLoop(PrintedEpoch epoch, Estimator estimator) {
        this.epoch = epoch;
        this.recipe = epoch.recipe();
        this.estimator = estimator;
        this.size = epoch.gradient().length;
        this.steps = epoch.numbers().steps();
        // Where the penalty enters by its gradient, it is part of the smooth function, and so of L.
        this.smoothness = estimator.smoothness()
                + (recipe.proximal()
                        ? 0
                        : Arrays.stream(epoch.penalty().l2()).max().orElse(0));
        this.step = epoch.numbers().step() / smoothness;
        this.momentum = 1 - epoch.numbers().sigma();
        this.state = estimator.state(epoch.carried()[0], step, epoch.penalty());
        if (!recipe.proximal()) {
            Arrays.fill(state.shrink, 0, size, 1);
        }
        this.scaled = state.x.clone();
        this.sum = new double[scaled.length];
        this.schedule = new SplittableRandom(~epoch.numbers().seed());
        this.decreasesLeft = epoch.theta() == null ? 0 : epoch.numbers().decreases();
    }

    PrintedEpoch.Outcome run(Shard shard) {
        int decreases = decreasesLeft;
        for (int k = 0; k < steps; k++) {
            step(steps - k);
        }
        double[] last = Arrays.copyOf(state.x, size);
        double[] snapshot = recipe.snapshot() == MethodParts.Mean.LAST
                ? last
                : Vectors.times(1.0 / steps, Arrays.copyOf(sum, size));
        double[] start =
                switch (recipe.restart()) {
                    case SNAPSHOT -> snapshot;
                    case LAST -> last;
                    case UNWOUND -> Vectors.times(1 / epoch.numbers().sigma(), Vectors.plus(last, -momentum, scaled));
                };
        return new PrintedEpoch.Outcome(
                snapshot, new double[][] {start}, decreases == 0 ? 1 : thetaSum / decreases, shard.takeRowsRead());
    }

    private void step(int stepsLeft) {
        double correction = estimator.draw(state.x);
        double theta = theta(correction, stepsLeft);
        estimator.step(state, step, correction);
        estimator.settle(step, state.drift);
        if (!recipe.proximal()) {
            double[] l2 = epoch.penalty().l2();
            for (int j = 0; j < size; j++) {
                state.x[j] -= step * l2[j] * state.previous[j];
            }
        }
        applyMomentum(theta);
        addToSnapshot(theta);
    }

    /** θₖ on m₁ of the m steps, chosen at random by selection sampling, and 1 on the others. */
    private double theta(double correction, int stepsLeft) {
        Theta model = epoch.theta();
        if (model == null || decreasesLeft == 0 || schedule.nextInt(stepsLeft) >= decreasesLeft) {
            return 1;
        }
        decreasesLeft--;
        double residual = correction * correction * Vectors.dot(estimator.row, estimator.row);
        double theta = model.at(
                Arrays.copyOf(state.x, size),
                Theta.stiffness(step, epoch.numbers().step(), residual),
                epoch.penalty());
        thetaSum += theta;
        return theta;
    }

    private void applyMomentum(double theta) {
        double[] x = state.x;
        double[] previous = state.previous;
        if (recipe.momentum() == MethodParts.Momentum.DECREASE) {
            for (int j = 0; j < x.length; j++) {
                double now = theta * previous[j];
                x[j] += momentum * (now - scaled[j]);
                scaled[j] = now;
            }
        } else if (recipe.momentum() == MethodParts.Momentum.EXTRAPOLATION) {
            for (int j = 0; j < x.length; j++) {
                x[j] += momentum * (x[j] - previous[j]);
            }
        }
    }

    private void addToSnapshot(double theta) {
        if (recipe.snapshot() == MethodParts.Mean.ITERATES) {
            Vectors.add(1, state.x, sum);
        } else if (recipe.snapshot() == MethodParts.Mean.SCALED) {
            Vectors.add(theta, state.previous, sum);
        } else if (recipe.snapshot() == MethodParts.Mean.EXTRAPOLATED) {
            Vectors.add(1 + momentum, state.x, sum);
            Vectors.add(-momentum, state.previous, sum);
        }
    }
}
