package dev.pawl.internal.online.tuning;

import dev.pawl.api.Settings;
import dev.pawl.api.Tuned;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.method.Tuning;
import dev.pawl.internal.online.intake.StreamDefinition;
import dev.pawl.internal.online.window.Carrier;
import dev.pawl.internal.online.window.Decay;
import dev.pawl.internal.online.window.Features;
import dev.pawl.internal.online.window.WindowProblem;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.RowLosses;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Follows the leader. There is a candidate for each half-life and each strength of the penalty. All score the new rows
 * before they learn them, and the one whose recent loss is least names the settings of the next version.
 */
public final class Tuner {
    private static final double[] HALF_LIVES = {12_800, 3200, 800, 200, 100, 50, 25};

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
    private final List<Horizon> horizons;
    private final double[] strengths;

    /** By how much each candidate trails the leader. */
    private final double[] scores;

    private final RecentLosses recent = new RecentLosses();
    private final int leadRows;

    /** The half-life where it goes by time. The candidates then get rows that it has weighted. */
    private final Decay byTime;

    private @Nullable Features features;

    /** The last row that has been scored. */
    private long scored;

    /** How many rows that makes, since the first may have left the window before there was a tuner. */
    private long seen;

    /** A tuner that goes on from a choice under the same definition, which was made at that row. */
    public Tuner(StreamDefinition goal, StreamDefinition.Tune tune, @Nullable Choice choice, long row) {
        this.tune = tune;
        this.strengths = tune.choosesPenalty() ? STRENGTHS : new double[] {0};
        long window = goal.window().rows().orElse(Long.MAX_VALUE);
        this.leadRows = (int) Math.max(FEWEST_ROWS, Math.min(MOST_LEAD_ROWS, window / 4));
        Decay given = Decay.of(goal.window());
        this.byTime = given.byTime() ? given : Decay.NONE;
        DoubleStream halfLives = given.fades()
                ? DoubleStream.of(goal.window().halfLife().orElse(Decay.NONE.halfLife()))
                : DoubleStream.concat(
                        DoubleStream.of(Decay.NONE.halfLife()),
                        Arrays.stream(HALF_LIVES).filter(rows -> rows < window));
        this.horizons = halfLives
                .mapToObj(rows -> new Horizon(new Decay(rows), strengths.length))
                .toList();
        this.scores = new double[horizons.size() * strengths.length];
        if (choice != null && choice.scores().length == scores.length) {
            System.arraycopy(choice.scores(), 0, scores, 0, scores.length);
            scored = row;
            seen = scored;
        }
    }

    /** The leader's. */
    public Decay decay() {
        return byTime.fades()
                ? byTime
                : horizons.get(leader() / strengths.length).decay();
    }

    private int leader() {
        int leader = 0;
        for (int k = 1; k < scores.length; k++) {
            leader = scores[k] < scores[leader] ? k : leader;
        }
        return leader;
    }

    /** Has the candidates score and learn the rows of the window that are new, unless the checkpoint throws. */
    public Choice choose(WindowProblem problem, Tuning tuning, Runnable checkpoint) {
        long lastRow = problem.window().lastRow();
        NumberedRows rows = new NumberedRows(
                problem.rows(byTime), lastRow, problem.resolved().unitRows());
        if (features != null) {
            Carrier carrier = new Carrier(features, problem.features());
            horizons.forEach(horizon -> horizon.carry(carrier));
        }
        features = problem.features();
        PenaltyScale scale = new PenaltyScale(rows.recent(), problem.resolved(), tune);
        List<Settings> candidates = Arrays.stream(strengths).mapToObj(scale::at).toList();
        Horizon.Lesson lesson =
                new Horizon.Lesson(rows, candidates, problem.origin().classes(), tuning, checkpoint);
        // The candidates count back from the last row, whatever gaps the window has.
        scored = lastRow - problem.window().rowsAfter(scored);
        while (scored < lastRow) {
            checkpoint.run();
            horizons.forEach(horizon -> horizon.learn(lesson, scored));
            long end = Math.min(lastRow, scored + Math.max(FEWEST_ROWS, (long) (PART * (double) seen)));
            end = lastRow - end < (end - scored) / 2 ? lastRow : end;
            score(rows.range(scored + 1, end), Losses.of(problem.resolved()));
            seen += end - scored;
            scored = end;
        }
        Settings chosen = candidates.get(leader() % strengths.length);
        OptionalDouble halfLife =
                decay().fades() && !byTime.fades() ? OptionalDouble.of(decay().halfLife()) : OptionalDouble.empty();
        return new Choice(new Tuned(chosen.l1(), chosen.l2(), halfLife), scores.clone());
    }

    /** Scores count only where every candidate has a model, so that all are of the same rows. */
    private void score(Rows fresh, LossFunction loss) {
        if (!horizons.stream().allMatch(Horizon::hasModels)) {
            return;
        }
        // What suited the first few rows says little, so a young tuner forgets faster.
        double count = (double) fresh.count();
        double kept = Math.min(
                Math.pow(MEMORY, Math.min(1, count / MEMORY_ROWS)),
                Math.pow((double) seen / ((double) seen + count), 2));
        recent.add(losses(fresh, leader(), loss));
        for (int k = 0; k < scores.length; k++) {
            scores[k] = Math.min(Double.MAX_VALUE, kept * scores[k] + recent.boundedSum(losses(fresh, k, loss)));
        }
        // Rows that were hard for a while, as beside an outlier, must not outweigh the present for good.
        double least = scores[leader()];
        double most = recent.ofRows(leadRows);
        Arrays.setAll(scores, k -> Math.min(scores[k] - least, most > 0 ? most : Double.MAX_VALUE));
    }

    /** Each row's weighted loss under a candidate. */
    private double[] losses(Rows rows, int candidate, LossFunction loss) {
        LinearModel model = horizons.get(candidate / strengths.length).model(candidate % strengths.length);
        RowLosses found = RowLosses.at(new Anchor(1, loss, model.padded(rows.width()), 0));
        double[] losses = new double[Math.toIntExact(rows.count())];
        int at = 0;
        for (Slice slice : rows.slices()) {
            found.evaluate(slice);
            for (int i = 0; i < slice.count(); i++) {
                losses[at++] = slice.block().weight(slice.from() + i) * found.value(i);
            }
        }
        return losses;
    }
}
