package dev.pawl.internal.shard.step;

import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Theta;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Softmax;
import dev.pawl.internal.shard.LossTable;
import dev.pawl.internal.shard.RowNorms;
import dev.pawl.internal.shard.Shard;
import java.util.Objects;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Runs blocks of steps x ← prox(x + (1 − σ)(x − x₋₁) − η·[(∇fᵢ(x) − tableᵢ)·importanceᵢ + mean gradient]).
 *
 * <p>A worker takes the mean gradient and the penalty of each column in proportion to its shard's part in that column.
 * The shards' problems then still add up to the whole, and no worker pushes a coefficient that its own rows cannot
 * push back.
 */
abstract class Stepper {
    final Shard shard;
    final Problem problem;
    final LossFunction loss;
    final Batch batch = new Batch();

    private final RowSampler deck;
    private @Nullable EpochPlan plan;
    private double[] table = new double[0];

    Stepper(Shard shard) {
        this.shard = shard;
        this.problem = shard.problem();
        this.loss = problem.function();
        this.deck = RowSampler.of(shard);
    }

    final void begin(EpochPlan next) {
        plan = next;
        LossTable kept = next.saga() ? shard.takeTable(next.anchor()) : shard.table(next.anchor());
        table = kept.derivatives();
        deck.dealBySmoothness(kept.curvatures(), next.curvature());
        // Lazy epochs took up to half as many passes again without replacement.
        if (!next.lazy()) {
            deck.reshuffle();
        }
    }

    final RunSteps.Outcome run(RunSteps block) {
        EpochPlan epoch = Objects.requireNonNull(plan, "the first block of an epoch carries its plan");
        double step = deck.smoothness() > 0 ? epoch.step() / deck.smoothness() : 0;
        double[] tableMean = block.tableMean();
        load(block, tableMean == null ? epoch.gradient() : tableMean, step, epoch);
        SplittableRandom random = new SplittableRandom(block.seed());
        double residual = 0;
        for (int done = 0; done < block.steps(); done += Batch.SIZE) {
            int count = Math.min(Batch.SIZE, block.steps() - done);
            deck.draw(random, batch, count);
            batch.touch(table, count);
            residual = steps(count, table);
        }
        shard.countRead(block.steps());
        double[] end = new double[problem.size()];
        double[] mean = new double[problem.size()];
        double[] tableChange = epoch.saga() ? new double[problem.size()] : null;
        unload(end, mean, tableChange);
        return new RunSteps.Outcome(
                end,
                mean,
                tableChange,
                Theta.stiffness(step, epoch.step(), residual),
                RowNorms.of(shard).weight() / problem.weight(),
                shard.takeRowsRead());
    }

    /** How far the derivative of the batch's k-th row at that margin is from the table, which SAGA then updates. */
    final double difference(int k, double margin, double[] derivatives, boolean saga) {
        double derivative = loss.derivative(
                margin + batch.offsets[k], batch.targets[k] - problem.scaling().targetShift());
        double difference = derivative - derivatives[batch.places[k]];
        if (saga) {
            derivatives[batch.places[k]] = derivative;
        }
        return difference;
    }

    /** The same for a row with several classes: replaces each of its margins by that difference. */
    final void differences(int k, double[] margins, double[] derivatives, boolean saga) {
        Softmax.probabilities(margins, 0, margins.length);
        margins[(int) batch.targets[k]] -= 1;
        for (int label = 0, at = batch.places[k] * margins.length; label < margins.length; label++, at++) {
            double derivative = margins[label];
            margins[label] -= derivatives[at];
            if (saga) {
                derivatives[at] = derivative;
            }
        }
    }

    /** The share of all weight that the batch's k-th row has. */
    final double share(int k) {
        return batch.blocks[k].weight(batch.rows[k]) / problem.weight();
    }

    /** Sets the state for a block. */
    abstract void load(RunSteps block, double[] meanGradient, double step, EpochPlan epoch);

    /** Steps through the batch, and gives ‖p‖² of its last row. */
    abstract double steps(int count, double[] derivatives);

    /** Writes out what the block found. */
    abstract void unload(double[] end, double[] mean, double @Nullable [] tableChange);
}
