package dev.pawl.internal.search;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.setting.Setting;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;

/** Says where the held-out residuals of the squared loss show that another would suit the target. */
final class LossAdvice {
    /** Fewer rows show nothing. */
    private static final int FEWEST = 50;

    /**
     * Errors grow with the prediction where its top third has this many times the squared error of its bottom third.
     */
    private static final double GROWING = 4;

    /** Normal noise has 8% of its squares in the largest hundredth. With this share, a few rows decide the fit. */
    private static final double HEAVY = 0.4;

    private LossAdvice() {}

    /** @param errors each row's prediction less its target */
    static Optional<String> of(Settings settings, Block rows, double[] errors) {
        int[] weighed = IntStream.range(0, rows.rows())
                .filter(row -> rows.weight(row) > 0)
                .toArray();
        if (!Losses.of(settings).isQuadratic() || weighed.length < FEWEST) {
            return Optional.empty();
        }
        double[] targets =
                Arrays.stream(weighed).mapToDouble(row -> rows.targets()[row]).toArray();
        if (Arrays.stream(targets).distinct().limit(3).count() == 2) {
            return Optional.of("the target has two values, so " + Setting.LOSS.as("logistic")
                    + " would suit it, and predicts probabilities");
        }
        double[] squares = Arrays.stream(weighed)
                .boxed()
                .sorted(Comparator.comparingDouble(row -> rows.targets()[row] + errors[row]))
                .mapToDouble(row -> errors[row] * errors[row])
                .toArray();
        int third = squares.length / 3;
        double least = Arrays.stream(targets).min().orElseThrow();
        if (least >= 0
                && Arrays.stream(squares, squares.length - third, squares.length)
                                .sum()
                        > GROWING * Arrays.stream(squares, 0, third).sum()) {
            boolean counts = Arrays.stream(targets).allMatch(target -> target == Math.rint(target)) && least <= 1;
            return Optional.of("the errors grow with the prediction, and the target is "
                    + (counts ? "a count" : least > 0 ? "positive" : "0 or more") + ", so "
                    + Setting.LOSS.as(counts ? "poisson" : least > 0 ? "gamma" : "tweedie")
                    + " may suit it better; the terms then multiply");
        }
        Arrays.sort(squares);
        double largest = Arrays.stream(squares, squares.length - squares.length / 100, squares.length)
                .sum();
        return Optional.of("a hundredth of the rows have "
                        + Math.round(100 * largest / Arrays.stream(squares).sum())
                        + "% of the squared error; if they are outliers, " + Setting.LOSS.as("huber")
                        + " would suit the target better")
                .filter(advice -> largest > HEAVY * Arrays.stream(squares).sum());
    }
}
