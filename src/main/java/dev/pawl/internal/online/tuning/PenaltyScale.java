package dev.pawl.internal.online.tuning;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.MomentSums;
import dev.pawl.internal.data.Moments;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.online.intake.StreamDefinition;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.Standardising;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Losses;
import java.math.BigDecimal;
import java.util.stream.IntStream;

/**
 * Turns a strength, which has no unit, into a penalty in the units of some rows. l2 is to be compared with the
 * curvature of the loss and l1 with its slope, so of a mix, whichever bites first sets the size.
 */
final class PenaltyScale {
    /** An l1 of the whole slope would leave no coefficient even where a column explains all. */
    private static final double SLOPE_SHARE = 0.1;

    private final Settings settings;
    private final StreamDefinition.Tune tune;
    private final double size;

    PenaltyScale(Rows rows, Settings settings, StreamDefinition.Tune tune) {
        this.settings = settings;
        this.tune = tune;
        LossFunction loss = Losses.of(settings);
        Moments rough = MomentSums.of(rows.slices(), new double[rows.width() + 1]);
        double[] shift = rough.weight() > 0 ? rough.betterShift() : null;
        Columns columns = new Columns(shift == null ? rough : MomentSums.of(rows.slices(), shift));
        Standardising rule = Standardising.of(settings);
        double[] spreads = columns.spreads(settings.intercept());
        double unit = Math.exp(IntStream.range(0, spreads.length)
                .filter(j -> spreads[j] > 0)
                .mapToDouble(j -> Math.log(spreads[j] / rule.unit(j, spreads[j])))
                .average()
                .orElse(0));
        double mean = columns.moments().mean(rows.width());
        double curvature = loss.usualCurvature(mean);
        double slope = loss.hasLabels()
                ? 0.5
                : Math.abs(loss.derivative(
                        loss.bestConstant(mean),
                        mean + Math.sqrt(columns.moments().variance(rows.width()))));
        double ofL2 = tune.keepsL2() ? Double.POSITIVE_INFINITY : curvature * unit * unit / (1 - tune.l1Ratio());
        double ofL1 =
                tune.keepsL1() || slope == 0 ? Double.POSITIVE_INFINITY : SLOPE_SHARE * slope * unit / tune.l1Ratio();
        double least = Math.min(ofL1, ofL2);
        size = least > 0 && Double.isFinite(least) ? least : 1;
    }

    /** The settings with the penalty of that strength, to two digits, so that it does not change with every row. */
    Settings at(double strength) {
        double penalty = new BigDecimal(strength * size)
                .round(new java.math.MathContext(2))
                .doubleValue();
        return settings.toBuilder()
                .l1(tune.keepsL1() ? settings.l1() : tune.l1Ratio() * penalty)
                .l2(tune.keepsL2() ? settings.l2() : (1 - tune.l1Ratio()) * penalty)
                .build();
    }
}
