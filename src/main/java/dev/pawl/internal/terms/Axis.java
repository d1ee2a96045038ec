package dev.pawl.internal.terms;

import dev.pawl.internal.input.cells.Variable;
import dev.pawl.internal.input.schema.Column;
import dev.pawl.internal.store.Json;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** One side of a {@link Pair}: a variable in a few cells, with functions of them. */
public sealed interface Axis {
    /**
     * A function of the cells.
     *
     * @param depth 0 for the broadest
     * @param cells those where it is not 0, and {@code values} its values there
     */
    record Function(int depth, int[] cells, double[] values) {}

    /** An axis of those rows with about that many cells at most. */
    static Axis of(Variable variable, Observations rows, int most) {
        return rows.keep(
                List.of(variable, most),
                Axis.class,
                () -> rows.isText(variable)
                        ? OfLevels.of(Levels.of(variable.column(), rows), most)
                        : new OfNumbers(variable, Knots.of(rows, variable, most)));
    }

    Variable variable();

    /** The number of cells. */
    int size();

    /** The cell of one of the variable's {@linkplain Observations#values values}. */
    int cell(double value);

    /** The smooth functions, down to that depth. */
    List<Function> functions(int deepest);

    /** For each cell its step, where numbers are cut into that many; −1 where it has none. */
    int[] steps(int count);

    /** At one of the variable's values, a function that has those values in the cells. It is straight between knots. */
    double between(double[] ofCells, double value);

    Json json();

    /** Adds nodes to a graph, and gives each row's cell as a double. */
    String onnx(TermGraph graph);

    /** Each row's cell. */
    default int[] cells(Observations rows) {
        return rows.keep(this instanceof OfLevels levels ? levels.places() : this, int[].class, () -> {
            double[] values = rows.values(variable());
            int[] cells = new int[values.length];
            for (int row = 0; row < cells.length; row++) {
                cells[row] = cell(values[row]);
            }
            return cells;
        });
    }

    /**
     * A cell for the numbers nearest to each knot. A missing one has the next, or the median's if training had none.
     */
    record OfNumbers(Variable variable, Knots knots) implements Axis {
        private static final double OF_MISSING = 0.5;

        @Override
        public int size() {
            return knots.size() + (knots.hasMissing() ? 1 : 0);
        }

        @Override
        public int cell(double value) {
            return !Double.isNaN(value) ? knots.nearest(value) : knots.hasMissing() ? knots.size() : knots.median();
        }

        @Override
        public List<Function> functions(int deepest) {
            int size = knots.size();
            List<Function> functions = new ArrayList<>();
            if (size > 1) {
                functions.add(function(0, 0, size, knot -> Hat.rank(knot, size)));
            }
            if (knots.hasMissing()) {
                functions.add(function(0, size, size + 1, missing -> OF_MISSING));
            }
            Hat.over(size, deepest)
                    .forEach(hat -> functions.add(function(hat.depth(), hat.low() + 1, hat.high(), hat::at)));
            return functions;
        }

        private static Function function(int depth, int from, int to, IntToDoubleFunction at) {
            return new Function(
                    depth,
                    IntStream.range(from, to).toArray(),
                    IntStream.range(from, to).mapToDouble(at).toArray());
        }

        @Override
        public int[] steps(int count) {
            int steps = Math.min(count, knots.size());
            return IntStream.range(0, size())
                    .map(cell -> cell * steps / knots.size())
                    .toArray();
        }

        @Override
        public double between(double[] ofCells, double value) {
            int below = Double.isNaN(value) ? -1 : Knots.below(knots.values(), value);
            if (below < 0 || below == knots.size() - 1) {
                return ofCells[cell(value)];
            }
            double share = (value - knots.values()[below]) / (knots.values()[below + 1] - knots.values()[below]);
            return ofCells[below] + share * (ofCells[below + 1] - ofCells[below]);
        }

        @Override
        public Json json() {
            return knots.json();
        }

        @Override
        public String onnx(TermGraph graph) {
            String number = graph.numbers(variable);
            String passed = graph.edgesPassed(
                    number,
                    IntStream.range(0, knots.size() - 1)
                            .mapToDouble(knots::edge)
                            .toArray());
            return graph.apply("Where", graph.isNumber(number), passed, graph.constant(cell(Double.NaN)));
        }
    }

    /**
     * A cell for each of a column's commonest levels, and a last one for all others, where a pair adds nothing.
     *
     * @param places those of its levels among the column's, rising
     */
    record OfLevels(Column column, int[] places) implements Axis {
        private static final double OF_LEVEL = 0.7;

        static OfLevels of(Levels levels, int most) {
            double[] counts = levels.counts();
            return new OfLevels(
                    levels.column(),
                    IntStream.range(0, counts.length)
                            .filter(level -> counts[level] > 1)
                            .boxed()
                            .sorted(Comparator.comparingDouble(level -> -counts[level]))
                            .limit(most)
                            .mapToInt(Integer::intValue)
                            .sorted()
                            .toArray());
        }

        @Override
        public Variable variable() {
            return new Variable(column.name());
        }

        @Override
        public int size() {
            return places.length + 1;
        }

        @Override
        public int cell(double value) {
            int found = Arrays.binarySearch(places, (int) value);
            return found >= 0 ? found : places.length;
        }

        @Override
        public List<Function> functions(int deepest) {
            return IntStream.range(0, places.length)
                    .mapToObj(cell -> new Function(1, new int[] {cell}, new double[] {OF_LEVEL}))
                    .toList();
        }

        @Override
        public int[] steps(int count) {
            return IntStream.range(0, size())
                    .map(cell -> cell < places.length ? cell : -1)
                    .toArray();
        }

        @Override
        public double between(double[] ofCells, double value) {
            return ofCells[cell(value)];
        }

        @Override
        public Json json() {
            return new Json().put("places", Arrays.stream(places).boxed().toList());
        }

        @Override
        public String onnx(TermGraph graph) {
            return graph.pick(
                    List.of(IntStream.rangeClosed(0, column.levels().size())
                            .mapToDouble(this::cell)
                            .toArray()),
                    graph.levels(column.name()));
        }
    }
}
