package dev.pawl.internal.shard;

import dev.pawl.api.Loss;
import dev.pawl.internal.problem.Line;
import dev.pawl.internal.problem.Problem;

/**
 * A snapshot as the workers know it: enough to find its table of derivatives, or to compute that again.
 *
 * @param line the model of the shifted target
 */
public record Anchor(int id, Loss loss, Line line, double targetShift) {
    /** The anchor of a point. */
    public static Anchor of(int id, Problem problem, double[] point) {
        return new Anchor(
                id,
                problem.loss(),
                problem.scaling().toLine(point),
                problem.scaling().targetShift());
    }
}
