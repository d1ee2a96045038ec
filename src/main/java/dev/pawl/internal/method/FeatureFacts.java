package dev.pawl.internal.method;

import dev.pawl.internal.problem.Columns;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What a run learnt of each feature, beside its coefficient.
 *
 * @param means weighted, which for a level is its share of the weight
 * @param spreads the standard deviations, or the root mean squares without an intercept
 * @param unbounded the features whose coefficients have no finite optimum
 * @param precision where it was asked for
 */
public record FeatureFacts(double[] means, double[] spreads, int[] unbounded, @Nullable Precision precision) {
    FeatureFacts with(@Nullable Precision found) {
        return new FeatureFacts(means, spreads, unbounded, found);
    }
    /** The facts of those columns. */
    public static FeatureFacts of(Columns columns, boolean intercept, int[] unbounded) {
        double[] means = new double[columns.width()];
        Arrays.setAll(means, j -> columns.moments().mean(j) + columns.offset()[j]);
        return new FeatureFacts(means, columns.spreads(intercept), unbounded, null);
    }
}
