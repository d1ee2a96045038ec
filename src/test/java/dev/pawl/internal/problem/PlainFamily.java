package dev.pawl.internal.problem;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.Pawl;
import dev.pawl.api.Dataset;
import dev.pawl.api.Loss;
import dev.pawl.api.Model;
import dev.pawl.api.Row;
import dev.pawl.api.Settings;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.testing.PlainLoss;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A made-up problem under any loss, with offsets, factors and bounds, and a solver that shares no code with Pawl. */
final class PlainFamily {
    final Settings.Builder settings;
    /** The levels of the text columns, which follow three numbers; none where all columns are numbers. */
    private final int[] levels;

    private final Loss loss;
    private final int classes;
    private final double[][] rows;
    private final double[] targets;
    private final double[] weights;
    private final double[] offsets;
    private final double[] spreads;
    /** What the penalty multiplies each coefficient by. */
    private final double[] units;

    private final double[] factors;
    private final double[] lower;
    private final double[] upper;
    private final double l1;
    private final double l2;

    /** Of every four seeds, one has factors, one has bounds, and one has both and an offset. */
    PlainFamily(Loss loss, int seed) {
        this(loss, seed, new int[0]);
    }

    /** The same with text columns, whose levels are raw under an even seed. */
    PlainFamily(Loss loss, int seed, int... levels) {
        this.levels = levels;
        Random random = new Random(seed * 7919L + 13);
        this.loss = loss;
        boolean sparse = seed % 5 == 4 || levels.length > 0;
        int width = levels.length > 0 ? 3 + Arrays.stream(levels).sum() : sparse ? 130 : 5;
        classes = loss == Loss.MULTINOMIAL ? 3 : 1;
        rows = new double[sparse ? 300 : 150][width];
        targets = new double[rows.length];
        weights = random.doubles(rows.length, 0.5, 2).toArray();
        offsets = random.doubles(rows.length)
                .map(u -> seed % 4 == 3 && classes == 1 ? u - 0.3 : 0)
                .toArray();
        for (int i = 0; i < rows.length; i++) {
            double margin = drawNumbers(i, levels.length > 0 ? 3 : width, sparse, random);
            targets[i] = new PlainLoss(loss).target(margin + drawLevels(i, random) + random.nextGaussian());
        }
        l1 = seed % 3 == 0 ? 0 : levels.length > 0 && seed % 2 == 0 ? 0.004 : 0.02;
        l2 = seed % 3 == 1 ? 0 : 0.05;
        settings = Settings.builder()
                .loss(loss)
                .l1(l1)
                .l2(l2)
                .proportions(loss == Loss.LOGISTIC)
                .workers(1 + seed % 2);
        if (loss == Loss.HUBER) {
            settings.huberDelta(PlainLoss.DELTA);
        }
        spreads = IntStream.range(0, width).mapToDouble(this::spread).toArray();
        boolean raw = levels.length > 0 && seed % 2 == 0;
        settings.standardizeLevels(!raw);
        units = IntStream.range(0, width)
                .mapToDouble(j -> raw && j >= 3 ? 1 : spreads[j])
                .toArray();
        factors = Vectors.filled(width, 1);
        lower = Vectors.filled(width, Double.NEGATIVE_INFINITY);
        upper = Vectors.filled(width, Double.POSITIVE_INFINITY);
        constrain(seed);
    }

    /** Fills the first cells of a row, and returns its margin so far. */
    private double drawNumbers(int i, int count, boolean sparse, Random random) {
        double margin = offsets[i];
        for (int j = 0; j < count; j++) {
            rows[i][j] = sparse && j > 0 && random.nextInt(60) > 0 && i != j ? 0 : 0.5 + random.nextGaussian();
            margin += rows[i][j] * (j % 3 - 1) * 0.4;
        }
        return margin;
    }

    private void constrain(int seed) {
        if (seed % 2 == 1) {
            factors[0] = 0;
            factors[2] = 3;
            settings.penaltyFactor(Map.of("x0", 0.0, "x2", 3.0));
        }
        if (seed % 4 >= 2) {
            Arrays.fill(lower, -0.1);
            lower[1] = 0.05;
            upper[2] = 0.1;
            settings.lower(Map.of(Settings.ALL_COLUMNS, -0.1, "x1", 0.05)).upper(Map.of("x2", 0.1));
        }
    }

    /** Every level comes once, and after that the first ones are the common ones. */
    private double drawLevels(int i, Random random) {
        double effect = 0;
        for (int c = 0, first = 3; c < levels.length; first += levels[c++]) {
            int level = i < levels[c] ? i : (int) (levels[c] * Math.pow(random.nextDouble(), 3));
            rows[i][first + level] = 1;
            effect += 0.4 * (level % 3 - 1);
        }
        return effect;
    }

    private double spread(int j) {
        double[] column = Arrays.stream(rows).mapToDouble(row -> row[j]).toArray();
        double mean = Vectors.dot(weights, column) / Vectors.sum(weights);
        return Math.sqrt(Vectors.dot(weights, Vectors.times(column, column)) / Vectors.sum(weights) - mean * mean);
    }

    Dataset dataset() {
        return Pawl.dataset(IntStream.range(0, rows.length)
                .mapToObj(i -> {
                    Map<String, Object> cells = new LinkedHashMap<>();
                    for (int j = 0; j < rows[i].length; j++) {
                        if (j < 3 || levels.length == 0) {
                            cells.put("x" + j, rows[i][j]);
                        } else if (rows[i][j] == 1) {
                            cells.put("x" + cells.size(), "k" + (1000 + j));
                        }
                    }
                    Row row = Row.named(cells).withTarget(targets[i]).withWeight(weights[i]);
                    return offsets[0] == 0 ? row : row.withOffset(offsets[i]);
                })
                .toList());
    }

    /** The mean loss at a point that has, class after class, the coefficients and the intercept. */
    private double meanLoss(double[] x, double[] gradient) {
        int size = spreads.length + 1;
        double total = Vectors.sum(weights);
        double sum = 0;
        double[] z = new double[classes];
        for (int i = 0; i < rows.length; i++) {
            for (int k = 0; k < classes; k++) {
                z[k] = offsets[i] + x[k * size + size - 1];
                for (int j = 0; j < size - 1; j++) {
                    z[k] += rows[i][j] * x[k * size + j];
                }
            }
            sum += weights[i] / total * new PlainLoss(loss).evaluate(z, targets[i]);
            for (int k = 0; k < classes; k++) {
                for (int j = 0; j < size; j++) {
                    gradient[k * size + j] += weights[i] / total * z[k] * (j < size - 1 ? rows[i][j] : 1);
                }
            }
        }
        return sum;
    }

    private double objective(double[] x) {
        double value = meanLoss(x, new double[x.length]);
        for (int at = 0; at < x.length; at++) {
            int j = at % (spreads.length + 1);
            if (j < spreads.length) {
                assertThat(x[at]).isBetween(lower[j], upper[j]);
                value += factors[j] * (l1 * Math.abs(units[j] * x[at]) + l2 * Math.pow(units[j] * x[at], 2) / 2);
            }
        }
        return value;
    }

    /** F at a model, straight from its definition. */
    double objective(Model model) {
        return objective(
                classes == 1
                        ? DoubleStream.concat(Arrays.stream(model.coefficients()), DoubleStream.of(model.intercept()))
                                .toArray()
                        : model.classes().stream()
                                .flatMapToDouble(label -> DoubleStream.concat(
                                        Arrays.stream(model.coefficients(label)),
                                        DoubleStream.of(model.intercept(label))))
                                .toArray());
    }

    /** F*, by proximal gradient steps that grow until one raises the objective. */
    double minimum() {
        double[] x = step(new double[classes * (spreads.length + 1)], 0);
        double least = objective(x);
        for (double length = 0.1; length > 1e-7; ) {
            double[] next = step(x, length);
            double value = objective(next);
            length *= value < least ? 1.2 : 0.3;
            x = value < least ? next : x;
            least = value < least ? value : least;
        }
        return least;
    }

    private double[] step(double[] x, double length) {
        double[] next = new double[x.length];
        meanLoss(x, next);
        for (int at = 0; at < x.length; at++) {
            int j = at % (spreads.length + 1);
            if (j == spreads.length) {
                next[at] = x[at] - length * next[at];
            } else {
                double moved = spreads[j] * x[at] - length * next[at] / spreads[j];
                double ratio = units[j] / spreads[j];
                double shrunk = Math.signum(moved)
                        * Math.max(0, Math.abs(moved) - length * l1 * factors[j] * ratio)
                        / (1 + length * l2 * factors[j] * ratio * ratio);
                next[at] = Math.max(lower[j], Math.min(upper[j], shrunk / spreads[j]));
            }
        }
        return next;
    }
}
