package dev.pawl.internal.online.tuning;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.BlockBuilder;
import dev.pawl.internal.data.RowCopier;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.InlineRunner;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.method.Tuning;
import dev.pawl.internal.newton.StatisticsSolver;
import dev.pawl.internal.online.window.Carrier;
import dev.pawl.internal.online.window.Decay;
import dev.pawl.internal.plan.FitRuns;
import dev.pawl.internal.plan.Plan;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.certificate.SufficientStatistics;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.wording.InputFault;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The tuner's candidates of one half-life. They need no certificate, so each gets a few passes from where it was. */
final class Horizon {
    /** Rows older than this many half-lives hold under 1% of the weight. */
    private static final int REACH = 7;

    /** The models are fitted again once this share of what they remember is new. */
    private static final double STALE = 0.02;

    /** A fit goes over the columns too, so wide rows must gather: one for this many columns. */
    private static final int COLUMNS_PER_ROW = 50;

    private static final double TOL = 1e-3;
    private static final int WARM_PASSES = 8;
    private static final int COLD_PASSES = 40;

    private final Decay decay;
    private final @Nullable LinearModel[] models;
    private long learnt;

    /** What the candidates learn from: the window's rows, and the settings of each strength.
     *
     * @param checkpoint throws once the stream has ended
     */
    record Lesson(NumberedRows rows, List<Settings> candidates, int classes, Tuning tuning, Runnable checkpoint) {}

    Horizon(Decay decay, int strengths) {
        this.decay = decay;
        this.models = new LinearModel[strengths];
    }

    Decay decay() {
        return decay;
    }

    boolean hasModels() {
        return Arrays.stream(models).allMatch(Objects::nonNull);
    }

    LinearModel model(int strength) {
        return Objects.requireNonNull(models[strength]);
    }

    void carry(Carrier carrier) {
        for (int k = 0; k < models.length; k++) {
            LinearModel old = models[k];
            models[k] = old == null ? null : carrier.carry(old);
        }
    }

    /** Brings the models up to that row, unless they are nearly there. */
    void learn(Lesson lesson, long last) {
        NumberedRows all = lesson.rows();
        long held = last - all.first() + 1;
        double due =
                Math.max(STALE * Math.min((double) held, decay.halfLife()), (double) all.width() / COLUMNS_PER_ROW);
        if (held < 1 || (hasModels() && (double) (last - learnt) < due)) {
            return;
        }
        learnt = last;
        Settings first = lesson.candidates().get(0);
        Rows rows = withEveryTarget(
                all.sample(last + 1 - (long) Math.min((double) held, Math.ceil(REACH * decay.halfLife())), last, decay),
                Losses.of(first),
                lesson);
        try {
            SufficientStatistics statistics = Plan.beginsWithStatistics(first, rows.width())
                    ? SufficientStatistics.of(rows.slices(), rows.width())
                    : null;
            StatisticsSolver quick =
                    statistics != null && statistics.isAccurate() ? new StatisticsSolver(statistics) : null;
            for (int k = 0; k < models.length; k++) {
                models[k] = fit(rows, quick, lesson.candidates().get(k), models[k], lesson);
            }
        } catch (InputFault e) {
            LoggerFactory.getLogger(Horizon.class).debug("these rows cannot be fitted, so the models stay", e);
        }
    }

    private static LinearModel fit(
            Rows rows,
            @Nullable StatisticsSolver quick,
            Settings candidate,
            @Nullable LinearModel warm,
            Lesson lesson) {
        Settings loose = candidate.toBuilder()
                .tol(TOL)
                .unitRows(false)
                .standardErrors(false)
                .maxPasses(warm == null ? COLD_PASSES : WARM_PASSES)
                .build();
        Solution found = quick == null ? null : quick.solve(loose, warm);
        if (found == null) {
            found = new InlineRunner(List.of(new Shard(rows.slices(), rows.width())))
                    .run(
                            FitRuns.of(loose, lesson.tuning(), rows.width(), 1, new HeadStart(warm, null), epoch -> {}),
                            pass -> lesson.checkpoint().run());
        }
        return found.linear();
    }

    /**
     * A short memory may hold one label only, or no count above 0, and then the intercept has no optimum. So the newest
     * row comes once more with each target, at next to no weight.
     */
    private static Rows withEveryTarget(Rows rows, LossFunction loss, Lesson lesson) {
        if (loss.isOfResidual()) {
            return rows;
        }
        double[] targets = loss.hasClasses()
                ? IntStream.range(0, lesson.classes()).asDoubleStream().toArray()
                : loss.hasLabels()
                        ? new double[] {-1, 1}
                        : new double[] {lesson.rows().meanTarget()};
        Block newest = rows.blocks().get(rows.blocks().size() - 1);
        RowCopier copier = RowCopier.of(newest);
        BlockBuilder copies = new BlockBuilder();
        Arrays.stream(targets).forEach(target -> copier.copy(newest, newest.rows() - 1, copies));
        List<Block> blocks = new ArrayList<>(rows.blocks());
        blocks.add(
                copies.build().with(targets, Vectors.filled(targets.length, 0.01 * newest.weight(newest.rows() - 1))));
        return new Rows(blocks, rows.width());
    }
}
