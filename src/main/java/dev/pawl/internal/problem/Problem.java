package dev.pawl.internal.problem;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Moments;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Losses;
import java.util.Arrays;

/**
 * F(u) = Σ wᵢ·loss(zᵢ, bᵢ)/Σ wᵢ + R(u), in coordinates that suit one kind of method. The coordinates change the path
 * to the optimum and never the optimum.
 */
public record Problem(LossFunction function, Scaling scaling, Penalty penalty, Columns columns) {
    /** A sparse step centres the columns that this share of the rows store, which at most quadruples its cost. */
    private static final double FREQUENT = 0.25;

    /** The kinds of coordinates. */
    public enum Frame {
        /** Those in which the penalty is the same for every column, as papers state the problem. */
        PLAIN,
        /** The columns have like curvatures, penalty included, whatever their units. */
        BALANCED,
        /** Balanced, and only frequent columns are centred. A rare column's mean is small beside its deviation. */
        SPARSE
    }

    /** States the problem that the settings ask for. */
    public static Problem of(Columns columns, Settings settings, Frame frame) {
        Moments moments = columns.moments();
        LossFunction loss = Losses.of(settings);
        int width = columns.width();
        boolean intercept = settings.intercept();
        double[] factor = new double[width];
        double[] centre = new double[width];
        double[] l1 = new double[width + 1];
        double[] l2 = new double[width + 1];
        for (int j = 0; j < width; j++) {
            double spread = columns.spread(j, intercept);
            if (spread > 0) {
                double unit = settings.standardize() ? spread : 1;
                double ridge = settings.l2() * unit * unit / loss.curvatureBound();
                factor[j] = 1
                        / (frame == Frame.PLAIN
                                ? unit
                                : balancedScale(spread, ridge, moments.present()[j] / moments.weight()));
                boolean centred = frame != Frame.SPARSE || moments.present()[j] >= FREQUENT * moments.weight();
                centre[j] = intercept && centred ? moments.mean(j) : 0;
                double ratio = unit * factor[j];
                l1[j] = settings.l1() * ratio;
                l2[j] = settings.l2() * ratio * ratio;
            }
        }
        double targetShift = intercept && loss.isQuadratic() ? moments.mean(width) : 0;
        return new Problem(
                loss,
                new Scaling(factor, centre, intercept, targetShift),
                new Penalty(l1, l2, settings.l1() > 0, settings.l2() > 0),
                columns);
    }

    /**
     * Dividing by the spread gives every column the same curvature, but a column that is non-zero in a share q of the
     * rows then has entries of 1/√q, which lengthen those rows and so shorten the step. Dividing by the size of the
     * entries leaves rare columns flat. A scale a quarter of the way from the first to the second is the steadiest.
     */
    private static double balancedScale(double spread, double ridge, double share) {
        double variance = spread * spread;
        return Math.sqrt(Math.sqrt(variance + ridge) * Math.sqrt(variance / Math.sqrt(Math.max(share, 1e-12)) + ridge));
    }

    /** The number of coordinates. */
    public int size() {
        return scaling.size();
    }

    /** The number of rows. */
    public long rows() {
        return columns.moments().rows();
    }

    /** Σ wᵢ. */
    public double weight() {
        return columns.moments().weight();
    }

    /** The mean square of the solver's rows in one coordinate. */
    public double meanSquare(int j) {
        if (j == scaling.interceptPlace()) {
            return scaling.intercept() ? 1 : 0;
        }
        return columns.moments().meanSquare(j, scaling.centre()[j]) * scaling.factor()[j] * scaling.factor()[j];
    }

    /** The size of F for a model that knows nothing: the scale on which rounding errors are judged. */
    public double objectiveScale() {
        return columns.moments().meanSquare(columns.width(), scaling.targetShift()) / 2;
    }

    /** The best point without coefficients. */
    public double[] origin() {
        double[] u = new double[size()];
        if (scaling.intercept()) {
            u[scaling.interceptPlace()] =
                    function().bestConstant(columns.moments().mean(columns.width())) - scaling.targetShift();
        }
        return u;
    }

    /** The point as a model in the user's units. */
    public Line toModel(double[] u) {
        Line line = scaling.toLine(u);
        double[] x = Arrays.copyOf(line.coefficients(), columns.width());
        for (int j = 0; j < x.length; j++) {
            x[j] += 0.0; // turns −0 into 0
        }
        return new Line(x, line.intercept() - Vectors.dot(x, columns.offset()) + scaling.targetShift());
    }

    /** The point for a model in the user's units, which may know fewer columns. */
    public double[] toPoint(Line model) {
        double[] u = new double[size()];
        double centreMargin = model.intercept() - scaling.targetShift();
        for (int j = 0; j < Math.min(columns.width(), model.coefficients().length); j++) {
            double x = model.coefficients()[j];
            boolean constant = scaling.factor()[j] == 0;
            u[j] = constant ? 0 : x / scaling.factor()[j];
            centreMargin +=
                    x * (columns.offset()[j] + (constant ? columns.moments().mean(j) : scaling.centre()[j]));
        }
        u[scaling.interceptPlace()] = scaling.intercept() ? centreMargin : 0;
        return u;
    }
}
