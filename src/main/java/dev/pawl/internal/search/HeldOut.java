package dev.pawl.internal.search;

import dev.pawl.internal.kernel.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/** The loss and the weight of each row that some fits were judged on. */
record HeldOut(double[] losses, double[] weights) {
    /** Those rows one after another. */
    static HeldOut joined(List<HeldOut> parts) {
        Function<Function<HeldOut, double[]>, double[]> all = field ->
                parts.stream().map(field).flatMapToDouble(Arrays::stream).toArray();
        return new HeldOut(all.apply(HeldOut::losses), all.apply(HeldOut::weights));
    }

    double mean() {
        return Vectors.dot(weights, losses) / Vectors.sum(weights);
    }

    /** That of the mean, were the rows independent. */
    double standardError() {
        double mean = mean();
        double[] shares = new double[losses.length];
        Arrays.setAll(shares, row -> weights[row] * (losses[row] - mean));
        return Math.sqrt(Vectors.dot(shares, shares)) / Vectors.sum(weights);
    }

    /** By how much each of the same rows' losses is above another model's. */
    HeldOut less(HeldOut other) {
        return new HeldOut(Vectors.plus(losses, -1, other.losses), weights);
    }
}
