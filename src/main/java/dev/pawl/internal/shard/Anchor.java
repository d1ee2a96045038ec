package dev.pawl.internal.shard;

import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.loss.LossFunction;

/**
 * A snapshot as the workers know it: enough to find its table of derivatives, or to compute that again.
 *
 * @param linear the model of the shifted target
 */
public record Anchor(int id, LossFunction loss, LinearModel linear, double targetShift) {
    /** The anchor of a point. */
    public static Anchor of(int id, Problem problem, double[] point) {
        return new Anchor(
                id,
                problem.function(),
                problem.scaling().toLinear(point),
                problem.scaling().targetShift());
    }
}
