package dev.pawl.internal.report;

import dev.pawl.api.Epoch;
import dev.pawl.api.PathPoint;
import dev.pawl.internal.fit.ChosenPenalty;
import dev.pawl.internal.fit.Comparison;
import dev.pawl.internal.model.Calibration;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.model.Quality;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.terms.Terms;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The HTML reports of {@code fit}, {@code compare} and {@code cv}. */
public final class Reports {
    private static final int COEFFICIENTS = 25;
    private static final int BARS = 14;

    /** The paths that get a colour and a name: as many as there are colours that stay apart. */
    private static final int NAMED = 7;

    private Reports() {}

    /** One run, with its coefficients. F* is known only to within the gap, so the gap is drawn beside it. */
    public static String fit(
            FittedModel model,
            Table facts,
            double[] spreads,
            List<Epoch> trace,
            @Nullable Quality quality,
            List<String> notices) {
        Map<String, ToDoubleFunction<Epoch>> curves = new LinkedHashMap<>();
        curves.put("F − final F", epoch -> epoch.objective() - model.objective());
        if (model.gap().isPresent()) {
            curves.put("gap, a bound on F − F*", epoch -> epoch.gap().orElse(Double.NaN));
        }
        Function<ToDoubleFunction<Epoch>, List<Json>> against = x -> curves.entrySet().stream()
                .map(curve -> series(curve.getKey(), trace, x, curve.getValue()))
                .toList();
        return new Page("Fit of " + model.provenance().source())
                .table(facts)
                .terms(model)
                .charts(Stream.concat(
                                Stream.of(
                                        convergence("passes", against.apply(Epoch::passes)),
                                        convergence("seconds", against.apply(Epoch::seconds)),
                                        theta(List.of(series(
                                                model.solver().toString(), trace, Epoch::seconds, Epoch::theta)))),
                                Stream.concat(
                                        Stream.of(bars(model, spreads))
                                                .filter(bars -> Terms.of(model.schema()) == null),
                                        calibration(model, quality)))
                        .toArray(Json[]::new))
                .table(Coefficients.of(model, spreads, COEFFICIENTS))
                .notices(notices)
                .html();
    }

    /** Several solvers on one problem. */
    public static String comparison(
            Table facts, List<Comparison.Result> results, double minimum, List<String> notices) {
        // A log axis has no 0, and below rounding there is nothing to see.
        ToDoubleFunction<Epoch> excess = epoch -> Math.max(epoch.objective() - minimum, Math.ulp(minimum));
        BiFunction<ToDoubleFunction<Epoch>, ToDoubleFunction<Epoch>, List<Json>> all = (x, y) -> results.stream()
                .map(result -> series(result.name(), result.trace(), x, y))
                .toList();
        return new Page("Comparison of solvers")
                .table(facts)
                .table(Summaries.comparison(results, minimum))
                .charts(
                        convergence("passes", all.apply(Epoch::passes, excess)),
                        convergence("seconds", all.apply(Epoch::seconds, excess)),
                        theta(all.apply(Epoch::seconds, Epoch::theta)))
                .notices(notices)
                .html();
    }

    /** The validation curve, the coefficient paths and the refitted model. */
    public static String crossValidation(
            ChosenPenalty chosen, Table choices, Table facts, @Nullable Quality quality, List<String> notices) {
        if (chosen.audit() != null) {
            return new Page("Model of " + chosen.model().provenance().source())
                    .table(choices)
                    .terms(chosen.model())
                    .charts(calibration(chosen.model(), quality).toArray(Json[]::new))
                    .table(Coefficients.of(chosen.model(), chosen.spreads(), COEFFICIENTS))
                    .table(new Table("The fit of all rows", facts.head(), facts.rows()))
                    .notices(notices)
                    .html();
        }
        List<PathPoint> path = chosen.path();
        ToDoubleFunction<PathPoint> strength = point -> point.l1() + point.l2();
        List<Json> marks = List.of(
                new Json().put("x", strength.applyAsDouble(chosen.best())).put("label", "least error"),
                new Json()
                        .put("x", strength.applyAsDouble(chosen.oneStandardError()))
                        .put("label", "one standard error"));
        String error = chosen.model().function().errorName();
        List<Json> curve = List.of(
                series(error, path, strength, PathPoint::error),
                series("+ standard error", path, strength, point -> point.error() + point.standardError())
                        .put("faint", true),
                series("− standard error", path, strength, point -> point.error() - point.standardError())
                        .put("faint", true));
        IntFunction<String> names = chosen.model().coefficientNames();
        List<Json> courses = new ArrayList<>();
        chosen.courses()
                .forEach((feature, course) -> courses.add(new Json()
                        .put("name", names.apply(feature))
                        .put("x", path.stream().mapToDouble(strength).toArray())
                        .put("y", course)
                        .put("background", courses.size() >= NAMED)));
        return new Page("Cross-validation of " + chosen.model().provenance().source())
                .table(choices)
                .terms(chosen.model())
                .charts(Stream.concat(
                                Stream.of(
                                        chart("Validation curve", "penalty, l1 + l2", error, curve)
                                                .put("logX", true)
                                                .put("marks", marks),
                                        chart(
                                                        "Coefficient paths"
                                                                + (courses.size() > NAMED
                                                                        ? ": the " + NAMED
                                                                                + " largest by name, and the next in grey"
                                                                        : ""),
                                                        "penalty, l1 + l2",
                                                        "coefficient per deviation",
                                                        courses)
                                                .put("logX", true)
                                                .put("named", true)
                                                .put("marks", marks)),
                                calibration(chosen.model(), quality))
                        .toArray(Json[]::new))
                .table(new Table("The refitted model", facts.head(), facts.rows()))
                .table(Coefficients.of(chosen.model(), chosen.spreads(), COEFFICIENTS))
                .notices(notices)
                .html();
    }

    /** None where the rows are not at hand. */
    private static Stream<Json> calibration(FittedModel model, @Nullable Quality quality) {
        boolean classes = !model.classes().isEmpty();
        return Stream.ofNullable(quality)
                .map(measured -> measured.calibration().points())
                .map(points -> chart(
                        "Calibration on the training rows, in groups of like prediction",
                        classes ? "probability of the likeliest class" : "mean prediction",
                        classes ? "share that is right" : "mean target",
                        List.of(
                                series("observed", points, Calibration.Point::predicted, Calibration.Point::observed),
                                series(
                                                "as predicted",
                                                points,
                                                Calibration.Point::predicted,
                                                Calibration.Point::predicted)
                                        .put("faint", true))));
    }

    private static Json convergence(String axis, List<Json> series) {
        return chart("Distance to the optimum, by " + axis, axis, "F − F*", series)
                .put("logY", true);
    }

    private static Json theta(List<Json> series) {
        return chart("θ over time, as the mean of each epoch", "seconds", "θ", series);
    }

    private static Json bars(FittedModel model, double[] spreads) {
        return new Json()
                .put("title", "Largest coefficients, per deviation of their column")
                .put("bars", bars(model.largest(spreads, BARS)));
    }

    /** A bar for each of those values. */
    public static List<Json> bars(Map<String, Double> values) {
        return values.entrySet().stream()
                .map(bar -> new Json().put("name", bar.getKey()).put("value", bar.getValue()))
                .toList();
    }

    private static Json chart(String title, String x, String y, List<Json> series) {
        return new Json().put("title", title).put("xLabel", x).put("yLabel", y).put("series", series);
    }

    private static <T> Json series(String name, List<T> points, ToDoubleFunction<T> x, ToDoubleFunction<T> y) {
        return new Json()
                .put("name", name)
                .put("x", points.stream().mapToDouble(x).toArray())
                .put("y", points.stream().mapToDouble(y).toArray());
    }
}
