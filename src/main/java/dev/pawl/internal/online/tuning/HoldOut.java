package dev.pawl.internal.online.tuning;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.online.window.Decay;
import dev.pawl.internal.problem.FeaturePenalties;
import dev.pawl.internal.problem.LinearModel;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/** The newest rows of a window, which judge models of the rows before them. */
final class HoldOut {
    /** The most rows that judge. With this many, twice the best ridge on a click log loses by three standard errors. */
    private static final int MOST_JUDGES = 50_000;

    /** A model learns from about this many stored numbers at most: 250,000 rows of 16 levels. */
    private static final long MOST_NUMBERS = 6_000_000;

    /** Neighbouring candidates differ by about ten times this share of their loss. */
    private static final double TOL = 1e-4;

    private static final int PASSES = 60;

    final Rows judges;
    private final Lesson lesson;
    private final long lastLearnt;
    private @Nullable Sample sample;

    /**
     * The rows that a model of some half-life learns from.
     *
     * @param used the window's columns that they have, where the others are left out
     * @param share of the rows that count, which is below 1 where they were thinned
     */
    private record Sample(Decay decay, Rows rows, int @Nullable [] used, double share) {}

    /** Holds out that many rows at most. */
    HoldOut(Lesson lesson, long rows) {
        this.lesson = lesson;
        lastLearnt = lesson.rows().last() - Math.min(rows, MOST_JUDGES);
        judges = lesson.rows().range(lastLearnt + 1, lesson.rows().last());
    }

    /** The weight of that many of the newest rows, in units of the last one's. */
    static double weight(long rows, Decay decay) {
        double rate = Math.log(2) / decay.halfLife();
        return decay.fades() ? -Math.expm1(-rate * (double) rows) / -Math.expm1(-rate) : (double) rows;
    }

    /**
     * A model of the earlier rows, which must not start from one that has seen the judges.
     *
     * @param settings for rows of some weight
     */
    LinearModel fit(DoubleFunction<Settings> settings, Decay decay, @Nullable LinearModel warm) {
        Sample rows = sample != null && sample.decay().equals(decay) ? sample : sample(decay);
        sample = rows;
        Settings loose = Lesson.loose(
                settings.apply(rows.share() * weight(lesson.reach(lastLearnt, decay), decay)), TOL, PASSES);
        int[] used = rows.used();
        return used == null
                ? lesson.fit(rows.rows(), loose, warm)
                : lesson.fit(rows.rows(), FeaturePenalties.on(loose, used), warm == null ? null : warm.on(used))
                        .spread(used, judges.width());
    }

    private Sample sample(Decay decay) {
        Rows rows = lesson.sample(lastLearnt, decay, MOST_NUMBERS);
        double share = Math.min(1, (double) rows.count() / (double) lesson.reach(lastLearnt, decay));
        int[] used = rows.usedColumns();
        return used.length < 0.75 * rows.width()
                ? new Sample(decay, rows.on(used), used, share)
                : new Sample(decay, rows, null, share);
    }

    /** Each judge's weighted loss under a model. */
    double[] losses(LinearModel model) {
        return lesson.losses(judges, model);
    }
}
