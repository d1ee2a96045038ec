package dev.pawl.internal.online.tuning;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.newton.StatisticsSolver;
import dev.pawl.internal.online.window.Carrier;
import dev.pawl.internal.online.window.Decay;
import dev.pawl.internal.plan.Plan;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.certificate.SufficientStatistics;
import dev.pawl.internal.wording.InputFault;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A contest's candidates of one half-life. Each gets a few passes from where it was. */
final class Horizon {
    /** A candidate learns from about this many stored numbers at most. */
    private static final long MOST_NUMBERS = 2_000_000;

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
    void learn(Lesson lesson, List<Settings> candidates, long last) {
        NumberedRows all = lesson.rows();
        long held = last - all.first() + 1;
        double due =
                Math.max(STALE * Math.min((double) held, decay.halfLife()), (double) all.width() / COLUMNS_PER_ROW);
        if (held < 1 || (hasModels() && (double) (last - learnt) < due)) {
            return;
        }
        learnt = last;
        Settings first = candidates.get(0);
        Rows rows = lesson.sample(last, decay, MOST_NUMBERS);
        try {
            SufficientStatistics statistics = Plan.beginsWithStatistics(first, rows.width())
                    ? SufficientStatistics.of(rows.slices(), rows.width())
                    : null;
            StatisticsSolver quick =
                    statistics != null && statistics.isAccurate() ? new StatisticsSolver(statistics) : null;
            for (int k = 0; k < models.length; k++) {
                Settings loose = Lesson.loose(candidates.get(k), TOL, models[k] == null ? COLD_PASSES : WARM_PASSES);
                Solution found = quick == null ? null : quick.solve(loose, models[k]);
                models[k] = found == null ? lesson.fit(rows, loose, models[k]) : found.linear();
            }
        } catch (InputFault e) {
            LoggerFactory.getLogger(Horizon.class).debug("these rows cannot be fitted, so the models stay", e);
        }
    }
}
