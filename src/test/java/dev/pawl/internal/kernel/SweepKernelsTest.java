package dev.pawl.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class SweepKernelsTest {
    private static final int COLUMNS = 9;
    private static final int ROWS = 6;

    @Property(tries = 50, seed = "1")
    void everyLaneStepsAsALoneModelDoesInThePlainTwin(@ForAll long seed, @ForAll boolean kinked) {
        SplittableRandom random = new SplittableRandom(seed);
        int fields = kinked ? SweepKernels.State.KINKED : SweepKernels.State.SMOOTH;
        int lanes = SweepKernels.lanes(2 + random.nextInt(10));
        SweepKernels.State many = new SweepKernels.State(floats(random, COLUMNS * fields * lanes), fields, lanes);
        for (int at = 0; kinked && at < COLUMNS * lanes; at++) {
            many.numbers()[many.at(at / lanes, SweepKernels.State.DRIFT_BELOW) + at % lanes] -= 1;
            many.numbers()[many.at(at / lanes, SweepKernels.State.LOWER) + at % lanes] -= 1;
        }
        float[] before = many.numbers().clone();
        SweepKernels.Entries rows = new SweepKernels.Entries(
                new int[] {9, 0, 3, 3, 12, 4},
                new int[] {12, 3, 3, 4, 20, 9},
                random.ints(20, 0, COLUMNS).toArray(),
                floats(random, 20));
        float[] corrections = floats(random, ROWS * lanes);
        float[] margins = new float[ROWS * lanes];
        SweepKernels.BEST.move(many, rows, 0, ROWS, corrections);
        SweepKernels.BEST.margins(many, rows, 0, ROWS, margins);

        for (int lane = 0; lane < lanes; lane++) {
            SweepKernels.State lone = new SweepKernels.State(lane(before, lane, lanes), fields, 1);
            float[] own = new float[ROWS];
            new ScalarSweepKernels().move(lone, rows, 0, ROWS, lane(corrections, lane, lanes));
            new ScalarSweepKernels().margins(lone, rows, 0, ROWS, own);
            assertThat(lane(many.numbers(), lane, lanes)).containsExactly(lone.numbers(), within(1e-5f));
            assertThat(lane(margins, lane, lanes)).containsExactly(own, within(1e-4f));
        }
    }

    private static float[] floats(SplittableRandom random, int count) {
        float[] numbers = new float[count];
        IntStream.range(0, count).forEach(k -> numbers[k] = random.nextFloat() - 0.5f);
        return numbers;
    }

    private static float[] lane(float[] all, int lane, int lanes) {
        float[] own = new float[all.length / lanes];
        IntStream.range(0, own.length).forEach(k -> own[k] = all[k * lanes + lane]);
        return own;
    }
}
