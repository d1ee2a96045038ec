package dev.pawl.internal.problem;

import dev.pawl.internal.kernel.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * What one pass over some rows finds at a point. With dᵢ the derivative of row i's loss, every sum is weighted by wᵢ.
 *
 * @param loss Σ lossᵢ
 * @param gradient Σ dᵢ·aᵢ and Σ dᵢ
 * @param curved what only a loss that is not quadratic needs
 * @param ray the Hessian times the point, where θ needs it
 * @param confusion with several classes, for each label and then each class, the probability that rows of the one give
 *     to the other
 * @param free where some columns have no penalty, the sums over those
 */
public record Sums(
        double loss, RowSum gradient, Curved curved, RowSum ray, double[] confusion, @Nullable FrameSums free) {
    /** The sums of rows with one margin, where every column has a penalty or none has. */
    public Sums(double loss, RowSum gradient, Curved curved, RowSum ray) {
        this(loss, gradient, curved, ray, new double[0], null);
    }

    /** The same sums with those two. */
    public Sums with(double[] newConfusion, @Nullable FrameSums newFree) {
        return new Sums(loss, gradient, curved, ray, newConfusion, newFree);
    }
    /** The same sums with that gradient. */
    public Sums with(RowSum newGradient) {
        return new Sums(loss, newGradient, curved, ray, confusion, free);
    }

    /** The sums over both sets of rows. */
    public Sums plus(Sums other) {
        return new Sums(
                loss + other.loss,
                gradient.plus(other.gradient),
                curved.plus(other.curved),
                ray.plus(other.ray),
                Vectors.plus(confusion, 1, other.confusion),
                free == null || other.free == null ? null : free.plus(other.free));
    }

    /**
     * The sums behind the certificate of a loss that is not quadratic.
     *
     * @param positive the gradient over the rows with dᵢ above 0; where its columns are absent, {@code squares} bounds
     *     them
     * @param squares Σ dᵢ²
     * @param slack Σ {@link LossFunction#slack} over the rows where that is moderate
     * @param outlierLoss Σ lossᵢ over the other rows
     * @param curvature the sum of the second derivatives
     * @param worstLoss the largest loss of a row that has weight
     */
    public record Curved(
            RowSum positive, double squares, double slack, double outlierLoss, double curvature, double worstLoss) {
        /** What a quadratic loss has. */
        public static final Curved NONE = new Curved(RowSum.NONE, 0, 0, 0, 0, 0);

        Curved plus(Curved other) {
            return new Curved(
                    positive.plus(other.positive),
                    squares + other.squares,
                    slack + other.slack,
                    outlierLoss + other.outlierLoss,
                    curvature + other.curvature,
                    Math.max(worstLoss, other.worstLoss));
        }
    }
}
