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
import java.math.MathContext;
import java.util.Arrays;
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

    /** The ridge and the Lasso that would suit one row, were the margin to vary about as much as the noise. */
    private final double usualL2;

    private final double usualL1;

    PenaltyScale(Rows rows, Settings settings, StreamDefinition.Tune tune) {
        this.settings = settings;
        this.tune = tune;
        LossFunction loss = Losses.of(settings);
        Moments rough = MomentSums.of(rows.slices(), new double[rows.width() + 1]);
        double[] shift = rough.weight() > 0 ? rough.betterShift() : null;
        Columns columns = new Columns(shift == null ? rough : MomentSums.of(rows.slices(), shift));
        Standardising rule = Standardising.of(settings);
        double[] spreads = columns.spreads(settings.intercept());
        double[] sizes = IntStream.range(0, spreads.length)
                .filter(j -> spreads[j] > 0)
                .mapToDouble(j -> spreads[j] / rule.unit(j, spreads[j]))
                .toArray();
        double unit = Math.exp(Arrays.stream(sizes).map(Math::log).average().orElse(0));
        double mean = columns.moments().mean(rows.width());
        double curvature = loss.usualCurvature(mean);
        double slope = loss.hasLabels()
                ? 0.5
                : Math.abs(loss.derivative(
                        loss.bestConstant(mean),
                        mean + Math.sqrt(columns.moments().variance(rows.width()))));
        size = ofMix(SLOPE_SHARE * slope * unit, curvature * unit * unit);
        usualL2 = Arrays.stream(sizes).map(each -> each * each).sum();
        usualL1 = slope * unit;
    }

    private double ofMix(double l1, double l2) {
        double ofL2 = tune.keepsL2() ? Double.POSITIVE_INFINITY : l2 / (1 - tune.l1Ratio());
        double ofL1 = tune.keepsL1() || l1 == 0 ? Double.POSITIVE_INFINITY : l1 / tune.l1Ratio();
        double least = Math.min(ofL1, ofL2);
        return least > 0 && Double.isFinite(least) ? least : 1;
    }

    /** A guess at the penalty for rows of that weight. */
    double usual(double weight) {
        return ofMix(usualL1 / Math.sqrt(weight), usualL2 / weight);
    }

    /** The settings with the penalty of that strength. */
    Settings at(double strength) {
        return penalised(settings, tune, strength * size);
    }

    /** To two digits, so that it does not change with every row. */
    static double rounded(double number) {
        return new BigDecimal(number).round(new MathContext(2)).doubleValue();
    }

    /** Settings with that sum of l1 and l2, as far as they leave those open. */
    static Settings penalised(Settings settings, StreamDefinition.Tune tune, double sum) {
        double penalty = rounded(sum);
        return settings.toBuilder()
                .l1(tune.keepsL1() ? settings.l1() : tune.l1Ratio() * penalty)
                .l2(tune.keepsL2() ? settings.l2() : (1 - tune.l1Ratio()) * penalty)
                .build();
    }
}
