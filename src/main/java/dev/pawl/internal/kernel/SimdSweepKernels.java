package dev.pawl.internal.kernel;

import static dev.pawl.internal.kernel.SweepKernels.State.DECAY;
import static dev.pawl.internal.kernel.SweepKernels.State.DRIFT;
import static dev.pawl.internal.kernel.SweepKernels.State.DRIFT_BELOW;
import static dev.pawl.internal.kernel.SweepKernels.State.KINK;
import static dev.pawl.internal.kernel.SweepKernels.State.LOWER;
import static dev.pawl.internal.kernel.SweepKernels.State.SMOOTH;
import static dev.pawl.internal.kernel.SweepKernels.State.STEP;
import static dev.pawl.internal.kernel.SweepKernels.State.UPPER;
import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/** {@link SweepKernels} with the models in the lanes of 128-bit vectors, three of which hold ten folds and a fit. */
final class SimdSweepKernels implements SweepKernels {
    private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_128;

    private final SweepKernels single = new ScalarSweepKernels();

    @Override
    public void margins(State state, Entries rows, int first, int count, float[] out) {
        if (state.lanes() == 1) {
            single.margins(state, rows, first, count, out);
            return;
        }
        for (int lane = 0; lane < state.lanes(); lane += TILE) {
            marginsOfTile(state, lane, rows, first, count, out);
        }
    }

    private static void marginsOfTile(State state, int lane, Entries rows, int first, int count, float[] out) {
        float[] numbers = state.numbers();
        int[] columns = rows.columns();
        float[] values = rows.values();
        int stride = state.fields() * state.lanes();
        for (int i = 0; i < count; i++) {
            FloatVector sum = broadcast(SPECIES, 0f);
            for (int k = rows.starts()[first + i], end = rows.ends()[first + i]; k < end; k++) {
                sum = fromArray(SPECIES, numbers, columns[k] * stride + lane).fma(broadcast(SPECIES, values[k]), sum);
            }
            sum.intoArray(out, i * state.lanes() + lane);
        }
    }

    @Override
    public void move(State state, Entries rows, int first, int count, float[] corrections) {
        if (state.lanes() == 1) {
            single.move(state, rows, first, count, corrections);
            return;
        }
        for (int lane = 0; lane < state.lanes(); lane += TILE) {
            if (state.fields() == SMOOTH) {
                moveSmooth(state, lane, rows, first, count, corrections);
            } else {
                moveKinked(state, lane, rows, first, count, corrections);
            }
        }
    }

    private static void moveSmooth(State state, int lane, Entries rows, int first, int count, float[] corrections) {
        float[] numbers = state.numbers();
        int[] columns = rows.columns();
        float[] values = rows.values();
        int lanes = state.lanes();
        for (int i = 0; i < count; i++) {
            FloatVector correction = fromArray(SPECIES, corrections, i * lanes + lane);
            for (int k = rows.starts()[first + i], end = rows.ends()[first + i]; k < end; k++) {
                int at = columns[k] * SMOOTH * lanes + lane;
                FloatVector change = fromArray(SPECIES, numbers, at);
                FloatVector pull = fromArray(SPECIES, numbers, at + STEP * lanes)
                        .fma(
                                correction.mul(broadcast(SPECIES, values[k])),
                                fromArray(SPECIES, numbers, at + DRIFT * lanes));
                change.sub(fromArray(SPECIES, numbers, at + DECAY * lanes).fma(change, pull))
                        .intoArray(numbers, at);
            }
        }
    }

    private static void moveKinked(State state, int lane, Entries rows, int first, int count, float[] corrections) {
        float[] numbers = state.numbers();
        int[] columns = rows.columns();
        float[] values = rows.values();
        int lanes = state.lanes();
        for (int i = 0; i < count; i++) {
            FloatVector correction = fromArray(SPECIES, corrections, i * lanes + lane);
            for (int k = rows.starts()[first + i], end = rows.ends()[first + i]; k < end; k++) {
                int at = columns[k] * State.KINKED * lanes + lane;
                FloatVector change = fromArray(SPECIES, numbers, at);
                FloatVector pull = fromArray(SPECIES, numbers, at + STEP * lanes)
                        .fma(
                                correction.mul(broadcast(SPECIES, values[k])),
                                fromArray(SPECIES, numbers, at + DECAY * lanes).mul(change));
                FloatVector above = change.sub(pull.add(fromArray(SPECIES, numbers, at + DRIFT * lanes)));
                FloatVector below = change.sub(pull.add(fromArray(SPECIES, numbers, at + DRIFT_BELOW * lanes)));
                fromArray(SPECIES, numbers, at + KINK * lanes)
                        .min(below)
                        .max(above)
                        .max(fromArray(SPECIES, numbers, at + LOWER * lanes))
                        .min(fromArray(SPECIES, numbers, at + UPPER * lanes))
                        .intoArray(numbers, at);
            }
        }
    }
}
