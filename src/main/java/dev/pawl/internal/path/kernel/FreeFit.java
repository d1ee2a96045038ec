package dev.pawl.internal.path.kernel;

import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.newton.Evaluated;
import dev.pawl.internal.newton.Objective;
import dev.pawl.internal.newton.ProxNewton;
import dev.pawl.internal.newton.StepSolver;
import dev.pawl.internal.path.columns.FoldLosses;
import java.util.function.Function;

/** Moves the coefficients without a penalty to their optimum, beside margins that are given. */
final class FreeFit implements Objective<FreeFit.Point> {
    /** It ends once a step promises less than this share of the loss, which leaves a slope at rounding level. */
    private static final double TOL = 1e-22;

    /** Two or three evaluations are usual. A column that separates the labels would take any number. */
    private static final int MOST_EVALUATIONS = 100;

    private final double[][] columns;
    private final double[] given;
    private final FoldLosses losses;
    private final double weight;
    private final int classes;
    private int evaluations;

    /**
     * Some coefficients.
     *
     * @param objective the mean loss
     * @param curvatures each row's share of its Hessian
     * @param gradient its gradient in the margins
     * @param step the Newton step from there
     */
    record Point(
            double[] point, double objective, double gapRatio, double[] curvatures, double[] gradient, double[] step)
            implements Evaluated<Point> {
        @Override
        public double noise() {
            return KernelPoint.ROUNDING * objective;
        }
    }

    private FreeFit(double[][] columns, double[] given, FoldLosses losses, double weight) {
        this.columns = columns;
        this.given = given;
        this.losses = losses;
        this.weight = weight;
        classes = losses.classes();
    }

    /** The optimum from that start, for rows of that weight. */
    static Point solve(double[][] columns, double[] given, double[] start, FoldLosses losses, double weight) {
        FreeFit fit = new FreeFit(columns, given, losses, weight);
        ProxNewton<Point> newton = new ProxNewton<>(
                fit,
                new StepSolver<>() {
                    @Override
                    public Move step(Point from, Function<double[], Move> then) {
                        return new Move.Consult<>(from::step, then);
                    }

                    @Override
                    public boolean isExact() {
                        return true;
                    }
                },
                0);
        newton.from(start, 0, null).afterJobs();
        return newton.best();
    }

    private Point at(double[] beta) {
        evaluations++;
        double[] margins = given.clone();
        Projection.add(columns, 1, beta, margins);
        double loss = losses.evaluate(margins).loss() / weight;
        double[] curvatures = losses.curvatures();
        double[] gradient = losses.gradient();
        double[] descent = Vectors.times(-1, Projection.products(columns, gradient, classes));
        double[] step = new Projection(columns, curvatures, classes).solve(descent);
        double decrement = Math.abs(Vectors.dot(descent, step));
        return new Point(beta, loss, decrement == 0 ? 0 : decrement / (TOL * loss), curvatures, gradient, step);
    }

    @Override
    public Move evaluate(double[] beta, Function<Point, Move> then) {
        return then.apply(at(beta));
    }

    @Override
    public double passesLeft() {
        return MOST_EVALUATIONS - evaluations;
    }
}
