package dev.pawl.internal.path;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Moments;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.method.choice.ColumnSurvey;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Snapshot;
import dev.pawl.internal.problem.Sums;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.pass.Evaluate;

/**
 * What the model without coefficients shows of where a path should lie. Slopes and curvatures are those of the mean
 * loss, along columns in the units that the penalty sees.
 *
 * @param steepest the least l1 that keeps every coefficient at 0
 * @param flatRidge an l2 that leaves the model next to nothing
 * @param leastCurvature that along the narrowest column
 * @param narrowest that column's spread over the widest one's; 1 where the columns are standardised
 * @param targetUnit under a quadratic loss the target's deviation, and otherwise 1
 * @param spreads the deviation of each column
 */
public record PathScale(
        double steepest,
        double flatRidge,
        double leastCurvature,
        double narrowest,
        double targetUnit,
        double[] spreads) {
    /** The share of the objective that a flat ridge can gain, and of a coefficient that it leaves. */
    private static final double FLAT_GAIN = 1e-3;

    private static final double FLAT_SHRINKAGE = 1e-2;

    /** Takes a pass over rows with those moments. */
    public static PathScale of(Rows rows, Moments moments, Settings settings) {
        Columns columns = new Columns(ColumnSurvey.checked(moments));
        Problem problem = Problem.of(columns, settings, Problem.Frame.PLAIN);
        double[] origin = problem.origin();
        Sums sums = new Evaluate(Anchor.of(1, problem, origin), 0, new Evaluate.Wants(false, false, false), null)
                .run(new Shard(rows.slices(), rows.width()));
        Snapshot empty = Snapshot.of(1, problem, origin, sums);
        double steepest = 0;
        double squares = 0;
        double least = Double.POSITIVE_INFINITY;
        double most = 0;
        for (int j = 0; j < rows.width(); j++) {
            double size = problem.meanSquare(j);
            steepest = Math.max(steepest, Math.abs(empty.gradient()[j]));
            squares += empty.gradient()[j] * empty.gradient()[j];
            least = size > 0 ? Math.min(least, size) : least;
            most = Math.max(most, size);
        }
        return new PathScale(
                steepest * (1 + 1e-10),
                Math.max(squares / (FLAT_GAIN * empty.objective()), empty.curvature() * most / FLAT_SHRINKAGE),
                empty.curvature() * least,
                Math.sqrt(least / most),
                problem.function().isQuadratic() ? Math.sqrt(2 * empty.objective()) : 1,
                columns.spreads(settings.intercept()));
    }
}
