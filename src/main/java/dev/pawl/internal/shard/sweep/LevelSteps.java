package dev.pawl.internal.shard.sweep;

import static dev.pawl.internal.kernel.SweepKernels.State.CHANGE;
import static dev.pawl.internal.kernel.SweepKernels.State.DECAY;
import static dev.pawl.internal.kernel.SweepKernels.State.DRIFT;
import static dev.pawl.internal.kernel.SweepKernels.State.DRIFT_BELOW;
import static dev.pawl.internal.kernel.SweepKernels.State.KINK;
import static dev.pawl.internal.kernel.SweepKernels.State.LOWER;
import static dev.pawl.internal.kernel.SweepKernels.State.STEP;
import static dev.pawl.internal.kernel.SweepKernels.State.UPPER;

import dev.pawl.internal.kernel.SweepKernels;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The state of every column in a sweep, and the step that suits it.
 *
 * <p>A visit takes a column the share η·(1 + ridge) of its way, where the ridge is in units of its rows' curvature, so
 * a sweep lasts τ = η·visits·(1 + ridge) of the column's time constants. The steps of a row's columns add up to 1/L,
 * and a column whose τ would be small gets a larger share of that.
 *
 * <p>The noise that a column is left with grows with its step, and once τ is large a longer step buys nothing else. So
 * it steps by η/(1 + η·visits/T), and spends no more than T time constants. T begins without a limit, since only equal
 * steps settle the trades that move no margin, as between a shop and its town. It then falls, which quiets the frequent
 * levels one after another. The constants below were flat to a tenth of the passes over nine logs and losses.
 */
final class LevelSteps {
    /** T at the end of a sweep, and the share of a sweep after which it begins to fall. */
    private static final double LAST_CONSTANTS = 4;

    private static final double HELD = 0.4;

    /** The τ that a rare column asks for, and the most of a row's usual step that it gets. */
    private static final double WANTED_CONSTANTS = 4;

    private static final double MOST_SHARE = 0.5;

    /** The shares last until the ridge or the length of a sweep has changed by this factor. */
    private static final double SAME = 1.9;

    /** A column with less than this share of the last T keeps its step. */
    private static final double NEGLIGIBLE = 0.25;

    final SweepKernels.State state;
    private final Deck deck;
    private final int columns;
    private final int margins;
    private final int batchRows;
    private final long[] touched;
    private final float[] shares;
    /** The first column that has a ridge, by which that of all is watched. */
    private int probe;

    private double sharedAt;
    private ProxTerms[] models = new ProxTerms[0];
    private int classes;
    private int[] frequent = new int[0];
    /** Keeps the compiler from dropping the loads that fetch the state early. */
    @SuppressWarnings("UnusedVariable")
    private int fetched;

    private double step;
    private double length;
    private double mostConstants;
    private double constants;

    LevelSteps(Deck deck, int columns, int margins, boolean kinked, int batchRows) {
        int fields = kinked ? SweepKernels.State.KINKED : SweepKernels.State.SMOOTH;
        int lanes = SweepKernels.lanes(margins);
        this.state = new SweepKernels.State(new float[Math.multiplyExact(columns, fields * lanes)], fields, lanes);
        this.deck = deck;
        this.shares = new float[columns];
        this.columns = columns;
        this.margins = margins;
        this.batchRows = batchRows;
        this.touched = new long[(columns + Long.SIZE - 1) / Long.SIZE];
    }

    /**
     * Shares a row's step out among the columns, unless the last shares still suit, and has the deck measure the rows
     * by them.
     */
    void share(SweepPlan plan) {
        models = plan.models();
        classes = margins / models.length;
        length = plan.length();
        float[] ridge = models[0].ridge();
        while (probe < columns - 1 && !(ridge[probe * classes] > 0)) {
            probe++;
        }
        double strength = length * Math.max(Float.MIN_NORMAL, ridge[probe * classes]);
        if (strength < SAME * sharedAt && sharedAt < SAME * strength) {
            return;
        }
        sharedAt = strength;
        double perRow = Math.max(1, deck.entries() / (double) deck.rows());
        for (int j = 0; j < columns; j++) {
            shares[j] = share(deck.weight(j), ridge[j * classes], perRow);
        }
        deck.measure(shares);
    }

    private float share(double visits, double ridge, double perRow) {
        if (visits == 0) {
            return 0;
        }
        double wanted = WANTED_CONSTANTS * perRow / (length * visits * (1 + Math.abs(ridge)));
        // The rows of a batch step from one point, so a column that several of them share steps less.
        double crowding = (batchRows - 1) * visits / deck.rows();
        return (float) (Math.max(1, Math.min(wanted, MOST_SHARE * perRow)) / (1 + crowding));
    }

    /** Sets every column that the shard has for a new sweep. */
    void begin(SweepPlan plan) {
        step = deck.smoothness() > 0 ? plan.step() / deck.smoothness() : 0;

        mostConstants = Math.max(LAST_CONSTANTS, step * length * (double) deck.steps() / batchRows);
        constants = constants(0);
        IntStream.Builder often = IntStream.builder();
        for (int j = 0; j < columns; j++) {
            if (deck.weight(j) > 0) {
                load(j);
            }
            if (step * shares[j] * length * deck.weight(j) > NEGLIGIBLE * LAST_CONSTANTS) {
                often.add(j);
            }
        }
        frequent = often.build().toArray();
    }

    /** T, when that share of the sweep is done. */
    private double constants(double progress) {
        double fall = Math.max(0, progress - HELD) / (1 - HELD);
        return mostConstants * Math.pow(LAST_CONSTANTS / mostConstants, fall);
    }

    private double rate(int column) {
        double usual = step * shares[column];
        return usual / (1 + usual * length * deck.visits(column) / constants);
    }

    private void load(int j) {
        float[] numbers = state.numbers();
        double rate = rate(j);
        double perVisit = deck.weight(j) / deck.visits(j);
        for (int lane = 0; lane < margins; lane++) {
            ProxTerms terms = models[classes == 1 ? lane : lane / classes];
            int at = classes == 1 ? j : j * classes + lane % classes;
            double implicit = implicit(rate, perVisit * terms.ridge()[at]);
            numbers[state.at(j, CHANGE) + lane] = terms.start().length == 0 ? 0 : terms.start()[at];
            numbers[state.at(j, STEP) + lane] = (float) implicit;
            numbers[state.at(j, DECAY) + lane] = (float) (implicit * perVisit * terms.ridge()[at]);
            numbers[state.at(j, DRIFT) + lane] = (float) (implicit * perVisit * terms.slope()[at]);
            if (state.fields() == SweepKernels.State.KINKED) {
                int first = ProxTerms.FIELDS * at;
                numbers[state.at(j, DRIFT_BELOW) + lane] =
                        (float) (implicit * perVisit * terms.kinks()[first + ProxTerms.BELOW]);
                numbers[state.at(j, KINK) + lane] = terms.kinks()[first + ProxTerms.KINK];
                numbers[state.at(j, LOWER) + lane] = terms.kinks()[first + ProxTerms.LOWER];
                numbers[state.at(j, UPPER) + lane] = terms.kinks()[first + ProxTerms.UPPER];
            }
        }
    }

    /** The step with the proximal map of that ridge in it. */
    private static double implicit(double rate, double ridge) {
        return ridge < 0 ? 0 : rate / (1 + rate * ridge);
    }

    /** Shortens the steps of the frequent columns for the part of the sweep around that point. */
    void anneal(double progress) {
        if (constants(progress) == constants) {
            return;
        }
        constants = constants(progress);
        for (int j : frequent) {
            rescale(j);
        }
    }

    private void rescale(int j) {
        float[] numbers = state.numbers();
        double rate = rate(j);
        double perVisit = deck.weight(j) / deck.visits(j);
        int last = state.fields() == SweepKernels.State.KINKED ? DRIFT_BELOW : DRIFT;
        for (int lane = 0; lane < margins; lane++) {
            float ridge = classes == 1
                    ? models[lane].ridge()[j]
                    : models[lane / classes].ridge()[j * classes + lane % classes];
            float before = numbers[state.at(j, STEP) + lane];
            float ratio = before > 0 ? (float) implicit(rate, perVisit * ridge) / before : 0;
            for (int field = STEP; field <= last; field++) {
                numbers[state.at(j, field) + lane] *= ratio;
            }
        }
    }

    /** For SAGA: adds what a row's entry in the table has changed by to the mean gradient of its columns. */
    void followTable(SweepKernels.Entries rows, int row, int lane, float change) {
        float[] numbers = state.numbers();
        for (int k = rows.starts()[row]; k < rows.ends()[row]; k++) {
            int j = rows.columns()[k];
            float drift = numbers[state.at(j, STEP) + lane] * rows.values()[k] * change / deck.visits(j);
            numbers[state.at(j, DRIFT) + lane] += drift;
            if (state.fields() == SweepKernels.State.KINKED) {
                numbers[state.at(j, DRIFT_BELOW) + lane] += drift;
            }
        }
    }

    /**
     * Fetches the state of those columns in a tight loop, whose cache misses overlap, and perhaps notes them as
     * touched.
     */
    void touch(int[] entries, int count, boolean noted) {
        float[] numbers = state.numbers();
        int stride = state.at(1, 0);
        int bits = 0;
        for (int k = 0; k < count; k++) {
            bits |= Float.floatToRawIntBits(numbers[entries[k] * stride]);
        }
        fetched = bits;
        for (int k = 0; noted && k < count; k++) {
            touched[entries[k] >>> 6] |= 1L << entries[k];
        }
    }

    /** Notes that a block touches every column of the shard, as a whole sweep does. */
    void touchAll() {
        Arrays.fill(touched, -1);
        touched[touched.length - 1] >>>= -columns;
    }

    /** Takes over what other workers have reached. */
    void adopt(Changes others) {
        for (int k = 0; k < others.columns().length; k++) {
            for (int lane = 0; lane < margins; lane++) {
                state.numbers()[state.at(others.columns()[k], CHANGE) + lane] = others.values()[k * margins + lane];
            }
        }
    }

    /** The columns that were touched since the last call. */
    Changes takeChanges(long rowsRead) {
        int[] changed = new int[Arrays.stream(touched).mapToInt(Long::bitCount).sum()];
        int size = 0;
        for (int word = 0; word < touched.length; word++) {
            for (long bits = touched[word]; bits != 0; bits &= bits - 1) {
                changed[size] = word * Long.SIZE + Long.numberOfTrailingZeros(bits);
                size += (float) deck.weight(changed[size]) > 0 ? 1 : 0;
            }
        }
        Arrays.fill(touched, 0);
        Changes changes = new Changes(
                size == changed.length ? changed : Arrays.copyOf(changed, size),
                new float[size * margins],
                new float[size],
                rowsRead);
        for (int k = 0; k < size; k++) {
            changes.weights()[k] = (float) deck.weight(changed[k]);
            for (int lane = 0; lane < margins; lane++) {
                changes.values()[k * margins + lane] = state.numbers()[state.at(changed[k], CHANGE) + lane];
            }
        }
        return changes;
    }
}
