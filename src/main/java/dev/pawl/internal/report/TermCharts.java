package dev.pawl.internal.report;

import dev.pawl.api.RankedTerm;
import dev.pawl.internal.input.cells.Variable;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.terms.Axis;
import dev.pawl.internal.terms.Curve;
import dev.pawl.internal.terms.Effects;
import dev.pawl.internal.terms.Knots;
import dev.pawl.internal.terms.Levels;
import dev.pawl.internal.terms.Line;
import dev.pawl.internal.terms.Pair;
import dev.pawl.internal.terms.Term;
import dev.pawl.internal.terms.Terms;
import dev.pawl.internal.terms.Vocabulary;
import dev.pawl.internal.wording.Words;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.time.format.TextStyle;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * A picture of each term of a model, as {@code charts.js} describes them. Of several classes it shows the one that it
 * moves most.
 */
public final class TermCharts {
    private static final int CHARTS = 40;
    private static final int BARS = 16;

    /** The most lines of a heat map for levels, and for numbers. */
    private static final int LEVEL_LINES = 14;

    private static final int NUMBER_LINES = 64;

    private final FittedModel model;
    private final Terms terms;
    private final List<Effects> classes;

    private TermCharts(FittedModel model, Terms terms) {
        this.model = model;
        this.terms = terms;
        classes = IntStream.range(0, model.linear().classes())
                .mapToObj(label -> new Effects(terms, model.linear().only(label)))
                .toList();
    }

    /** Those of the most important terms, in that order; none for a model without terms. */
    public static List<Json> of(FittedModel model) {
        Terms terms = Terms.of(model.schema());
        return terms == null
                ? List.of()
                : model.terms().stream()
                        .limit(CHARTS)
                        .map(new TermCharts(model, terms)::chart)
                        .toList();
    }

    /** The most important terms. */
    public static Table ranking(FittedModel model, int most) {
        List<RankedTerm> all = model.terms();
        return new Table(
                all.isEmpty()
                        ? "The model has no terms"
                        : (all.size() > most ? "The first " + most + " of " : "") + Words.count(all.size(), "term")
                                + ", by the deviation of their " + unit(model),
                all.isEmpty() ? List.of() : List.of("term", "kind", "importance"),
                all.stream()
                        .limit(most)
                        .map(term -> List.of(
                                String.join(":", term.columns()), term.kind(), Table.figure(term.importance(), 3)))
                        .toList());
    }

    private static String unit(FittedModel model) {
        return model.function().isOfResidual()
                ? "effect on the prediction"
                : model.function().hasLogLink() ? "effect on the log of the prediction" : "effect on the log odds";
    }

    private Json chart(RankedTerm ranked) {
        int place = terms.list().stream()
                .map(term -> term.variables().stream().map(Variable::name).toList())
                .toList()
                .indexOf(ranked.columns());
        Term term = terms.list().get(place);
        List<double[]> tables =
                classes.stream().map(effects -> effects.table(place)).toList();
        int label = IntStream.range(0, tables.size())
                .boxed()
                .max(Comparator.comparingDouble(k -> Vectors.dot(tables.get(k), tables.get(k))))
                .orElseThrow();
        double[] table = tables.get(label);
        String name = term.name().replace(":", " × ");
        Json chart = new Json()
                .put(
                        "title",
                        tables.size() > 1 ? name + ", for " + model.classes().get(label) : name)
                .put("xLabel", term.variables().get(0).name())
                .put("yLabel", unit(model));
        if (term instanceof Curve curve) {
            return curve(curve, table, chart);
        } else if (term instanceof Pair pair) {
            return heat(pair, table, chart);
        } else if (term instanceof Levels levels) {
            return bars(
                    table, levels.counts(), k -> level(levels.column().levels().get(k)), "level", chart);
        } else if (term instanceof Vocabulary words) {
            return bars(words.effects(table), words.counts(), words.words()::get, "word", chart);
        }
        double reach = table[0] == 0 ? 1 : 2 * ranked.importance() / Math.abs(table[0]);
        double centre = ((Line) term).centre();
        return line(
                new double[] {centre - reach, centre + reach},
                new double[] {-reach * table[0], reach * table[0]},
                chart);
    }

    private static String level(String name) {
        return name.isEmpty() ? "(missing)" : name;
    }

    private static Json line(double[] x, double[] y, Json chart) {
        return chart.put(
                "series", List.of(new Json().put("name", "effect").put("x", x).put("y", y)));
    }

    private Json curve(Curve curve, double[] table, Json chart) {
        Knots knots = curve.knots();
        Variable.Part part = curve.variables().get(0).part();
        if (knots.hasMissing()) {
            // On a large table the counts are of a sample, so only their shares hold for all rows.
            double share = knots.counts()[knots.size()] / Vectors.sum(knots.counts());
            chart.put(
                    "note",
                    "A missing cell has the effect " + Table.figure(table[knots.size()], 3) + ", in "
                            + Table.figure(100 * share, 2) + "% of the rows.");
        }
        if (part == Variable.Part.WEEKDAY) {
            return chart.put(
                    "bars",
                    IntStream.range(0, knots.size())
                            .filter(k -> knots.counts()[k] > 0)
                            .mapToObj(k -> new Json()
                                    .put("name", label(part, knots.values()[k]))
                                    .put("value", table[k]))
                            .toList());
        }
        return line(knots.values(), Arrays.copyOf(table, knots.size()), chart)
                .put("spread", Arrays.copyOf(knots.counts(), knots.size()))
                .put("dates", part == Variable.Part.TREND || part == Variable.Part.YEARDAY ? part : null);
    }

    /** Those that move the most rows most, from the highest effect to the lowest. */
    private static Json bars(double[] effects, double[] counts, IntFunction<String> names, String noun, Json chart) {
        double[] strengths = new double[counts.length];
        Arrays.setAll(strengths, k -> Math.abs(effects[k]) * Math.sqrt(counts[k]) + Double.MIN_VALUE);
        return chart.put(
                        "bars",
                        Arrays.stream(Vectors.largest(strengths, BARS))
                                .boxed()
                                .sorted(Comparator.comparingDouble(k -> -effects[k]))
                                .map(k -> new Json()
                                        .put("name", names.apply(k))
                                        .put("value", effects[k])
                                        .put("rows", counts[k]))
                                .toList())
                .put(
                        "note",
                        counts.length > BARS
                                ? "The " + BARS + " of " + Words.count(counts.length, noun)
                                        + " that move the most rows most."
                                : null);
    }

    /** The lines of a heat map along an axis: which each cell goes to, or −1, and their names. */
    private record Lines(int[] ofCells, List<String> names, boolean levels) {}

    private static Lines lines(Axis axis, double[] counts) {
        int[] ofCells = new int[axis.size()];
        if (axis instanceof Axis.OfLevels levels) {
            int[] shown = Vectors.largest(Arrays.copyOf(counts, levels.places().length), LEVEL_LINES);
            Arrays.sort(shown);
            Arrays.setAll(ofCells, cell -> Math.max(-1, Arrays.binarySearch(shown, cell)));
            return new Lines(
                    ofCells,
                    Arrays.stream(shown)
                            .mapToObj(cell -> level(levels.column().levels().get(levels.places()[cell])))
                            .toList(),
                    true);
        }
        Knots knots = ((Axis.OfNumbers) axis).knots();
        int count = Math.min(knots.size(), NUMBER_LINES);
        Arrays.setAll(ofCells, cell -> cell * count / knots.size());
        return new Lines(
                ofCells,
                IntStream.range(0, count + (knots.hasMissing() ? 1 : 0))
                        .mapToObj(line -> line == count
                                ? level("")
                                : label(
                                        axis.variable().part(),
                                        knots.values()[(line * knots.size() + count - 1) / count]))
                        .toList(),
                false);
    }

    private static String label(Variable.Part part, double value) {
        return switch (part) {
            case TREND -> LocalDate.ofEpochDay((long) Math.floor(value)).toString();
            case WEEKDAY -> DayOfWeek.of((int) value).getDisplayName(TextStyle.FULL, Locale.ENGLISH);
            case YEARDAY ->
                LocalDate.ofYearDay(2000, (int) value).format(DateTimeFormatter.ofPattern("d MMM", Locale.ENGLISH));
            default -> Table.figure(value, part == Variable.Part.HOUR ? 3 : 5);
        };
    }

    /** Levels go down the side, where their names have room, and otherwise the shorter axis does. */
    private static Json heat(Pair pair, double[] table, Json chart) {
        List<Axis> axes = pair.axes();
        int across = axes.get(1).size();
        double[][] margins = {new double[axes.get(0).size()], new double[across]};
        for (int cell = 0; cell < table.length; cell++) {
            margins[0][cell / across] += pair.counts()[cell];
            margins[1][cell % across] += pair.counts()[cell];
        }
        List<Lines> both = List.of(lines(axes.get(0), margins[0]), lines(axes.get(1), margins[1]));
        int down = both.get(0).levels() != both.get(1).levels()
                ? (both.get(0).levels() ? 0 : 1)
                : both.get(0).names().size() <= both.get(1).names().size() ? 0 : 1;
        Lines rows = both.get(down);
        Lines columns = both.get(1 - down);
        double[] sums = new double[rows.names().size() * columns.names().size()];
        double[] counts = new double[sums.length];
        for (int cell = 0; cell < table.length; cell++) {
            int row = rows.ofCells()[down == 0 ? cell / across : cell % across];
            int column = columns.ofCells()[down == 0 ? cell % across : cell / across];
            if (row >= 0 && column >= 0) {
                sums[row * columns.names().size() + column] += pair.counts()[cell] * table[cell];
                counts[row * columns.names().size() + column] += pair.counts()[cell];
            }
        }
        Arrays.setAll(sums, cell -> sums[cell] / counts[cell]);
        return chart.put("xLabel", axes.get(1 - down).variable().name())
                .put("yLabel", axes.get(down).variable().name())
                .put(
                        "heat",
                        new Json()
                                .put("rows", rows.names())
                                .put("columns", columns.names())
                                .put(
                                        "rising",
                                        !rows.levels()
                                                && axes.get(down).variable().part() != Variable.Part.WEEKDAY)
                                .put("values", sums)
                                .put("counts", counts));
    }
}
