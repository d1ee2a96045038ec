package dev.pawl.internal.report;

import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Precision;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.terms.Terms;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** The table of a model's coefficients. */
public final class Coefficients {
    /** The most that a table with standard errors shows. */
    private static final int MOST_TESTED = 200;

    private Coefficients() {}

    /**
     * Those that move the prediction most, which is by their size times their column's deviation. With standard errors,
     * all in their order. A model of terms shows those instead.
     */
    public static Table of(FittedModel model, double[] spreads, int most) {
        if (Terms.of(model.schema()) != null && model.precision() == null) {
            return TermCharts.ranking(model, 2 * most);
        }
        double[] x = model.linear().coefficients();
        double[] effects = model.effects(spreads);
        IntFunction<String> names = model.coefficientNames();
        String ratio = model.function().ratioName();
        Precision precision = model.precision();
        List<List<String>> rows = new ArrayList<>();
        if (precision == null) {
            for (int j : Vectors.largest(effects, most)) {
                rows.add(row(names.apply(j), x[j], ratio, List.of(Table.figure(effects[j], 3))));
            }
            return new Table(
                    "Largest coefficients (" + model.nonzeros() + " of " + effects.length + " are not 0)",
                    head(ratio, List.of("per deviation")),
                    rows);
        }
        if (model.provenance().settings().intercept()) {
            rows.add(row(
                    "(intercept)",
                    model.intercept(),
                    ratio,
                    test(model.intercept(), precision.intercept(), precision.freedom())));
        }
        for (int j = 0; j < Math.min(effects.length, MOST_TESTED); j++) {
            rows.add(row(names.apply(j), x[j], ratio, test(x[j], precision.features()[j], precision.freedom())));
        }
        return new Table(
                (effects.length > MOST_TESTED
                                ? "The first " + MOST_TESTED + " coefficients; the model file has all"
                                : "Coefficients")
                        + (Arrays.stream(model.standardErrors()).anyMatch(Double::isNaN)
                                ? " (a dash marks one that those above it make redundant, such as the base level of a column)"
                                : ""),
                head(ratio, List.of("standard error", precision.freedom() > 0 ? "t" : "z", "p")),
                rows);
    }

    private static List<String> head(String ratio, List<String> more) {
        return Stream.concat(Stream.of("feature", "coefficient", ratio).filter(name -> !name.isEmpty()), more.stream())
                .toList();
    }

    private static List<String> row(String name, double coefficient, String ratio, List<String> more) {
        List<String> cells = new ArrayList<>(List.of(name, Table.figure(coefficient, 6)));
        if (!ratio.isEmpty()) {
            cells.add(Table.figure(Math.exp(coefficient), 5));
        }
        cells.addAll(more);
        return cells;
    }

    /** The standard error, the statistic, and the two-sided chance of one so large where the coefficient is 0. */
    private static List<String> test(double coefficient, double error, long freedom) {
        double statistic = coefficient / error;
        double chance = !Double.isFinite(statistic)
                ? Double.NaN
                : freedom > 0
                        ? org.apache.commons.math3.special.Beta.regularizedBeta(
                                freedom / (freedom + statistic * statistic), freedom / 2.0, 0.5)
                        : org.apache.commons.math3.special.Erf.erfc(Math.abs(statistic) / Math.sqrt(2));
        return List.of(
                Table.figure(error, 6),
                Table.figure(statistic, 4),
                chance < 1e-300 ? "<1e-300" : Table.figure(chance, 3));
    }
}
