package dev.pawl.internal.online.tuning;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.online.intake.StreamDefinition;
import dev.pawl.internal.online.window.Carrier;
import dev.pawl.internal.online.window.Decay;
import dev.pawl.internal.online.window.Features;
import dev.pawl.internal.online.window.WindowProblem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Tunes a narrow window by following the leader. There is a candidate for each half-life and each strength of the
 * penalty. All score the new rows before they learn them, and the one whose recent loss is least names the settings of
 * the next version.
 */
final class Contest {
    private static final double[] HALF_LIVES = {12_800, 3200, 800, 200, 100, 50, 25};

    /** A window that outgrows the longest of those gets another, this many times as long. */
    private static final int LONGER = 4;

    /** In units of the loss's curvature. The first leads until there are scores. */
    private static final double[] STRENGTHS = {1e-2, 1e-3, 1e-4, 1e-6, 0.03, 0.1, 1, 10};

    /** What is left of a score after a batch, or after this many rows where batches are smaller. */
    private static final double MEMORY = 0.98;

    private static final double MEMORY_ROWS = 100;

    /** While the tuner has seen few rows, it takes a large batch in parts of this share of them. */
    private static final double PART = 0.25;

    private static final int FEWEST_ROWS = 16;

    /** No lead is larger than the loss of a quarter of the window, or of this many rows. */
    private static final int MOST_LEAD_ROWS = 1250;

    private final StreamDefinition.Tune tune;
    private final List<Horizon> horizons = new ArrayList<>();
    private final double[] strengths;

    /** By how much each candidate trails the leader. */
    private double[] scores;

    private final RecentLosses recent = new RecentLosses();
    private final int leadRows;

    /** The next half-life to join; ∞ where the definition gives one. */
    private double nextHalfLife;

    private @Nullable Features features;

    /** The last row that has been scored. */
    private long scored;

    /** How many rows that makes, since the first may have left the window before there was a tuner. */
    private long seen;

    /** A contest that goes on from those scores, if there are any, as of that row. */
    Contest(StreamDefinition goal, StreamDefinition.Tune tune, double[] earlier, long row) {
        this.tune = tune;
        this.strengths = tune.choosesPenalty() ? STRENGTHS : new double[] {0};
        long window = goal.window().rows().orElse(Long.MAX_VALUE);
        this.leadRows = (int) Math.max(FEWEST_ROWS, Math.min(MOST_LEAD_ROWS, window / 4));
        boolean given = Decay.of(goal.window()).fades();
        DoubleStream.concat(
                        DoubleStream.of(goal.window().halfLife().orElse(Decay.NONE.halfLife())),
                        Arrays.stream(HALF_LIVES).filter(rows -> !given && rows < window))
                .forEach(rows -> horizons.add(new Horizon(new Decay(rows), strengths.length)));
        this.nextHalfLife = given ? Double.POSITIVE_INFINITY : LONGER * HALF_LIVES[0];
        this.scores = new double[horizons.size() * strengths.length];
        while (scores.length < earlier.length && !given) {
            lengthen();
        }
        if (earlier.length == scores.length) {
            scores = earlier.clone();
            scored = row;
            seen = scored;
        }
    }

    /** So far the new half-life has been much like none, so it starts with those scores. */
    private void lengthen() {
        horizons.add(new Horizon(new Decay(nextHalfLife), strengths.length));
        nextHalfLife *= LONGER;
        scores = Arrays.copyOf(scores, scores.length + strengths.length);
        System.arraycopy(scores, 0, scores, scores.length - strengths.length, strengths.length);
    }

    private int leader() {
        int leader = 0;
        for (int k = 1; k < scores.length; k++) {
            leader = scores[k] < scores[leader] ? k : leader;
        }
        return leader;
    }

    /** Has the candidates score and learn the rows of the window that are new. */
    Choice choose(WindowProblem problem, Lesson lesson) {
        NumberedRows rows = lesson.rows();
        long lastRow = rows.last();
        while (nextHalfLife < (double) (lastRow - rows.first())) {
            lengthen();
        }
        if (features != null) {
            Carrier carrier = new Carrier(features, problem.features());
            horizons.forEach(horizon -> horizon.carry(carrier));
        }
        features = problem.features();
        PenaltyScale scale = new PenaltyScale(rows.recent(), problem.resolved(), tune);
        List<Settings> candidates = Arrays.stream(strengths).mapToObj(scale::at).toList();
        // The candidates count back from the last row, whatever gaps the window has.
        scored = lastRow - problem.window().rowsAfter(scored);
        while (scored < lastRow) {
            lesson.checkpoint().run();
            horizons.forEach(horizon -> horizon.learn(lesson, candidates, scored));
            long end = Math.min(lastRow, scored + Math.max(FEWEST_ROWS, (long) (PART * (double) seen)));
            end = lastRow - end < (end - scored) / 2 ? lastRow : end;
            score(rows.range(scored + 1, end), lesson);
            seen += end - scored;
            scored = end;
        }
        Settings chosen = candidates.get(leader() % strengths.length);
        return Choice.of(chosen, horizons.get(leader() / strengths.length).decay(), scores.clone(), null);
    }

    /** Scores count only where every candidate has a model, so that all are of the same rows. */
    private void score(Rows fresh, Lesson lesson) {
        if (!horizons.stream().allMatch(Horizon::hasModels)) {
            return;
        }
        // What suited the first few rows says little, so a young tuner forgets faster.
        double count = (double) fresh.count();
        double kept = Math.min(
                Math.pow(MEMORY, Math.min(1, count / MEMORY_ROWS)),
                Math.pow((double) seen / ((double) seen + count), 2));
        recent.add(losses(fresh, leader(), lesson));
        for (int k = 0; k < scores.length; k++) {
            scores[k] = Math.min(Double.MAX_VALUE, kept * scores[k] + recent.boundedSum(losses(fresh, k, lesson)));
        }
        // Rows that were hard for a while, as beside an outlier, must not outweigh the present for good.
        double least = scores[leader()];
        double most = recent.ofRows(leadRows);
        Arrays.setAll(scores, k -> Math.min(scores[k] - least, most > 0 ? most : Double.MAX_VALUE));
    }

    private double[] losses(Rows rows, int candidate, Lesson lesson) {
        return lesson.losses(rows, horizons.get(candidate / strengths.length).model(candidate % strengths.length));
    }
}
