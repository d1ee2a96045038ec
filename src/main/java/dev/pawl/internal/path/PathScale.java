package dev.pawl.internal.path;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Moments;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.newton.QuadraticSolver;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.FeatureTerms;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Quadratic;
import dev.pawl.internal.problem.Subframe;
import dev.pawl.internal.problem.certificate.Snapshot;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.Gatherer;
import dev.pawl.internal.shard.LossTable;
import dev.pawl.internal.shard.pass.Evaluate;
import dev.pawl.internal.shard.pass.SumClassHessian;
import dev.pawl.internal.shard.pass.SumGram;
import dev.pawl.internal.shard.survey.WeighClasses;
import java.util.Arrays;

/**
 * What the model without coefficients shows of where a path should lie. Slopes and curvatures are those of the mean
 * loss, along columns in the units that the penalty sees.
 *
 * @param steepest the least l1 that keeps every coefficient at 0
 * @param flatRidge an l2 that leaves the model next to nothing
 * @param leastCurvature that along the narrowest column
 * @param narrowest that column's spread over the widest one's; 1 where the columns are standardised
 * @param targetUnit under a loss of the residual the target's deviation, and otherwise 1
 * @param spreads the deviation of each column; 0 for one whose coefficient is fixed
 * @param classes the margins of a row
 */
public record PathScale(
        double steepest,
        double flatRidge,
        double leastCurvature,
        double narrowest,
        double targetUnit,
        double[] spreads,
        int classes) {
    /** The share of the objective that a flat ridge can gain, and of a coefficient that it leaves. */
    private static final double FLAT_GAIN = 1e-3;

    private static final double FLAT_SHRINKAGE = 1e-2;

    private static final int MOST_STEPS = 100;

    /** Takes a pass over rows with those moments, or a few where some columns are in every model. */
    public static PathScale of(Gatherer rows, Moments moments, Settings settings) {
        double[] classWeights = Losses.of(settings).hasClasses() ? rows.gather(new WeighClasses()) : new double[0];
        Columns columns = new Columns(Columns.checked(moments), new double[moments.width() + 1], classWeights);
        Problem problem = Problem.of(columns, settings, Problem.Frame.PLAIN);
        FeatureTerms terms = FeatureTerms.of(settings, moments.width());
        Snapshot empty = at(problem, problem.origin(), rows, 1);
        if (!FeatureTerms.arePlain(settings)
                || (settings.intercept() && !problem.function().isQuadratic())) {
            empty = settle(problem, terms.free(), empty, rows);
        }
        double steepest = 0;
        double squares = 0;
        double least = Double.POSITIVE_INFINITY;
        double most = 0;
        for (int j = 0; j < problem.scaling().interceptPlace(); j++) {
            double factor = terms.factor(j / problem.classes());
            double size = factor > 0 ? problem.meanSquare(j) / factor : 0;
            double slope =
                    factor > 0 ? problem.penalty().leastSlope(j, empty.point()[j], empty.gradient()[j]) / factor : 0;
            steepest = Math.max(steepest, Math.abs(slope));
            squares += slope * slope * factor;
            least = size > 0 ? Math.min(least, size) : least;
            most = Math.max(most, size);
        }
        double[] spreads = columns.spreads(settings.intercept());
        Arrays.setAll(spreads, j -> terms.box().fixes(j) ? 0 : spreads[j]);
        return new PathScale(
                steepest * (1 + 1e-10),
                Math.max(squares / (FLAT_GAIN * empty.objective()), empty.curvature() * most / FLAT_SHRINKAGE),
                empty.curvature() * least,
                Math.sqrt(least / most),
                problem.function().isOfResidual() ? Math.sqrt(2 * empty.objective()) : 1,
                spreads,
                problem.classes());
    }

    private static Snapshot at(Problem problem, double[] point, Gatherer rows, int id) {
        Evaluate.Wants table = new Evaluate.Wants(
                problem.function().isQuadratic() ? LossTable.Kind.NONE : LossTable.Kind.DERIVATIVES,
                Evaluate.Positive.NO,
                false,
                null);
        return Snapshot.of(
                id, problem, point, rows.gather(new Evaluate(Anchor.of(id, problem, point), 0, table, null)));
    }

    /** Newton steps on the intercept and the free columns alone. */
    private static Snapshot settle(Problem problem, int[] free, Snapshot start, Gatherer rows) {
        Snapshot here = start;
        int id = start.id();
        for (int steps = 0; steps < MOST_STEPS; steps++) {
            Anchor anchor = Anchor.of(here.id(), problem, here.point());
            Subframe frame = Subframe.of(problem, free);
            Quadratic hessian = problem.classes() > 1
                    ? new Quadratic(
                            frame.coordinates(problem),
                            Vectors.times(
                                    1 / problem.weight(),
                                    rows.gather(new SumClassHessian(frame, anchor))
                                            .matrix()))
                    : Quadratic.of(
                            problem.scaling(), free, rows.gather(new SumGram(free, anchor, 1)), problem.weight());
            double[] step = Vectors.plus(
                    new QuadraticSolver(hessian).solve(here.point(), here.gradient(), problem.penalty()),
                    -1,
                    here.point());
            if (!(-Vectors.dot(step, here.gradient()) > 1e-20 * here.objective())) {
                break;
            }
            Snapshot there = here;
            for (double length = 1; length > 1e-9 && !(there.riseFrom(here, problem) < 0); length /= 3) {
                there = at(
                        problem, problem.penalty().box().clamp(Vectors.plus(here.point(), length, step)), rows, ++id);
            }
            if (!(there.riseFrom(here, problem) < 0)) {
                break;
            }
            here = there;
        }
        return here;
    }
}
