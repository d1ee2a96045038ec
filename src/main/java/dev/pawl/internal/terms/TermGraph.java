package dev.pawl.internal.terms;

import dev.pawl.internal.input.cells.Variable;
import dev.pawl.internal.onnx.graph.Graph;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** What terms build their ONNX nodes from: a graph's variables, and tables with a column for each class. */
public final class TermGraph {
    /** The days from the first of March of the year 0 to 1970, and those of four centuries. */
    private static final double EPOCH = 719_468;

    private static final double ERA = 146_097;

    private final Graph graph;
    private final Map<String, String> columns;
    private final Map<Variable, String> parts = new HashMap<>();

    /**
     * @param columns the value that has each column's cells: numbers with NaN for a missing one, seconds since 1970, or
     *     the place of a level, which for an unseen one is the number of levels
     */
    public TermGraph(Graph graph, Map<String, String> columns) {
        this.graph = graph;
        this.columns = columns;
    }

    String apply(String operator, String... arguments) {
        return graph.apply(operator, arguments);
    }

    String apply(String operator, String value, double number) {
        return graph.apply(operator, value, graph.constant(number));
    }

    String constant(double number) {
        return graph.constant(number);
    }

    String row(double[] numbers) {
        return graph.constant(numbers, numbers.length);
    }

    /** A matrix that has those columns. */
    String table(List<double[]> ofClasses) {
        int classes = ofClasses.size();
        double[] numbers = new double[ofClasses.get(0).length * classes];
        Arrays.setAll(numbers, at -> ofClasses.get(at % classes)[at / classes]);
        return graph.constant(numbers, ofClasses.get(0).length, classes);
    }

    /** For each row of the data, one row of such a matrix. */
    String pick(List<double[]> ofClasses, String places) {
        return graph.applyToRows("Flatten", List.of(apply("Gather", table(ofClasses), places)));
    }

    /** The sum of several. */
    String sumOver(List<double[]> ofClasses, String places) {
        return graph.applyToRows(
                "Flatten", List.of(apply("ReduceSum", apply("Gather", table(ofClasses), places), graph.alongRows())));
    }

    String whole(String numbers) {
        return graph.toWhole(numbers);
    }

    String isNumber(String values) {
        return graph.isNumber(values);
    }

    String orElse(String values, String forMissing) {
        return apply("Where", isNumber(values), values, forMissing);
    }

    /** The nearest numbers from 0 to 1. */
    String clamped(String values) {
        String atLeast = apply("Where", apply("Greater", values, 0), values, constant(0));
        return apply("Where", apply("Less", atLeast, 1), atLeast, constant(1));
    }

    /** How many of some edges each number has reached. */
    String edgesPassed(String numbers, double[] edges) {
        double[] padded = Arrays.copyOf(edges, edges.length + 1);
        padded[edges.length] = Double.POSITIVE_INFINITY;
        String passed = apply("Where", apply("Less", numbers, row(padded)), constant(0), constant(1));
        return apply("ReduceSum", passed, graph.alongRows());
    }

    String levels(String column) {
        return Objects.requireNonNull(columns.get(column));
    }

    /** Declares an input of any number of words for each row, and gives their places, or for others their number. */
    String words(String column, List<String> words) {
        Map<String, Integer> places = new LinkedHashMap<>();
        words.forEach(word -> places.put(word, places.size()));
        return graph.lookUp(graph.input(column, Graph.STRING, Graph.ANY_WIDTH), places, words.size());
    }

    String numbers(Variable variable) {
        String cells = Objects.requireNonNull(columns.get(variable.column()));
        return parts.computeIfAbsent(variable, unseen -> switch (variable.part()) {
            case WHOLE -> cells;
            case TREND -> apply("Div", cells, Observations.DAY);
            case HOUR -> apply("Div", remainder(cells, Observations.DAY), 3600);
            case WEEKDAY -> apply("Add", remainder(apply("Add", quotient(cells, Observations.DAY), 3), 7), 1);
            case YEARDAY -> yearday(quotient(cells, Observations.DAY));
        });
    }

    /** Years are counted from March, so that a leap day is the last of its year and shifts no other. */
    private String yearday(String days) {
        String ofEra = remainder(apply("Add", days, EPOCH), ERA);
        String leaps =
                apply("Add", apply("Sub", quotient(ofEra, 1460), quotient(ofEra, 36_524)), quotient(ofEra, ERA - 1));
        String year = quotient(apply("Sub", ofEra, leaps), 365);
        String before = apply("Add", apply("Mul", year, 365), apply("Sub", quotient(year, 4), quotient(year, 100)));
        return apply("Add", remainder(apply("Add", apply("Sub", ofEra, before), 60), 366), 1);
    }

    private String quotient(String values, double divisor) {
        return graph.floor(apply("Div", values, divisor));
    }

    private String remainder(String values, double divisor) {
        return apply("Sub", values, apply("Mul", quotient(values, divisor), divisor));
    }
}
