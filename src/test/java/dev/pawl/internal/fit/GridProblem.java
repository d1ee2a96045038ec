package dev.pawl.internal.fit;

import dev.pawl.api.Loss;
import dev.pawl.api.Row;
import dev.pawl.api.Settings;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.testing.PlainLoss;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;

/** A made-up problem of some shape with one option, and a solver of it that shares no code with Pawl. */
final class GridProblem {
    /** The rows, the columns of numbers, and the levels of each text column. */
    enum Shape {
        TALL(180, 5),
        WIDE(45, 400),
        CODED(840, 3, 4, 400);

        final int rows;
        final int numbers;
        final int[] levels;

        Shape(int rows, int numbers, int... levels) {
            this.rows = rows;
            this.numbers = numbers;
            this.levels = levels;
        }
    }

    enum Option {
        PLAIN,
        OFFSET,
        FACTORS,
        FREE,
        BOUNDS,
        MISSING
    }

    private final PlainLoss loss;
    private final Loss name;
    private final Shape shape;
    private final Option option;
    private final int width;
    private final int classes;

    /** Each row's columns and its numbers there, of which a missing one is NaN. */
    private final int[][] columns;

    private final double[][] values;
    private final double[] targets;
    private final double[] weights;
    private final double[] offsets;

    GridProblem(Loss name, Shape shape, Option option) {
        this.name = name;
        this.loss = new PlainLoss(name);
        this.shape = shape;
        this.option = option;
        width = shape.numbers + Arrays.stream(shape.levels).sum();
        classes = name == Loss.MULTINOMIAL ? 3 : 1;
        Random random = new Random(31L * name.ordinal() + shape.ordinal());
        columns = new int[shape.rows][shape.numbers + shape.levels.length];
        values = new double[shape.rows][columns[0].length];
        targets = new double[shape.rows];
        weights = random.doubles(shape.rows, 0.5, 2).toArray();
        offsets = random.doubles(shape.rows)
                .map(u -> option == Option.OFFSET ? u - 1 : 0)
                .toArray();
        for (int i = 0; i < shape.rows; i++) {
            double margin = drawRow(i, random);
            // The first rows have every class and a count above 0, so each fold has an optimum.
            targets[i] = loss.target(i < 3 ? i - 1 : margin + offsets[i] + random.nextGaussian());
        }
    }

    private double drawRow(int i, Random random) {
        double margin = 0;
        for (int j = 0; j < shape.numbers; j++) {
            double value = random.nextGaussian();
            margin += j < 6 ? value * (j % 3 - 1) * 0.5 : 0;
            columns[i][j] = j;
            values[i][j] =
                    option == Option.MISSING && j < 2 && i % 5 == j ? Double.NaN : (0.5 + value) * Math.pow(10, j % 3);
        }
        for (int c = 0, first = shape.numbers; c < shape.levels.length; first += shape.levels[c++]) {
            int level = i >= shape.rows - shape.levels[c]
                    ? shape.rows - 1 - i
                    : (int) (shape.levels[c] * Math.pow(random.nextDouble(), 3));
            columns[i][shape.numbers + c] = first + level;
            values[i][shape.numbers + c] = 1;
            margin += 0.4 * (level % 3 - 1);
        }
        return margin;
    }

    /** Under missing cells the first column is free too, as that needs its markers. */
    private double factor(int j) {
        return option == Option.FACTORS
                ? (j == 0 ? 0.2 : j == 2 ? 3 : 1)
                : j == 0 && (option == Option.FREE || option == Option.MISSING) ? 0 : 1;
    }

    /** Under half the losses only two columns have bounds. */
    boolean isNonnegative() {
        return option == Option.BOUNDS && name.ordinal() % 2 == 0;
    }

    private double clamp(int j, double x) {
        return option != Option.BOUNDS
                ? x
                : Math.max(
                        j == 1 ? 0.002 : isNonnegative() ? 0 : Double.NEGATIVE_INFINITY,
                        j == 2 ? Math.min(x, 0.001) : x);
    }

    Settings.Builder settings() {
        Settings.Builder settings = Settings.builder()
                .loss(name)
                .proportions(name == Loss.LOGISTIC)
                .standardizeLevels(shape != Shape.CODED);
        if (name == Loss.HUBER) {
            settings.huberDelta(PlainLoss.DELTA);
        }
        return switch (option) {
            case FACTORS -> settings.penaltyFactor(Map.of("x0", 0.2, "x2", 3.0));
            case FREE, MISSING -> settings.penaltyFactor(Map.of("x0", 0.0));
            case BOUNDS ->
                settings.nonnegative(isNonnegative()).lower(Map.of("x1", 0.002)).upper(Map.of("x2", 0.001));
            default -> settings;
        };
    }

    List<Row> rows() {
        return IntStream.range(0, shape.rows)
                .mapToObj(i -> {
                    Map<String, Object> cells = new LinkedHashMap<>();
                    for (int k = 0; k < values[i].length; k++) {
                        cells.put(
                                k < shape.numbers ? "x" + k : "text" + k,
                                k < shape.numbers ? (Object) values[i][k] : "k" + (10_000 + columns[i][k]));
                    }
                    Row row = Row.named(cells).withTarget(targets[i]).withWeight(weights[i]);
                    return option == Option.OFFSET ? row.withOffset(offsets[i]) : row;
                })
                .toList();
    }

    /** The optimum on the first rows, which it standardises and fills by themselves. */
    final class Optimum {
        private final int rows;
        private final double l1;
        private final double l2;
        private final double total;
        private final double[] means = new double[width];
        private final double[] units = new double[width];

        /**
         * The mean square of each centred column, with the intercept's, and a little more: steps go with its inverse.
         */
        private final double[] squares = new double[width + 1];

        /** For each class the coefficients, and last the margin at the means of the columns of numbers. */
        private double[] x = new double[classes * (width + 1)];

        private double objective;

        /** By FISTA with backtracking, which starts afresh when the objective rises, and ends when it then stays. */
        Optimum(int rows, double l1, double l2) {
            this.rows = rows;
            this.l1 = l1;
            this.l2 = l2;
            total = Arrays.stream(weights, 0, rows).sum();
            measure();
            x = step(x, new double[x.length], 0);
            objective = loss(x, 0, rows, new double[x.length]) / total + penalty(x);
            double[] before = x;
            double length = 1;
            for (int run = 0, failures = 0; failures < 2; ) {
                double[] from = Vectors.plus(x, run / (run + 3.0), Vectors.plus(x, -1, before));
                double[] gradient = new double[x.length];
                double there = loss(from, 0, rows, gradient) / total;
                double[] next;
                double value;
                for (length *= run == 0 ? 2 : 1; ; length /= 2) {
                    next = step(from, gradient, length);
                    value = loss(next, 0, rows, new double[x.length]) / total;
                    if (value <= there * (1 + 1e-14) + bound(Vectors.plus(next, -1, from), gradient, length)) {
                        break;
                    }
                }
                value += penalty(next);
                boolean fell = value < objective * (1 - 1e-14);
                run = fell ? run + 1 : 0;
                failures = fell ? 0 : failures + 1;
                before = x;
                x = fell ? next : x;
                objective = fell ? value : objective;
            }
        }

        /** How far the mean loss may rise along a change, if that length is short enough. */
        private double bound(double[] change, double[] gradient, double length) {
            return IntStream.range(0, change.length)
                    .mapToDouble(at ->
                            change[at] * (gradient[at] / total + change[at] * squares[at % (width + 1)] / length / 2))
                    .sum();
        }

        private void measure() {
            for (int j = 0; j < shape.numbers; j++) {
                int column = j;
                int[] present = IntStream.range(0, rows)
                        .filter(i -> !Double.isNaN(values[i][column]))
                        .toArray();
                means[j] = Arrays.stream(present)
                                .mapToDouble(i -> weights[i] * values[i][column])
                                .sum()
                        / Arrays.stream(present).mapToDouble(i -> weights[i]).sum();
                units[j] = Math.sqrt(Arrays.stream(present)
                                .mapToDouble(i -> weights[i] * Math.pow(values[i][column] - means[column], 2))
                                .sum()
                        / total);
            }
            Arrays.fill(units, shape.numbers, width, 1);
            Arrays.fill(squares, 1e-4);
            squares[width] = 1;
            for (int i = 0; i < rows; i++) {
                for (int e = 0; e < values[i].length; e++) {
                    squares[columns[i][e]] += weights[i] / total * centred(i, e) * centred(i, e);
                }
            }
        }

        /** The weighted loss of some rows, whose gradient it adds to a vector. */
        private double loss(double[] point, int from, int to, double[] gradient) {
            double sum = 0;
            double[] z = new double[classes];
            for (int i = from; i < to; i++) {
                for (int k = 0; k < classes; k++) {
                    z[k] = offsets[i] + point[k * (width + 1) + width];
                    for (int e = 0; e < values[i].length; e++) {
                        z[k] += centred(i, e) * point[k * (width + 1) + columns[i][e]];
                    }
                }
                sum += weights[i] * loss.evaluate(z, targets[i]);
                for (int k = 0; k < classes; k++) {
                    gradient[k * (width + 1) + width] += weights[i] * z[k];
                    for (int e = 0; e < values[i].length; e++) {
                        gradient[k * (width + 1) + columns[i][e]] += weights[i] * z[k] * centred(i, e);
                    }
                }
            }
            return sum;
        }

        private double centred(int i, int e) {
            return Double.isNaN(values[i][e]) ? 0 : values[i][e] - means[columns[i][e]];
        }

        private double penalty(double[] point) {
            double value = 0;
            for (int at = 0; at < point.length; at++) {
                int j = at % (width + 1);
                double scaled = j == width ? 0 : units[j] * point[at];
                value += factor(j) * (l1 * Math.abs(scaled) + l2 * scaled * scaled / 2);
            }
            return value;
        }

        private double[] step(double[] from, double[] gradient, double length) {
            double[] next = new double[from.length];
            for (int at = 0; at < from.length; at++) {
                int j = at % (width + 1);
                double moved = from[at] - length / squares[j] * gradient[at] / total;
                double rate = j == width ? 0 : length / squares[j] * factor(j) * units[j];
                next[at] = j == width
                        ? moved
                        : clamp(
                                j,
                                Math.signum(moved)
                                        * Math.max(0, Math.abs(moved) - rate * l1)
                                        / (1 + rate * l2 * units[j]));
            }
            return next;
        }

        double objective() {
            return objective;
        }

        /** The weighted loss of the rows from its own on to that one. An unseen level gets its column's mean effect. */
        double heldOutLoss(int to) {
            double[] shares = new double[width];
            IntStream.range(0, rows)
                    .forEach(i -> Arrays.stream(columns[i]).forEach(j -> shares[j] += weights[i] / total));
            double[] filled = x.clone();
            for (int at = 0; at < x.length; at += width + 1) {
                for (int c = 0, first = shape.numbers; c < shape.levels.length; first += shape.levels[c++]) {
                    int base = at;
                    double mean = IntStream.range(first, first + shape.levels[c])
                            .mapToDouble(j -> shares[j] * x[base + j])
                            .sum();
                    IntStream.range(first, first + shape.levels[c])
                            .filter(j -> shares[j] == 0)
                            .forEach(j -> filled[base + j] = mean);
                }
            }
            return loss(filled, rows, to, new double[x.length]);
        }
    }

    /** The mean held-out loss of two folds in time order. */
    double heldOutLoss(double l1, double l2) {
        int third = shape.rows / 3;
        return (new Optimum(third, l1, l2).heldOutLoss(2 * third)
                        + new Optimum(2 * third, l1, l2).heldOutLoss(shape.rows))
                / Arrays.stream(weights, third, shape.rows).sum();
    }

    /** F*. */
    double minimum(double l1, double l2) {
        return new Optimum(shape.rows, l1, l2).objective();
    }
}
