package dev.pawl.internal.shard.printed;

import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.StepState;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.Penalty;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.step.Batch;
import dev.pawl.internal.shard.step.RowSampler;
import java.util.Arrays;
import java.util.SplittableRandom;

/** The SVRG and SAGA estimators of the paper's equation 9, ∇fᵢ(x) − tableᵢ + mean, on rows drawn uniformly. */
final class Estimator {
    /** The drawn row as the solver sees it. */
    final double[] row;

    private final Shard shard;
    private final Problem problem;
    private final LossFunction loss;
    private final RowSampler deck;
    private final Batch batch = new Batch();
    private final double[] factor;
    private final double[] offset;
    private double[] mean = new double[0];
    private double[] table = new double[0];
    private SplittableRandom random = new SplittableRandom(0);
    private boolean saga;
    private int next;
    private double tableChange;

    Estimator(Shard shard) {
        this.shard = shard;
        this.problem = shard.problem();
        this.loss = problem.function();
        this.factor = problem.scaling().paddedFactor();
        this.offset = problem.scaling().paddedOffset();
        this.row = new double[offset.length];
        this.deck = new RowSampler(shard);
        deck.dealUniformly();
    }

    void begin(PrintedEpoch epoch) {
        saga = epoch.recipe().saga();
        if (!saga || epoch.numbers().index() == 0 || table.length == 0) {
            table = saga
                    ? shard.table(epoch.anchor()).derivatives().clone()
                    : shard.table(epoch.anchor()).derivatives();
            mean = Arrays.copyOf(epoch.gradient(), row.length);
        }
        random = new SplittableRandom(epoch.numbers().seed());
        next = Batch.SIZE;
    }

    /** L. */
    double smoothness() {
        return deck.smoothness() > 0 ? deck.smoothness() : 1;
    }

    /** The mean of the table's gradients. */
    double[] mean() {
        return mean;
    }

    /** Draws a row, and gives the c for which ∇fᵢ(x) − tableᵢ = c·row. */
    double draw(double[] x) {
        if (next == Batch.SIZE) {
            deck.draw(random, batch, Batch.SIZE);
            batch.touch(table, Batch.SIZE);
            next = 0;
        }
        int k = next++;
        batch.blocks[k].affine(batch.rows[k], factor, offset, row, 0);
        double derivative = loss.derivative(
                Vectors.dot(row, x), batch.targets[k] - problem.scaling().targetShift());
        double share = batch.blocks[k].weight(batch.rows[k]) / problem.weight();
        tableChange = (derivative - table[batch.places[k]]) * share;
        if (saga) {
            table[batch.places[k]] = derivative;
        }
        return tableChange * shard.rows();
    }

    /** After the step, SAGA moves its mean, and with it the drift of a step of that size. */
    void settle(double step, double[] drift) {
        if (saga) {
            Vectors.add(tableChange, row, mean);
            Vectors.add(tableChange * step, row, drift);
        }
    }

    /** A state for proximal steps of that size with this estimator's mean gradient, from that point. */
    StepState state(double[] start, double step, Penalty penalty) {
        StepState state = new StepState(problem.size(), 0);
        System.arraycopy(start, 0, state.x, 0, start.length);
        for (int j = 0; j < problem.size(); j++) {
            state.drift[j] = step * mean[j];
            state.threshold[j] = step * penalty.l1()[j];
            state.shrink[j] = 1 / (1 + step * penalty.l2()[j]);
        }
        return state;
    }

    /** x ← prox(x − step·(correction·row + mean)), which leaves the old x in {@code previous}. */
    void step(StepState state, double step, double correction) {
        Kernels.BEST.step(state, step * correction, row, 0, 0);
    }
}
