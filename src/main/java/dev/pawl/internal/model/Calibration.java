package dev.pawl.internal.model;

import dev.pawl.internal.kernel.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The mean target against the mean prediction, among rows with like predictions. It keeps an even sample of the rows.
 */
public final class Calibration {
    private static final int MOST_ROWS = 1 << 16;
    private static final int MOST_GROUPS = 20;

    /** Each is a prediction, a target and a weight. */
    private List<double[]> sample = new ArrayList<>();

    private long seen;
    private long stride = 1;

    /** The means of one group. */
    public record Point(double predicted, double observed) {}

    /** Counts a row, and says whether it is to be added. */
    boolean takesNext(double weight) {
        return weight > 0 && (seen++ & (stride - 1)) == 0;
    }

    void add(double predicted, double observed, double weight) {
        sample.add(new double[] {predicted, observed, weight});
        if (sample.size() == MOST_ROWS) {
            sample = IntStream.range(0, MOST_ROWS / 2)
                    .mapToObj(k -> sample.get(2 * k))
                    .collect(Collectors.toCollection(ArrayList::new));
            stride *= 2;
        }
    }

    /** Groups of about equal size, by rising prediction. Equal predictions stay together. */
    public List<Point> points() {
        List<double[]> sorted = sample.stream()
                .sorted(Comparator.comparingDouble(row -> row[0]))
                .toList();
        int groups = (int) Math.max(1, Math.min(MOST_GROUPS, Math.sqrt(sorted.size())));
        List<Point> points = new ArrayList<>();
        double[] sums = new double[3];
        for (int k = 1; k <= sorted.size(); k++) {
            double[] row = sorted.get(k - 1);
            Vectors.add(row[2], new double[] {row[0], row[1], 1}, sums);
            if (k == sorted.size()
                    || (k * groups >= (points.size() + 1) * sorted.size() && sorted.get(k)[0] > row[0])) {
                points.add(new Point(sums[0] / sums[2], sums[1] / sums[2]));
                Arrays.fill(sums, 0);
            }
        }
        return points;
    }
}
