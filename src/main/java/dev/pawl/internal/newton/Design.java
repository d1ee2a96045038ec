package dev.pawl.internal.newton;

import dev.pawl.internal.method.Move;
import dev.pawl.internal.problem.Quadratic;
import java.util.function.Function;

/**
 * The rows as one model sees them, through three kinds of pass. They may be anywhere, and a pass may serve others too.
 */
public interface Design extends Objective<Evaluation> {
    /** Sums the Hessian of the mean loss at a point, over those columns and the intercept, from every so many rows. */
    Move hessian(Evaluation at, int[] columns, int every, Function<Quadratic, Move> then);

    /** The diagonal of that Hessian for all columns. Unless a pass is spent on it, all rows count as equally curved. */
    default Move diagonal(Evaluation at, Function<double[], Move> then) {
        return then.apply(at.roughDiagonal());
    }

    /** Multiplies a direction by the Hessian of all columns. The product may be padded, and is the caller's own. */
    Move multiply(Evaluation at, double[] direction, Function<double[], Move> then);
}
