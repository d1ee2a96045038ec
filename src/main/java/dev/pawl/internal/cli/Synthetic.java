package dev.pawl.internal.cli;

import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.loss.LossFunction;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Made-up rows from a known linear model.
 *
 * @param nonzeros in each row, one in each of that many equal bands of columns
 * @param condition roughly the condition number of the covariance of dense rows, made by correlating neighbours
 * @param noise the deviation of the noise, where the signal has deviation 1; labels are drawn by their probability
 * @param drift how far the true coefficients turn from the first row to the last, in right angles
 */
public record Synthetic(
        long rows,
        int columns,
        int nonzeros,
        double condition,
        double noise,
        double drift,
        LossFunction loss,
        long seed) {
    private static final int FLUSH_CHARS = 1 << 16;

    /** Writes the rows as LIBSVM text, or as CSV with a header. */
    public void write(OutputStream out, boolean csv) throws IOException {
        SplittableRandom random = new SplittableRandom(seed);
        double[] first = coefficients(random);
        double[] second = rightAngleTo(first, coefficients(random));
        int[] places = new int[nonzeros];
        double[] values = new double[nonzeros];
        StringBuilder text = new StringBuilder();
        if (csv) {
            IntStream.rangeClosed(1, columns)
                    .forEach(j -> text.append('x').append(j).append(','));
            text.append("y\n");
        }
        for (long row = 0; row < rows; row++) {
            drawRow(random, places, values);
            double angle = drift * Math.PI / 2 * row / rows;
            double margin =
                    Math.cos(angle) * dot(first, places, values) + Math.sin(angle) * dot(second, places, values);
            double noisy = margin + noise * random.nextGaussian();
            double target = loss.draw(noisy, random);
            if (csv) {
                appendCsv(text, places, values, target);
            } else {
                appendLibsvm(text, places, values, target);
            }
            if (text.length() > FLUSH_CHARS || row == rows - 1) {
                out.write(text.toString().getBytes(StandardCharsets.US_ASCII));
                text.setLength(0);
            }
        }
    }

    /** Half of them are 0, so that the Lasso has something to find. */
    private double[] coefficients(SplittableRandom random) {
        double[] coefficients = new double[columns];
        Arrays.setAll(
                coefficients,
                j -> j == 0 || random.nextBoolean() ? random.nextGaussian() * Math.sqrt(2.0 / nonzeros) : 0);
        return coefficients;
    }

    /** The part of the second vector across the first, at the first's length. One column has no room for it. */
    private double[] rightAngleTo(double[] first, double[] second) {
        if (columns == 1) {
            return new double[1];
        }
        // Both may have the first column alone.
        second[columns - 1] += 1e-3;
        double square = Vectors.dot(first, first);
        double[] across = Vectors.plus(second, -Vectors.dot(first, second) / square, first);
        return Vectors.times(Math.sqrt(square / Vectors.dot(across, across)), across);
    }

    private void drawRow(SplittableRandom random, int[] places, double[] values) {
        double correlation = (Math.sqrt(condition) - 1) / (Math.sqrt(condition) + 1);
        double fresh = Math.sqrt(1 - correlation * correlation);
        double value = random.nextGaussian();
        for (int k = 0; k < nonzeros; k++) {
            places[k] = nonzeros == columns
                    ? k
                    : random.nextInt((int) ((long) k * columns / nonzeros), (int) ((k + 1L) * columns / nonzeros));
            value = correlation * value + fresh * random.nextGaussian();
            values[k] = Math.rint(value * 1e4) / 1e4;
        }
    }

    private static double dot(double[] coefficients, int[] places, double[] values) {
        double sum = 0;
        for (int k = 0; k < places.length; k++) {
            sum += coefficients[places[k]] * values[k];
        }
        return sum;
    }

    private static void appendLibsvm(StringBuilder text, int[] places, double[] values, double target) {
        append(text, target);
        for (int k = 0; k < places.length; k++) {
            append(text.append(' ').append(places[k] + 1).append(':'), values[k]);
        }
        text.append('\n');
    }

    private void appendCsv(StringBuilder text, int[] places, double[] values, double target) {
        for (int j = 0, k = 0; j < columns; j++) {
            append(text, k < places.length && places[k] == j ? values[k++] : 0);
            text.append(',');
        }
        append(text, target);
        text.append('\n');
    }

    /** Four decimals, many times faster than a format string. */
    private static void append(StringBuilder text, double value) {
        long units = Math.round(Math.abs(value) * 1e4);
        text.append(value < 0 && units > 0 ? "-" : "").append(units / 10_000);
        if (units % 10_000 != 0) {
            int point = text.length();
            text.append(10_000 + units % 10_000).setCharAt(point, '.');
        }
    }
}
