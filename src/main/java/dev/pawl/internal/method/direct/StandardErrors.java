package dev.pawl.internal.method.direct;

import dev.pawl.api.StopReason;
import dev.pawl.internal.data.gram.Gram;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.Precision;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Quadratic;
import dev.pawl.internal.problem.RowFactor;
import dev.pawl.internal.problem.Scaling;
import dev.pawl.internal.problem.certificate.Snapshot;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.diagnostic.SumPearson;
import dev.pawl.internal.shard.diagnostic.SumScores;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The standard errors of a likelihood's optimum, from the factor of the rows under their expected curvatures. */
public final class StandardErrors {
    private StandardErrors() {}

    /** Gives them to a run that has ended for that reason, unless it found no optimum. */
    public static Move after(Run run, StopReason reason) {
        if (reason != StopReason.CONVERGED || run.isUnbounded()) {
            run.notice("there are no standard errors, as the fit has reached no finite optimum");
            return new Move.Finish(reason);
        }
        Anchor anchor = run.anchor(run.best());
        return ExactLeastSquares.factor(
                run,
                anchor,
                true,
                factor -> run.gather(
                        new SumPearson(anchor),
                        pearson -> run.settings().classWeight().isEmpty()
                                ? conclude(run, factor, pearson, () -> factor::inverseForm)
                                : run.gather(
                                        new SumScores(anchor),
                                        scores -> conclude(
                                                run, factor, pearson, () -> sandwich(run.problem(), factor, scores)))));
    }

    /**
     * The variance along a direction where the weights count no rows, so that the scores must show it: vᵀH⁻¹·S·H⁻¹v.
     */
    private static ToDoubleFunction<double[]> sandwich(Problem problem, RowFactor factor, Gram scores) {
        Quadratic middle = Quadratic.of(
                problem.scaling(), IntStream.range(0, problem.columns().width()).toArray(), scores, 1);
        return along -> {
            double[] solved = Vectors.pick(factor.solve(along), middle.coordinates());
            return IntStream.range(0, solved.length)
                    .mapToDouble(j ->
                            solved[j] * Kernels.BEST.dot(middle.matrix(), j * solved.length, solved, 0, solved.length))
                    .sum();
        };
    }

    private static Move conclude(
            Run run, RowFactor factor, double[] pearson, Supplier<ToDoubleFunction<double[]>> variances) {
        return new Move.Consult<>(() -> of(run.problem(), run.best(), factor, pearson, variances.get()), found -> {
            double[] point = run.best().point();
            if (factor.dependent() > 0
                    && IntStream.range(0, found.features().length)
                            .anyMatch(j -> Double.isNaN(found.features()[j])
                                    && !run.problem().penalty().box().fixes(j)
                                    && Math.abs(point[j]) > 1e-9 * Math.sqrt(Vectors.dot(point, point)))) {
                run.notice(
                        "there are no standard errors, as this answer shares an effect among collinear features; leave one out, or use "
                                + Setting.SOLVER.as("auto"));
                return new Move.Finish(StopReason.CONVERGED);
            }
            run.adopt(found);
            if (run.settings().classWeight().isPresent()) {
                run.notice("class weights count no rows, so the standard errors are the sandwich estimator's");
            } else if (pearson[1] != run.problem().weight()) {
                run.notice(
                        run.problem().function().hasDispersion()
                                ? "the standard errors take the weights as precisions, so their scale does not matter"
                                : "the standard errors take the weights as counts of rows, so their scale matters");
            }
            return new Move.Finish(StopReason.CONVERGED);
        });
    }

    private static Precision of(
            Problem problem, Snapshot best, RowFactor factor, double[] pearson, ToDoubleFunction<double[]> variances) {
        LossFunction loss = problem.function();
        long freedom = Math.round(pearson[1]) - factor.rank();
        // The objective of least squares has more digits than a pass would find.
        double squares = loss.isQuadratic() ? 2 * best.objective() * problem.weight() : pearson[0];
        double dispersion = !loss.hasDispersion() ? 1 : freedom > 0 ? squares / freedom : Double.NaN;
        Scaling scaling = problem.scaling();
        double[] errors = new double[problem.columns().width()];
        double[] atZero = new double[problem.size()];
        for (int j = 0; j < errors.length; j++) {
            double[] along = new double[problem.size()];
            along[j] = scaling.factor()[j];
            double variance = variances.applyAsDouble(along);
            errors[j] = variance > 0 ? Math.sqrt(dispersion * variance) : Double.NaN;
            atZero[j] = -(scaling.centre()[j] + problem.columns().offset()[j]) * scaling.factor()[j];
        }
        atZero[errors.length] = 1;
        return new Precision(
                errors,
                scaling.intercept() ? Math.sqrt(dispersion * variances.applyAsDouble(atZero)) : Double.NaN,
                loss.hasDispersion() ? freedom : 0);
    }
}
