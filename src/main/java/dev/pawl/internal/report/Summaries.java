package dev.pawl.internal.report;

import dev.pawl.api.CvSettings;
import dev.pawl.api.PathPoint;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.internal.fit.ChosenPenalty;
import dev.pawl.internal.fit.Comparison;
import dev.pawl.internal.input.RowGroups;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Netlib;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.model.Labels;
import dev.pawl.internal.model.Provenance;
import dev.pawl.internal.model.Quality;
import dev.pawl.internal.problem.FeaturePenalties;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.terms.Effects;
import dev.pawl.internal.terms.Terms;
import dev.pawl.internal.wording.Wording;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The tables that describe a fit, a comparison and a cross-validation, in the terminal and in reports alike. */
public final class Summaries {
    private Summaries() {}

    /** What became of a fit, and what to do about it. */
    public static String outcome(FittedModel model) {
        return switch (model.stopReason()) {
            case CONVERGED -> "converged";
            case MAX_PASSES ->
                "stopped at the limit of passes before the tolerance; raise " + Setting.MAX_PASSES + ", or try "
                        + Setting.SOLVER.as("auto");
            case CANCELLED -> "cancelled before the tolerance; the model is the best so far";
            case STALLED ->
                "stalled before the tolerance; "
                        + (model.provenance().settings().solver() == Solver.AUTO
                                ? "loosen " + Setting.TOL + ", or raise " + Setting.L2
                                : "try " + Setting.SOLVER.as("auto") + " with its defaults, or loosen " + Setting.TOL);
            case DIVERGED -> "diverged: the step is too large for this method; give a smaller " + Setting.STEP;
            case SEPARABLE ->
                "the classes are separable, so no finite optimum exists; add a penalty, such as "
                        + Setting.L2.as("1e-4");
        };
    }

    /** The facts of a fit. */
    public static Table fit(FittedModel model, double seconds, @Nullable Quality quality) {
        Provenance from = model.provenance();
        Labels labels = model.labels();
        List<List<String>> rows = new ArrayList<>();
        rows.add(List.of("data", data(from.source(), from.rows(), model.schema().width())));
        rows.add(List.of(
                "problem",
                problem(from.settings())
                        + model.schema().offsets().stream()
                                .map(column -> ", " + column.role() + " " + Words.quoted(column.name()))
                                .collect(Collectors.joining())
                        + (labels == null
                                ? ""
                                : labels.signs()
                                        ? "; the positive label is " + Words.quoted(labels.positive())
                                        : "; " + labels.names().size() + " classes")));
        rows.add(List.of(
                "solver",
                from.solver() + " on " + Words.count(from.workers(), "worker") + ": " + Table.figure(from.passes(), 3)
                        + " passes" + (Double.isNaN(seconds) ? "" : " in " + Table.figure(seconds, 2) + " s") + " ("
                        + Kernels.BEST.name() + " kernels, " + Netlib.name() + " BLAS)"));
        rows.add(List.of("result", Wording.COMMAND_LINE.of(outcome(model))));
        rows.add(List.of("objective", Table.figure(model.objective(), 10)));
        rows.add(List.of(
                "gap",
                model.gap().isPresent()
                        ? Table.figure(model.gap().getAsDouble(), 2)
                                + ", which bounds the distance to the least objective"
                        : "none without a penalty; the test is the scaled gradient"));
        if (quality != null) {
            rows.add(List.of(
                    "quality",
                    quality.measures().entrySet().stream()
                                    .map(measure -> measure.getKey() + " " + Table.figure(measure.getValue(), 4))
                                    .collect(Collectors.joining(", "))
                            + ", on the training rows"));
        }
        rows.add(intercepts(model));
        return new Table("", List.of(), rows);
    }

    /** With terms, the constant to which their effects add. The model's own intercept says nothing there. */
    private static List<String> intercepts(FittedModel model) {
        Terms terms = Terms.of(model.schema());
        IntToDoubleFunction ofClass = terms == null
                ? model.linear()::intercept
                : label -> new Effects(terms, model.linear().only(label)).intercept();
        List<String> classes = model.classes();
        return List.of(
                terms == null ? "intercept" : "constant",
                classes.isEmpty()
                        ? Table.figure(ofClass.applyAsDouble(0), 7)
                        : IntStream.range(0, Math.min(classes.size(), 10))
                                .mapToObj(label ->
                                        Table.figure(ofClass.applyAsDouble(label), 4) + " for " + classes.get(label))
                                .collect(Collectors.joining(", ", "", classes.size() > 10 ? " and more" : "")));
    }

    /** The data's name and shape in words. */
    public static String data(String name, long rows, int features) {
        return name + ": " + Words.count(rows, "row") + ", " + Words.count(features, "feature");
    }

    /** The loss and the penalty in words. */
    public static String problem(Settings settings) {
        return Losses.describe(settings) + ", l1 " + Table.figure(settings.l1(), 4) + ", l2 "
                + Table.figure(settings.l2(), 4)
                + (!settings.standardize()
                        ? ", raw columns"
                        : settings.standardizeLevels() ? ", standardised" : ", standardised but for levels")
                + (settings.intercept() ? "" : ", no intercept") + (settings.unitRows() ? ", unit rows" : "")
                + (settings.penaltyFactor().isEmpty() ? "" : ", penalty factors")
                + (FeaturePenalties.hasBounds(settings) ? ", bounds" : "")
                + (settings.classWeight().isPresent() ? ", class weights" : "");
    }

    /** The rows of each true label, by their predicted one. */
    public static Table confusion(List<String> labels, List<List<Long>> counts) {
        return new Table(
                "Rows by their label (down) and their prediction (across)",
                Stream.concat(Stream.of(""), labels.stream()).toList(),
                IntStream.range(0, counts.size())
                        .mapToObj(k -> Stream.concat(
                                        Stream.of(labels.get(k)),
                                        counts.get(k).stream().map(String::valueOf))
                                .toList())
                        .toList());
    }

    /** One row for each solver. */
    public static Table comparison(List<Comparison.Result> results, double minimum) {
        List<List<String>> rows = results.stream()
                .map(result -> List.of(
                        result.name(),
                        Table.figure(result.step(), 3),
                        Integer.toString(result.solution().workers()),
                        String.format(Locale.ROOT, "%.1f", result.solution().passes()),
                        String.format(Locale.ROOT, "%.3f", result.seconds()),
                        Table.figure(result.solution().objective() - minimum, 2),
                        Table.figure(result.solution().gap().orElse(Double.NaN), 2),
                        result.solution().reason().toString()))
                .toList();
        return new Table(
                "", List.of("solver", "step", "workers", "passes", "seconds", "F - F*", "gap", "result"), rows);
    }

    /** The two choices of a cross-validation. */
    public static Table choices(ChosenPenalty result, CvSettings cv, @Nullable RowGroups groups) {
        String folds = groups == null || groups.kind() == RowGroups.Kind.TIME
                ? (cv.timeOrdered() ? " folds in time order" : " random folds")
                : (groups.kind() == RowGroups.Kind.FOLD ? " folds from " : " folds grouped by ")
                        + Words.quoted(groups.column());
        ChosenPenalty.Audit audit = result.audit();
        if (audit != null) {
            String error = result.model().function().errorName();
            return new Table(
                    "Terms and penalties chosen on " + result.folds() + folds,
                    List.of(),
                    List.of(List.of(
                            "expected " + error,
                            audit.rows() == 0
                                    ? "not measured, since the search was cancelled"
                                    : Table.figure(audit.error(), 5) + " with a standard error of "
                                            + Table.figure(audit.standardError(), 2) + ", on "
                                            + Words.count(audit.rows(), "row") + " that had no part in choosing")));
        }
        BiFunction<String, PathPoint, List<String>> row = (name, point) -> List.of(
                name,
                Table.figure(point.l1(), 4),
                Table.figure(point.l2(), 4),
                Table.figure(point.error(), 5),
                Table.figure(point.standardError(), 2),
                Integer.toString(point.nonzeros()));
        return new Table(
                "Cross-validation: " + Words.count(result.path().size(), "point") + ", " + result.folds() + folds
                        + ", each to a gap of " + Table.figure(result.foldTol(), 2) + " of its objective",
                List.of("choice", "l1", "l2", result.model().function().errorName(), "standard error", "non-zeros"),
                List.of(
                        row.apply("least error" + (cv.oneStandardError() ? "" : " (refitted)"), result.best()),
                        row.apply(
                                "one standard error" + (cv.oneStandardError() ? " (refitted)" : ""),
                                result.oneStandardError())));
    }
}
