package dev.pawl.internal.kernel;

import static dev.pawl.internal.kernel.SweepKernels.State.CHANGE;
import static dev.pawl.internal.kernel.SweepKernels.State.DECAY;
import static dev.pawl.internal.kernel.SweepKernels.State.DRIFT;
import static dev.pawl.internal.kernel.SweepKernels.State.DRIFT_BELOW;
import static dev.pawl.internal.kernel.SweepKernels.State.KINK;
import static dev.pawl.internal.kernel.SweepKernels.State.LOWER;
import static dev.pawl.internal.kernel.SweepKernels.State.SMOOTH;
import static dev.pawl.internal.kernel.SweepKernels.State.STEP;
import static dev.pawl.internal.kernel.SweepKernels.State.UPPER;

/** The plain twin of {@link SimdSweepKernels}, and what runs for a single model, which has no lanes to fill. */
final class ScalarSweepKernels implements SweepKernels {

    @Override
    public void margins(State state, Entries rows, int first, int count, float[] out) {
        int lanes = state.lanes();
        for (int i = 0; i < count; i++) {
            for (int lane = 0; lane < lanes; lane++) {
                out[i * lanes + lane] = margin(state.numbers(), state.fields() * lanes, lane, rows, first + i);
            }
        }
    }

    private static float margin(float[] numbers, int stride, int lane, Entries rows, int row) {
        int[] columns = rows.columns();
        float[] values = rows.values();
        float sum = 0;
        for (int k = rows.starts()[row], end = rows.ends()[row]; k < end; k++) {
            sum += values[k] * numbers[columns[k] * stride + lane];
        }
        return sum;
    }

    @Override
    public void move(State state, Entries rows, int first, int count, float[] corrections) {
        int lanes = state.lanes();
        for (int i = 0; i < count; i++) {
            if (lanes == 1 && state.fields() == SMOOTH) {
                moveSmooth(state.numbers(), rows, first + i, corrections[i]);
                continue;
            }
            for (int lane = 0; lane < lanes; lane++) {
                moveLane(state, lane, rows, first + i, corrections[i * lanes + lane]);
            }
        }
    }

    /** The commonest case, whose places are constants. */
    private static void moveSmooth(float[] numbers, Entries rows, int row, float correction) {
        int[] columns = rows.columns();
        float[] values = rows.values();
        for (int k = rows.starts()[row], end = rows.ends()[row]; k < end; k++) {
            int at = columns[k] * SMOOTH;
            float pull = numbers[at + STEP] * (values[k] * correction) + numbers[at + DRIFT];
            numbers[at + CHANGE] -= pull + numbers[at + DECAY] * numbers[at + CHANGE];
        }
    }

    private static void moveLane(State state, int lane, Entries rows, int row, float correction) {
        float[] numbers = state.numbers();
        int[] columns = rows.columns();
        float[] values = rows.values();
        int lanes = state.lanes();
        int stride = state.fields() * lanes;
        boolean smooth = state.fields() == SMOOTH;
        for (int k = rows.starts()[row], end = rows.ends()[row]; k < end; k++) {
            int at = columns[k] * stride + lane;
            float change = numbers[at];
            float pull = numbers[at + STEP * lanes] * (values[k] * correction) + numbers[at + DECAY * lanes] * change;
            float next = change - (pull + numbers[at + DRIFT * lanes]);
            if (!smooth) {
                float below = change - (pull + numbers[at + DRIFT_BELOW * lanes]);
                float kink = numbers[at + KINK * lanes];
                next = next > kink ? next : below < kink ? below : kink;
                next = next < numbers[at + LOWER * lanes] ? numbers[at + LOWER * lanes] : next;
                next = next > numbers[at + UPPER * lanes] ? numbers[at + UPPER * lanes] : next;
            }
            numbers[at] = next;
        }
    }
}
