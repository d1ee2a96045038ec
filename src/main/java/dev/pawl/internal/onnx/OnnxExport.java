package dev.pawl.internal.onnx;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.schema.Column;
import dev.pawl.internal.input.schema.LevelKeys;
import dev.pawl.internal.input.schema.Offsets;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.schema.TableSchema;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.model.Labels;
import dev.pawl.internal.onnx.graph.Graph;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.terms.TermGraph;
import dev.pawl.internal.terms.Terms;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Builds the graph of a model: filling, levels, offsets and the link, as the {@link Scorer} has them. A graph cannot
 * refuse a row, so where the scorer would, it predicts NaN, or an empty label.
 */
public final class OnnxExport {
    /** A protocol buffer ends at 2 GiB. */
    private static final long MOST_COEFFICIENTS = 200_000_000;

    private final FittedModel model;
    private final Graph graph;
    private final int classes;
    private final List<LinearModel> models;
    /** What the features add to the margins, and to the square of a row's length. */
    private final List<String> terms = new ArrayList<>();

    private final List<String> squares = new ArrayList<>();
    private final List<String> offsets = new ArrayList<>();

    private OnnxExport(FittedModel model) {
        this.model = model;
        this.graph = new Graph(
                model.schema() instanceof Schema.Named named
                        ? named.table().columns().stream().map(Column::name).toList()
                        : List.of("features"));
        this.classes = model.linear().classes();
        this.models = IntStream.range(0, classes).mapToObj(model.linear()::only).toList();
    }

    /** The bytes of the file. */
    public static byte[] of(FittedModel model) {
        if ((long) model.schema().width() * model.linear().classes() > MOST_COEFFICIENTS
                || model.schema().width() + model.schema().offsets().size() == 0) {
            throw new InputFault("an ONNX file takes from 1 to " + Words.count(MOST_COEFFICIENTS, "coefficient")
                    + "; use predict for this model");
        }
        return new OnnxExport(model).build();
    }

    private byte[] build() {
        Terms given = Terms.of(model.schema());
        if (model.schema() instanceof Schema.Named named && given != null) {
            addTerms(named.table(), given);
        } else if (model.schema() instanceof Schema.Named named) {
            addTable(named.table());
        } else {
            int width = model.schema().width();
            addNumbers(
                    graph.input("features", Graph.DOUBLE, width),
                    IntStream.range(0, width).toArray());
        }
        String margins = terms.isEmpty() ? graph.constant(0) : sum(terms);
        if (model.provenance().settings().unitRows()) {
            margins = graph.apply(
                    "Div",
                    margins,
                    graph.apply("Sqrt", graph.apply("Add", sum(squares), graph.constant(Double.MIN_NORMAL))));
        }
        offsets.add(0, margins);
        offsets.add(graph.constant(
                models.stream().mapToDouble(LinearModel::intercept).toArray(), classes));
        addLink(sum(offsets));
        Map<String, String> facts = new LinkedHashMap<>();
        facts.put("loss", model.loss().toString());
        facts.put("converged", Boolean.toString(model.converged()));
        facts.put("dataHash", model.provenance().dataHash());
        Optional.ofNullable(model.labels())
                .ifPresent(labels -> facts.put(
                        "labels", Json.mapper().valueToTree(labels.names()).toString()));
        return graph.model(facts);
    }

    private String sum(List<String> values) {
        return values.stream()
                .reduce((first, second) -> graph.apply("Add", first, second))
                .orElseThrow();
    }

    private void addTerms(TableSchema table, Terms all) {
        boolean fills = table.missing() != ReadOptions.Missing.FAIL;
        Map<String, String> columns = new HashMap<>();
        for (Column column : table.columns()) {
            if (column.role() == Column.Role.WORDS) {
                continue;
            }
            String input = graph.input(column.name(), column.isText() ? Graph.STRING : Graph.DOUBLE, 1);
            MissingMarks marks = table.marks()
                    .with(new MissingMarks(table.marks().rule(column.name()).missing(), List.of()));
            String cells = column.isText() ? places(input, column, marks, fills) : unmarked(input, marks);
            if (column.isOffset()) {
                addOffset(cells, column.role());
            } else if (!fills) {
                double[] refusals = new double[column.levels().size() + 2];
                refusals[refusals.length - 1] = Double.NaN;
                offsets.add(
                        column.isText()
                                ? graph.apply("Gather", graph.constant(refusals, refusals.length), cells)
                                : graph.apply("Sub", cells, cells));
            }
            columns.put(column.name(), column.isText() && !fills ? places(input, column, marks, true) : cells);
        }
        TermGraph inputs = new TermGraph(graph, columns);
        for (int t = 0; t < all.list().size(); t++) {
            int term = t;
            terms.add(all.list()
                    .get(t)
                    .onnx(
                            inputs,
                            models.stream()
                                    .map(linear -> all.coefficients(term, linear.coefficients()))
                                    .toList()));
        }
    }

    private void addTable(TableSchema table) {
        boolean fills = table.missing() != ReadOptions.Missing.FAIL;
        List<String> numeric = new ArrayList<>();
        IntStream.Builder features = IntStream.builder();
        DoubleStream.Builder means = DoubleStream.builder();
        int first = 0;
        for (Column column : table.columns()) {
            String input = graph.input(column.name(), column.isText() ? Graph.STRING : Graph.DOUBLE, 1);
            MissingMarks marks =
                    new MissingMarks(table.marks().rule(column.name()).missing(), List.of());
            if (column.isOffset()) {
                addOffset(unmarked(input, table.marks().with(marks)), column.role());
            } else if (column.isText()) {
                addLevels(input, column, first, table.marks().with(marks), fills);
            } else {
                numeric.add(unmarked(input, marks));
                features.add(first);
                means.add(column.fill());
            }
            first += column.width();
        }
        if (!numeric.isEmpty()) {
            String cells = unmarked(graph.applyToRows("Concat", numeric), table.marks());
            addNumbers(
                    fills
                            ? graph.apply(
                                    "Where",
                                    graph.isNumber(cells),
                                    cells,
                                    graph.constant(means.build().toArray(), numeric.size()))
                            : cells,
                    features.build().toArray());
        }
    }

    /** The cells with NaN for each number that the user has made a mark. */
    private String unmarked(String cells, MissingMarks marks) {
        String clean = cells;
        for (double mark : marks.numbers()) {
            clean = graph.apply(
                    "Where", graph.apply("Equal", clean, graph.constant(mark)), graph.constant(Double.NaN), clean);
        }
        return clean;
    }

    private void addNumbers(String cells, int[] features) {
        double[] coefficients = new double[features.length * classes];
        Arrays.setAll(coefficients, at -> models.get(at % classes).coefficients()[features[at / classes]]);
        terms.add(graph.apply("MatMul", cells, graph.constant(coefficients, features.length, classes)));
        if (model.provenance().settings().unitRows()) {
            squares.add(graph.apply("ReduceSum", graph.apply("Mul", cells, cells), graph.alongRows()));
        }
    }

    /** A table of effects has a row for each level, one for an unseen level, and one for a cell that is refused. */
    private void addLevels(String texts, Column column, int first, MissingMarks marks, boolean fills) {
        int unseen = column.levels().size();
        double[] weights = model.levelWeights().of(column);
        double[] effects = Vectors.filled((unseen + 2) * classes, Double.NaN);
        for (int k = 0; k < classes; k++) {
            double[] coefficients = models.get(k).coefficients();
            for (int level = 0; level < unseen; level++) {
                effects[level * classes + k] = coefficients[first + level];
            }
            effects[unseen * classes + k] = Kernels.BEST.dot(weights, 0, coefficients, first, weights.length);
        }
        String places = places(texts, column, marks, fills);
        terms.add(graph.applyToRows(
                "Flatten", List.of(graph.apply("Gather", graph.constant(effects, unseen + 2, classes), places))));
        if (model.provenance().settings().unitRows()) {
            double[] ones = Vectors.filled(unseen + 2, 1);
            ones[unseen] = model.levelWeights().isEmpty() ? 0 : 1;
            squares.add(graph.apply("Gather", graph.constant(ones, ones.length), places));
        }
    }

    /** The place of each level, then one for an unseen level, and one for a cell that is refused. */
    private String places(String texts, Column column, MissingMarks marks, boolean fills) {
        int unseen = column.levels().size();
        int missing = !fills
                ? unseen + 1
                : column.levels().contains("") ? column.levels().indexOf("") : unseen;
        Map<String, Integer> keys = LevelKeys.of(column, marks);
        keys.replaceAll((text, place) -> place < 0 ? missing : place);
        return graph.lookUp(texts, keys, unseen);
    }

    private void addOffset(String cells, Column.Role role) {
        offsets.add(
                role == Column.Role.OFFSET
                        ? cells
                        : graph.apply(
                                "Where",
                                graph.apply("Equal", cells, graph.constant(0)),
                                graph.constant(Offsets.NOTHING),
                                graph.apply("Log", cells)));
    }

    private void addLink(String margins) {
        LossFunction loss = model.function();
        Labels labels = model.labels();
        if (loss.hasLogLink()) {
            // Runtimes hold the argument of their exp within limits, and may lose a NaN in that.
            String mean = graph.apply("Exp", margins);
            String most = graph.constant(Double.MAX_VALUE);
            graph.output(
                    "prediction",
                    keepingNan(margins, graph.apply("Where", graph.apply("Greater", mean, most), most, mean)),
                    Graph.DOUBLE,
                    1);
        } else if (labels == null) {
            graph.output("prediction", loss.isOfResidual() ? margins : sigmoid(margins), Graph.DOUBLE, 1);
        } else {
            String both =
                    classes > 1 ? margins : graph.applyToRows("Concat", List.of(graph.apply("Neg", margins), margins));
            String label =
                    graph.apply("Gather", graph.constant(labels.names()), graph.applyToRows("ArgMax", List.of(both)));
            String known = graph.isNumber(classes > 1 ? graph.apply("ReduceSum", margins, graph.alongRows()) : margins);
            graph.output(
                    "prediction", graph.apply("Where", known, label, graph.constant(List.of(""))), Graph.STRING, 1);
            graph.output(
                    classes > 1 ? "probabilities" : "probability",
                    classes > 1
                            ? keepingNan(margins, graph.applyToRows("Softmax", List.of(margins)))
                            : sigmoid(margins),
                    Graph.DOUBLE,
                    classes);
        }
    }

    /** Spelt out, since some runtimes' own is an approximation. */
    private String sigmoid(String margins) {
        String one = graph.constant(1);
        return keepingNan(
                margins,
                graph.apply("Div", one, graph.apply("Add", one, graph.apply("Exp", graph.apply("Neg", margins)))));
    }

    private String keepingNan(String margins, String values) {
        return graph.apply("Where", graph.isNumber(margins), values, margins);
    }
}
