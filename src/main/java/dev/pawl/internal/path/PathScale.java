package dev.pawl.internal.path;

import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.internal.data.Moments;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.method.Tuning;
import dev.pawl.internal.newton.ProxNewton;
import dev.pawl.internal.newton.RowSteps;
import dev.pawl.internal.newton.RunDesign;
import dev.pawl.internal.problem.Box;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.FeaturePenalties;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Penalty;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Subframe;
import dev.pawl.internal.problem.certificate.Snapshot;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.shard.Gatherer;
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
 * @param columns those of all rows
 * @param start that model, in which only the intercept and the columns without a penalty have moved
 */
public record PathScale(
        double steepest,
        double flatRidge,
        double leastCurvature,
        double narrowest,
        double targetUnit,
        double[] spreads,
        Columns columns,
        LinearModel start) {
    /** The share of the objective that a flat ridge can gain, and of a coefficient that it leaves. */
    private static final double FLAT_GAIN = 1e-3;

    private static final double FLAT_SHRINKAGE = 1e-2;

    /**
     * The first l1 must keep every coefficient at exactly 0, so that model is solved this closely, in up to these
     * passes.
     */
    private static final double START_TOL = 1e-11;

    private static final int START_PASSES = 200;

    /** Takes a pass over rows with those moments, or a few where some columns are in every model. */
    public static PathScale of(Gatherer rows, Moments moments, Settings settings, Tuning tuning) {
        double[] classWeights = Losses.of(settings).hasClasses() ? rows.gather(new WeighClasses()) : new double[0];
        Columns columns = new Columns(Columns.checked(moments), new double[moments.width() + 1], classWeights);
        Problem problem = Problem.of(columns, settings, Problem.Frame.PLAIN);
        FeaturePenalties terms = FeaturePenalties.of(settings, moments.width());
        Snapshot empty = withoutCoefficients(problem, settings, tuning, rows);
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
                columns,
                problem.toModel(empty.point()));
    }

    /** The margins of a row. */
    public int classes() {
        return columns.classes();
    }

    /** Newton steps on the intercept and the free columns, with all others held at the origin by their bounds. */
    private static Snapshot withoutCoefficients(Problem problem, Settings settings, Tuning tuning, Gatherer rows) {
        int[] free = FeaturePenalties.of(settings, problem.columns().width()).free();
        double[] origin = problem.origin();
        Box box = problem.penalty().box();
        Box held = new Box(origin.clone(), origin.clone());
        for (int at : Subframe.of(problem, free).coordinates(problem)) {
            held.lower()[at] = box.binds() ? box.lower()[at] : Double.NEGATIVE_INFINITY;
            held.upper()[at] = box.binds() ? box.upper()[at] : Double.POSITIVE_INFINITY;
        }
        Penalty none = new Penalty(problem.penalty().l1(), problem.penalty().l2(), false, false, held, new int[0]);
        Run run = new Run(
                settings.toBuilder().tol(START_TOL).maxPasses(START_PASSES).build(),
                tuning,
                problem.columns().width(),
                1,
                HeadStart.NONE,
                epoch -> {},
                begun -> {
                    begun.begin(
                            Solver.NEWTON,
                            new Problem(
                                    problem.function(), problem.scaling(), none, problem.columns(), problem.bounds()));
                    RunDesign design = new RunDesign(begun);
                    return design.start(origin, new ProxNewton<>(design, new RowSteps(design, free), 0)::from);
                });
        run.start().runOn(rows);
        return run.best();
    }
}
