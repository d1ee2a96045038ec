package dev.pawl.internal.terms;

import dev.pawl.internal.data.BlockBuilder;
import dev.pawl.internal.data.SparseBlock;
import dev.pawl.internal.input.cells.Variable;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.store.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * A surface over two variables, with one value in each cell of a grid. Its broad part is the products of the two axes'
 * smooth functions. Its fine part is squares of several sizes, and a long side has strips too, so a cell without rows
 * takes after its neighbours.
 */
public final class Pair implements Term.Coded {
    private static final String LONG = "long";
    private static final Set<String> PARTS = Set.of(Curve.BROAD, Curve.FINE, LONG);

    /** The most cells of a grid. */
    private static final int MOST_CELLS = 1 << 16;

    /**
     * Squares cut a side into no more than that many. A longer side has strips, each a quarter as broad as the grid.
     */
    public static final int SQUARE_SIDE = 64;

    public static final int STRIPS = 4;

    /** The depths of two functions add up to this at most. */
    private static final int DEPTH = 4;

    /**
     * The largest squares cut a side into that many, and have this height. Each halving takes a factor of √2 from it.
     */
    private static final int FEWEST_STEPS = 8;

    private static final double SQUARE = 0.25;

    /** With no more knots than this, the broad part already has every cell. */
    private static final int FEW_KNOTS = 5;

    private final Axis first;
    private final Axis second;
    private final double[] counts;
    private final Sides sides;
    private final List<Part> parts = new ArrayList<>();
    private final SparseBlock basis;

    /** The most knots along the first axis and along the second, where those are numbers. */
    public record Sides(int first, int second) {
        /** The grid's cells if both are that long. */
        public int cells() {
            return first * second;
        }
    }

    Pair(Axis first, Axis second, Sides sides, double[] counts, Set<String> wanted) {
        this.first = first;
        this.second = second;
        this.sides = sides;
        this.counts = counts;
        basis = buildBasis(wanted);
    }

    /**
     * The surface of those rows, with so many of their commonest levels that the grid has up to four times its cells.
     */
    private static Pair of(Variable a, Variable b, Observations rows, Sides sides, Set<String> parts) {
        int cells = Math.min(MOST_CELLS, 4 * sides.cells());
        Axis first = Axis.of(a, rows, rows.isText(a) ? cells : sides.first());
        Axis second = Axis.of(b, rows, rows.isText(b) ? cells : sides.second());
        int even = (int) Math.sqrt(cells);
        int beside = rows.isText(b) ? Math.min(second.size(), even) : second.size();
        first = rows.isText(a) ? Axis.of(a, rows, cells / beside - 1) : first;
        second = rows.isText(b) ? Axis.of(b, rows, cells / first.size() - 1) : second;
        double[] counts = new double[first.size() * second.size()];
        for (int cell : cells(first, second, rows)) {
            counts[cell]++;
        }
        return new Pair(first, second, sides, counts, parts);
    }

    /** The same with all its parts. */
    public static Pair of(Variable a, Variable b, Observations rows, Sides sides) {
        return of(a, b, rows, sides, PARTS);
    }

    private static int[] cells(Axis first, Axis second, Observations rows) {
        int[] cells = first.cells(rows).clone();
        int[] across = second.cells(rows);
        int size = second.size();
        for (int row = 0; row < cells.length; row++) {
            cells[row] = cells[row] * size + across[row];
        }
        return cells;
    }

    private SparseBlock buildBasis(Set<String> wanted) {
        // The rows of the transpose, which are the features.
        BlockBuilder features = new BlockBuilder();
        if (wanted.contains(Curve.BROAD)) {
            List<Axis.Function> across = second.functions(DEPTH);
            first.functions(DEPTH).forEach(down -> across.stream()
                    .filter(other -> down.depth() + other.depth() <= DEPTH)
                    .forEach(other -> addProduct(down, other, features)));
            parts.add(new Part(Curve.BROAD, features.rows(), 1));
        }
        int knots = Math.max(knots(first), knots(second));
        int before = features.rows();
        for (int steps = FEWEST_STEPS;
                wanted.contains(Curve.FINE) && knots > FEW_KNOTS && steps <= SQUARE_SIDE && steps < 2 * knots;
                steps *= 2) {
            addRectangles(steps, steps, features);
        }
        parts.add(new Part(Curve.FINE, features.rows() - before, 1));
        before = features.rows();
        for (int steps = 2 * SQUARE_SIDE; wanted.contains(LONG) && steps < 2 * knots; steps *= 2) {
            addRectangles(knots(first) == knots ? steps : STRIPS, knots(first) == knots ? STRIPS : steps, features);
        }
        parts.add(new Part(LONG, features.rows() - before, 1));
        parts.removeIf(part -> part.width() == 0);
        return features.buildSparse(counts.length).transposed();
    }

    private static int knots(Axis axis) {
        return axis instanceof Axis.OfNumbers numbers ? numbers.knots().size() : 0;
    }

    private void addRectangles(int down, int across, BlockBuilder features) {
        int steps = Math.max(down, across);
        double height = Math.sqrt(steps > SQUARE_SIDE ? SQUARE : SQUARE * Math.sqrt((double) FEWEST_STEPS / steps));
        List<Axis.Function> others = steps(second, across, height);
        steps(first, down, height).forEach(step -> others.forEach(other -> addProduct(step, other, features)));
    }

    private static List<Axis.Function> steps(Axis axis, int count, double height) {
        int[] steps = axis.steps(count);
        List<Axis.Function> functions = new ArrayList<>();
        for (int from = 0, to = 1; from < steps.length && steps[from] >= 0; to++) {
            if (to == steps.length || steps[to] != steps[from]) {
                functions.add(
                        new Axis.Function(0, IntStream.range(from, to).toArray(), Vectors.filled(to - from, height)));
                from = to;
            }
        }
        return functions;
    }

    /** A feature that no row has could only be 0, and is left out. */
    private void addProduct(Axis.Function down, Axis.Function across, BlockBuilder features) {
        int size = second.size();
        boolean used = false;
        for (int i = 0; i < down.cells().length && !used; i++) {
            for (int cell : across.cells()) {
                used |= counts[down.cells()[i] * size + cell] > 0;
            }
        }
        for (int i = 0; used && i < down.cells().length; i++) {
            for (int j = 0; j < across.cells().length; j++) {
                features.add(down.cells()[i] * size + across.cells()[j], down.values()[i] * across.values()[j]);
            }
        }
        if (used) {
            features.endRow(0, 1);
        }
    }

    /** The one down the grid, and the one across it. */
    public List<Axis> axes() {
        return List.of(first, second);
    }

    /** The training rows in each cell, row after row of the grid. */
    public double[] counts() {
        return counts;
    }

    /** What it was learnt with. */
    public Sides sides() {
        return sides;
    }

    @Override
    public String kind() {
        return "pair";
    }

    @Override
    public List<Variable> variables() {
        return List.of(first.variable(), second.variable());
    }

    @Override
    public List<Part> parts() {
        return parts;
    }

    @Override
    public String feature(int place) {
        return name() + "~" + (place + 1);
    }

    @Override
    public double mean(double[] x) {
        return Vectors.dot(counts, values(x)) / Vectors.sum(counts);
    }

    @Override
    public Term keeping(Set<String> kept) {
        return new Pair(first, second, sides, counts, kept);
    }

    @Override
    public Term learntFrom(Observations rows) {
        return of(
                first.variable(),
                second.variable(),
                rows,
                sides,
                Set.copyOf(parts.stream().map(Part::name).toList()));
    }

    @Override
    public SparseBlock basis() {
        return basis;
    }

    @Override
    public Cells cells(Observations rows) {
        return new Cells(cells(first, second, rows), new double[0]);
    }

    @Override
    public Json json() {
        return new Json()
                .put("kind", kind())
                .put(
                        "axes",
                        List.of(
                                first.json().put("side", sides.first()),
                                second.json().put("side", sides.second())))
                .put("counts", counts);
    }

    @Override
    public String onnx(TermGraph graph, List<double[]> x) {
        String cell = graph.apply("Add", graph.apply("Mul", first.onnx(graph), second.size()), second.onnx(graph));
        return graph.pick(x.stream().map(this::values).toList(), graph.whole(cell));
    }
}
