package dev.pawl.internal.terms;

import dev.pawl.internal.data.BlockBuilder;
import dev.pawl.internal.data.SparseBlock;
import dev.pawl.internal.input.cells.Variable;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.store.Json;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A continuous function of a number, which is straight between its knots. Beyond them it goes on with its overall slope
 * for as far again as they reach, and is level from there, but for an effect that wild training cells may have. A part
 * of a date that comes round again ends where it began. A missing cell counts as the median, with an effect of its own
 * if training had one.
 */
public final class Curve implements Term.Coded {
    /** Its three parts: the plain line, the broad bends, and the fine ones. */
    public static final String LINE = "line";

    public static final String BROAD = "broad";
    public static final String FINE = "fine";
    static final List<String> PARTS = List.of(LINE, BROAD, FINE);

    /** A trend may need a knot for each day. */
    static final int MOST_KNOTS = 4097;

    private static final int TREND_KNOTS = 1025;

    /** The gaps between the knots of a curve. The curves of a wide table share the last number of them. */
    private static final int USUAL_GAPS = 256;

    private static final int FEWEST_GAPS = 8;
    private static final int SHARED_GAPS = 16_384;

    /** A row has a feature for every step below it, so steps are fewer than hats. */
    private static final int STEP_KNOTS = 65;

    private static final int BROAD_DEPTH = 3;

    /** The line's feature has this deviation, beside the 0.58 of the rank. */
    private static final double LINE_SCALE = 0.5;

    /** The height of the feature that only wild cells have. It takes their residuals, which then bend nothing else. */
    private static final double FAR = 10;

    private final Variable variable;
    private final Shape shape;
    private final Knots knots;

    /** The knots, with two more before them and two after. */
    private final double[] ends;

    private final List<Feature> features = new ArrayList<>();
    private final SparseBlock basis;

    /** Whether it may both rise and fall. */
    public enum Shape {
        FREE,
        INCREASING,
        DECREASING;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** A function of a knot's place, from −2 to one more than the number of knots. */
    private record Feature(String part, String suffix, IntToDoubleFunction at) {}

    Curve(Variable variable, Shape shape, Knots knots, Set<String> parts) {
        this.variable = variable;
        this.shape = shape;
        this.knots = knots;
        int size = knots.size();
        double reach = size > 1 ? knots.values()[size - 1] - knots.values()[0] : 1 + Math.abs(knots.values()[0]);
        ends = new double[size + 4];
        System.arraycopy(knots.values(), 0, ends, 2, size);
        for (int k = 1; k >= 0; k--) {
            double step = k == 1 ? reach : (Knots.WILD - 1) * reach;
            ends[k] = Math.min(ends[k + 1] - step, Math.nextDown(ends[k + 1]));
            ends[size + 3 - k] = Math.max(ends[size + 2 - k] + step, Math.nextUp(ends[size + 2 - k]));
        }
        addFeatures(size);
        features.removeIf(feature -> !parts.contains(feature.part()));
        basis = buildBasis();
    }

    /** The curve of those rows with those parts. It has none where they have nothing to tell apart. */
    static Curve of(Variable variable, Shape shape, Observations rows, Set<String> parts) {
        Variable.Part part = variable.part();
        int share = Integer.highestOneBit(SHARED_GAPS / rows.numberColumns());
        int usual = 1 + Math.max(FEWEST_GAPS, Math.min(USUAL_GAPS, share));
        int most = shape != Shape.FREE
                ? Math.min(usual, STEP_KNOTS)
                : part == Variable.Part.TREND ? TREND_KNOTS : part == Variable.Part.YEARDAY ? part.to : usual;
        Knots knots = Knots.of(rows, variable, most);
        if (knots.size() == 0) {
            return new Curve(variable, shape, new Knots(new double[1], new double[] {1, 0}), Set.of());
        }
        return new Curve(
                variable,
                shape,
                part.isPeriodic() && knots.size() > 1 ? knots.spanning(part.from, part.to) : knots,
                parts);
    }

    private void addFeatures(int size) {
        double sign = shape == Shape.DECREASING ? -1 : 1;
        boolean slopes = size > 1 && !variable.part().isPeriodic();
        if (slopes) {
            double mean = Vectors.dot(knots.values(), knots.counts()) / knots.present();
            double[] centred = Arrays.stream(knots.values())
                    .map(x -> (x - mean) / (ends[2] - ends[1]))
                    .toArray();
            double spread = Math.sqrt(Vectors.dot(Vectors.times(centred, centred), knots.counts()) / knots.present());
            double unit = sign * spread * (ends[2] - ends[1]) / LINE_SCALE;
            features.add(new Feature(LINE, "", knot -> (ends[Math.max(-1, Math.min(size, knot)) + 2] - mean) / unit));
            features.add(new Feature(LINE, "~far below", knot -> knot == -2 ? -sign * FAR : 0));
            features.add(new Feature(LINE, "~far above", knot -> knot == size + 1 ? sign * FAR : 0));
        }
        if (knots.hasMissing()) {
            features.add(new Feature(LINE, "=(missing)", knot -> 0));
        }
        if (shape != Shape.FREE) {
            double height = sign * Math.sqrt(4.0 / size);
            IntStream.range(1, size > 2 ? size : 0)
                    .forEach(step ->
                            features.add(new Feature(BROAD, "~step " + step, knot -> knot >= step ? height : 0)));
            return;
        } else if (slopes && size > 2) {
            features.add(new Feature(BROAD, "~rank", knot -> knot < 0 ? -3 : knot >= size ? 3 : Hat.rank(knot, size)));
        }
        for (Hat hat : Hat.over(size, Integer.MAX_VALUE)) {
            features.add(new Feature(hat.depth() <= BROAD_DEPTH ? BROAD : FINE, "~bend " + hat.peak(), hat::at));
        }
    }

    /** Two cells for each of the ends: its values, and their changes up to the next. The last is a missing cell. */
    private SparseBlock buildBasis() {
        BlockBuilder out = new BlockBuilder();
        double[] here = valuesAt(-2);
        for (int knot = -2; knot <= knots.size() + 1; knot++) {
            double[] next = valuesAt(Math.min(knot, knots.size()) + 1);
            addCell(here, next, 0, out);
            addCell(here, next, 1, out);
            here = next;
        }
        double[] missing = valuesAt(knots.median());
        for (int j = 0; j < missing.length; j++) {
            missing[j] = isIndicator(j) ? 1 : missing[j];
        }
        addCell(missing, missing, 0, out);
        return out.buildSparse(features.size());
    }

    private double[] valuesAt(int knot) {
        double[] values = new double[features.size()];
        for (int j = 0; j < values.length; j++) {
            values[j] = features.get(j).at().applyAsDouble(knot);
        }
        return values;
    }

    private static void addCell(double[] here, double[] next, int change, BlockBuilder out) {
        for (int j = 0; j < here.length; j++) {
            if (here[j] != 0 || next[j] != 0) {
                out.add(j, change == 0 ? here[j] : next[j] - here[j]);
            }
        }
        out.endRow(0, 1);
    }

    private boolean isIndicator(int place) {
        return features.get(place).suffix().startsWith("=");
    }

    public Shape shape() {
        return shape;
    }

    public Knots knots() {
        return knots;
    }

    /** The features whose coefficients may not be negative. */
    IntStream bounded() {
        return IntStream.range(0, shape == Shape.FREE ? 0 : width()).filter(j -> !isIndicator(j));
    }

    /** Its value at each knot, and last that of a missing cell. */
    public double[] atKnots(double[] x) {
        double[] values = values(x);
        return IntStream.rangeClosed(0, knots.size())
                .mapToDouble(knot -> values[knot < knots.size() ? 2 * knot + 4 : values.length - 1])
                .toArray();
    }

    @Override
    public String kind() {
        return features.stream().allMatch(feature -> feature.part().equals(LINE)) ? "line" : "curve";
    }

    @Override
    public List<Variable> variables() {
        return List.of(variable);
    }

    @Override
    public List<Part> parts() {
        return PARTS.stream()
                .map(name -> new Part(
                        name,
                        (int) features.stream()
                                .filter(feature -> feature.part().equals(name))
                                .count(),
                        1))
                .filter(part -> part.width() > 0)
                .toList();
    }

    @Override
    public int width() {
        return features.size();
    }

    @Override
    public String feature(int place) {
        return name() + features.get(place).suffix();
    }

    @Override
    public double mean(double[] x) {
        return Vectors.dot(knots.counts(), atKnots(x)) / Vectors.sum(knots.counts());
    }

    @Override
    public Term keeping(Set<String> parts) {
        return new Curve(variable, shape, knots, parts);
    }

    @Override
    public Term learntFrom(Observations rows) {
        return of(
                variable,
                shape,
                rows,
                Set.copyOf(parts().stream().map(Part::name).toList()));
    }

    @Override
    public SparseBlock basis() {
        return basis;
    }

    @Override
    public Cells cells(Observations rows) {
        return rows.keep(knots, Cells.class, () -> locate(rows.values(variable)));
    }

    private Cells locate(double[] values) {
        int[] cells = new int[values.length];
        double[] shares = new double[values.length];
        for (int row = 0; row < values.length; row++) {
            double value = values[row];
            int below = Double.isNaN(value) ? ends.length : Knots.below(ends, value);
            cells[row] = 2 * Math.max(below, 0);
            if (below >= 0 && below < ends.length - 1) {
                shares[row] = (value - ends[below]) / (ends[below + 1] - ends[below]);
            }
        }
        return new Cells(cells, Vectors.isZero(shares) ? new double[0] : shares);
    }

    @Override
    public Json json() {
        return new Json().put("kind", "curve").put("shape", shape).putAll(knots.json());
    }

    /** The value at the first end, and of each change the share that the number has passed. */
    @Override
    public String onnx(TermGraph graph, List<double[]> x) {
        List<double[]> values = x.stream().map(this::values).toList();
        double[] from = Arrays.copyOf(ends, ends.length - 1);
        double[] widths = Vectors.plus(Arrays.copyOfRange(ends, 1, ends.length), -1, from);
        String number = graph.numbers(variable);
        String shares =
                graph.clamped(graph.apply("Div", graph.apply("Sub", number, graph.row(from)), graph.row(widths)));
        String changes =
                graph.table(pick(values, IntStream.range(0, from.length).map(end -> 2 * end + 1)));
        String inside =
                graph.apply("Add", graph.apply("MatMul", shares, changes), graph.table(pick(values, IntStream.of(0))));
        return graph.apply(
                "Where", graph.isNumber(number), inside, graph.table(pick(values, IntStream.of(2 * ends.length))));
    }

    private static List<double[]> pick(List<double[]> values, IntStream cells) {
        int[] places = cells.toArray();
        return values.stream().map(ofClass -> Vectors.pick(ofClass, places)).toList();
    }
}
