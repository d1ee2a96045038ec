package dev.pawl.internal.method;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.GramFactor;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Penalty;
import dev.pawl.internal.problem.Theta;
import dev.pawl.internal.problem.loss.SquaredLoss;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.step.EpochPlan;
import dev.pawl.internal.shard.step.RunSteps;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SharedIterateTest {
    private static final int MAX_STALENESS = 2;

    private final Theta theta =
            new Theta(new GramFactor(new double[0], 2, false), new double[2], new double[2], new double[2], 1, true);
    private final SharedIterate iterate = new SharedIterate(
            new EpochPlan(
                    new Anchor(1, new SquaredLoss(), new LinearModel(new double[8], 0), 0),
                    new double[2],
                    1,
                    0.5,
                    0.5,
                    false,
                    false),
            new SharedIterate.Shape(2, 1000, 10, MAX_STALENESS, 1, 1),
            new double[] {1, 1},
            theta,
            new Penalty(new double[2], new double[2], false, false));

    @Test
    void aStaleBlockMovesOnlyWhatNobodyElseHas() {
        RunSteps slow = iterate.nextBlock(0);
        IntStream.rangeClosed(0, MAX_STALENESS).forEach(block -> work(1, iterate.nextBlock(1), 1, 0));
        double first = iterate.last()[0];
        work(0, slow, 100, 100);
        assertThat(iterate.last()[0]).isEqualTo(first);
        assertThat(iterate.last()[1]).isGreaterThan(50);
    }

    @Test
    void aFreshThetaScalesTheNextBlocksStart() {
        work(0, iterate.nextBlock(0), 0, 0);
        assertThat(iterate.applyTheta(iterate.dueTheta(), 2)).isTrue();
        assertThat(iterate.nextBlock(0).start()).containsExactly(2, 2);
        assertThat(iterate.nextBlock(1).start()).containsExactly(1, 1);
    }

    @Test
    void aStaleThetaIsDropped() {
        work(0, iterate.nextBlock(0), 0, 0);
        SharedIterate.ThetaQuery query = iterate.dueTheta();
        IntStream.rangeClosed(0, MAX_STALENESS).forEach(block -> work(0, iterate.nextBlock(0), 0, 0));
        assertThat(iterate.applyTheta(query, 2)).isFalse();
        assertThat(iterate.nextBlock(0).start()).containsExactly(1, 1);
    }

    @Test
    void aWorkerGetsThePlanFirstAndAgainAfterAFailure() {
        RunSteps first = iterate.nextBlock(0);
        work(0, first, 0, 0);
        RunSteps second = iterate.nextBlock(0);
        iterate.revoke(0);
        assertThat(Stream.of(first, second, iterate.nextBlock(0)).map(block -> block.plan() != null))
                .containsExactly(true, false, true);
    }

    private void work(int worker, RunSteps block, double... change) {
        double[] end = Vectors.plus(block.start(), 1, change);
        iterate.merge(worker, new RunSteps.Outcome(end, end, null, 0, 0.5, 10));
    }
}
