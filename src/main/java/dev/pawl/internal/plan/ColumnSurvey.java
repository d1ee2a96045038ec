package dev.pawl.internal.plan;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Moments;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.certificate.SufficientStatistics;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.shard.survey.MeasureColumns;
import dev.pawl.internal.shard.survey.ShiftColumns;
import dev.pawl.internal.shard.survey.SumStatistics;
import dev.pawl.internal.shard.survey.WeighClasses;
import java.util.function.Function;

/** The opening of every run: measures the columns, and shifts those that lie too far from zero to keep their digits. */
public final class ColumnSurvey {
    private final Run run;
    private final Settings settings;

    ColumnSurvey(Run run) {
        this.run = run;
        this.settings = run.settings();
    }

    Move start(int width, Function<Columns, Move> then) {
        SufficientStatistics given = run.statistics();
        if (given != null) {
            return then.apply(new Columns(Columns.checked(given.moments())));
        }
        if (Losses.of(settings).hasClasses()) {
            return run.gather(
                    new WeighClasses(),
                    weights -> measure(
                            width, columns -> then.apply(new Columns(columns.moments(), columns.offset(), weights))));
        }
        if (run.headStart().solved() || !Plan.beginsWithStatistics(settings, width)) {
            return measure(width, then);
        }
        return run.gather(new SumStatistics(settings.unitRows()), statistics -> {
            if (settings.intercept() && !statistics.isAccurate()) {
                return measure(width, then);
            }
            run.adopt(statistics);
            return start(width, then);
        });
    }

    private Move measure(int width, Function<Columns, Move> then) {
        Function<Moments, Move> measured = rough -> {
            double[] shift = Columns.checked(rough).betterShift();
            if (shift == null || !settings.intercept()) {
                return then.apply(new Columns(rough));
            }
            return run.gather(new MeasureColumns(false, shift), exact -> recentre(exact, then));
        };
        Moments known = run.headStart().moments();
        return known != null
                ? measured.apply(known)
                : run.gather(new MeasureColumns(settings.unitRows(), new double[width + 1]), measured);
    }

    private Move recentre(Moments moments, Function<Columns, Move> then) {
        double[] offset = new double[moments.width() + 1];
        for (int j = 0; j < moments.width(); j++) {
            offset[j] = moments.isConstant(j) ? 0 : moments.shift()[j];
        }
        if (Vectors.isZero(offset)) {
            return then.apply(new Columns(moments));
        }
        return run.gather(
                new ShiftColumns(settings.unitRows(), offset),
                rows -> then.apply(new Columns(moments.less(offset), offset)));
    }
}
