package dev.pawl.testing;

import dev.pawl.Pawl;
import dev.pawl.api.Dataset;
import dev.pawl.api.Loss;
import dev.pawl.api.Model;
import dev.pawl.api.Row;
import dev.pawl.api.Settings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A small made-up data set, with a plain solver for it that shares no code with Pawl. */
public record Sample(double[][] rows, double[] targets, double[] weights) {
    /** Correlated columns of very different scales and offsets, some sparse; perhaps weighted and sorted by target. */
    public static Sample random(
            Random random, int count, int width, double density, Loss loss, boolean weighted, boolean sorted) {
        double[] scales =
                random.doubles(width).map(u -> Math.pow(10, 2 * u - 1)).toArray();
        double[] truth = random.doubles(width)
                .map(u -> u < 0.5 ? 0 : random.nextGaussian())
                .toArray();
        List<double[]> drawn = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            double[] row = new double[width + 1];
            double shared = random.nextGaussian();
            double margin = 0.3 + random.nextGaussian();
            for (int j = 0; j < width; j++) {
                double value = random.nextDouble() < density ? random.nextGaussian() + 0.5 * shared + j % 3 : 0;
                row[j] = scales[j] * value;
                margin += truth[j] * (value - density * (j % 3)) / Math.sqrt(1 + density * width / 4);
            }
            row[width] = loss == Loss.SQUARED ? margin + 5 : i < 2 ? 2 * i - 1 : Math.signum(margin);
            drawn.add(row);
        }
        if (sorted) {
            drawn.sort(Comparator.comparingDouble(row -> row[width]));
        }
        return new Sample(
                drawn.stream().map(row -> Arrays.copyOf(row, width)).toArray(double[][]::new),
                drawn.stream().mapToDouble(row -> row[width]).toArray(),
                random.doubles(count).map(u -> weighted ? Math.exp(4 * u) : 1).toArray());
    }

    /** Plain dense rows. */
    public static Sample dense(long seed, int count, int width, Loss loss) {
        return random(new Random(seed), count, width, 1, loss, false, false);
    }

    /** The rows of the public API. */
    public List<Row> asRows() {
        return IntStream.range(0, rows.length)
                .mapToObj(i -> Row.of(rows[i]).withTarget(targets[i]).withWeight(weights[i]))
                .toList();
    }

    /** As a data set. */
    public Dataset dataset() {
        return Pawl.dataset(asRows());
    }

    /** Some of the rows as CSV with the header x0, x1, ..., y. */
    public String csv(int from, int to) {
        String header = IntStream.range(0, rows[0].length)
                .mapToObj(j -> "x" + j + ",")
                .collect(Collectors.joining("", "", "y\n"));
        return header
                + IntStream.range(from, to)
                        .mapToObj(
                                i -> Arrays.stream(rows[i])
                                                .mapToObj(value -> value + ",")
                                                .collect(Collectors.joining()) + targets[i] + "\n")
                        .collect(Collectors.joining());
    }

    /** Some of the rows as LIBSVM text. */
    public String libsvm(int from, int to) {
        return IntStream.range(from, to)
                .mapToObj(i -> targets[i]
                        + IntStream.range(0, rows[i].length)
                                .filter(j -> rows[i][j] != 0)
                                .mapToObj(j -> " " + (j + 1) + ":" + rows[i][j])
                                .collect(Collectors.joining())
                        + "\n")
                .collect(Collectors.joining());
    }

    /** Some of the rows. */
    public Sample range(int from, int to) {
        return new Sample(
                Arrays.copyOfRange(rows, from, to),
                Arrays.copyOfRange(targets, from, to),
                Arrays.copyOfRange(weights, from, to));
    }

    /** F, straight from its definition. */
    public double objective(Settings settings, double[] x, double intercept) {
        double sum = 0;
        for (int i = 0; i < rows.length; i++) {
            double margin = intercept;
            for (int j = 0; j < x.length; j++) {
                margin += rows[i][j] * x[j];
            }
            sum += weights[i]
                    * (settings.loss() == Loss.SQUARED
                            ? Math.pow(margin - targets[i], 2) / 2
                            : Math.max(0, -targets[i] * margin) + Math.log1p(Math.exp(-Math.abs(margin))));
        }
        double value = sum / Arrays.stream(weights).sum();
        for (int j = 0; j < x.length; j++) {
            double scaled = x[j] == 0 ? 0 : x[j] * unit(settings, j);
            value += settings.l1() * Math.abs(scaled) + settings.l2() * scaled * scaled / 2;
        }
        return value;
    }

    /** F at a model. */
    public double objective(Settings settings, Model model) {
        return objective(settings, model.coefficients(), model.intercept());
    }

    /** F*, by cyclic coordinate descent on an upper bound of the loss, until nothing moves. */
    public double minimum(Settings settings) {
        int width = rows[0].length;
        double total = Arrays.stream(weights).sum();
        double[][] columns = new double[width + 1][];
        double[] centres = IntStream.range(0, width)
                .mapToDouble(j -> settings.intercept() ? mean(j, 0, 1) : 0)
                .toArray();
        Arrays.setAll(columns, j -> Arrays.stream(rows)
                .mapToDouble(row -> j < width ? row[j] - centres[j] : settings.intercept() ? 1 : 0)
                .toArray());
        double[] units = IntStream.rangeClosed(0, width)
                .mapToDouble(j -> j < width ? unit(settings, j) : 0)
                .toArray();
        double[] x = new double[width + 1];
        double[] margins = new double[rows.length];
        double gained = 1;
        for (int sweep = 0; sweep < 200_000 && gained > 1e-21; sweep++) {
            gained = 0;
            for (int j = 0; j <= width; j++) {
                double slope = 0;
                double bound = 0;
                for (int i = 0; i < rows.length; i++) {
                    if (columns[j][i] != 0) {
                        boolean squared = settings.loss() == Loss.SQUARED;
                        slope += weights[i]
                                / total
                                * columns[j][i]
                                * (squared
                                        ? margins[i] - targets[i]
                                        : -targets[i] / (1 + Math.exp(targets[i] * margins[i])));
                        bound += weights[i] / total * columns[j][i] * columns[j][i] * (squared ? 1 : 0.25);
                    }
                }
                double pulled = bound * x[j] - slope;
                double fresh = bound < 1e-20
                        ? 0
                        : Math.signum(pulled)
                                * Math.max(Math.abs(pulled) - settings.l1() * units[j], 0)
                                / (bound + settings.l2() * units[j] * units[j]);
                for (int i = 0; i < rows.length; i++) {
                    margins[i] += (fresh - x[j]) * columns[j][i];
                }
                gained += bound * (fresh - x[j]) * (fresh - x[j]);
                x[j] = fresh;
            }
        }
        return objective(
                settings,
                Arrays.copyOf(x, width),
                x[width]
                        - IntStream.range(0, width)
                                .mapToDouble(j -> centres[j] * x[j])
                                .sum());
    }

    private double unit(Settings settings, int column) {
        return settings.standardize() ? Math.sqrt(mean(column, settings.intercept() ? mean(column, 0, 1) : 0, 2)) : 1;
    }

    private double mean(int column, double centre, int power) {
        return IntStream.range(0, rows.length)
                        .mapToDouble(i -> weights[i] * Math.pow(rows[i][column] - centre, power))
                        .sum()
                / Arrays.stream(weights).sum();
    }
}
