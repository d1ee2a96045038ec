package dev.pawl.internal.problem;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Moments;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Losses;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * F(u) = Σ wᵢ·loss(zᵢ, bᵢ)/Σ wᵢ + R(u), in coordinates that suit one kind of method. The coordinates change the path
 * to the optimum and never the optimum.
 *
 * @param bounds on the coefficient of each column, in the user's units
 */
public record Problem(LossFunction function, Scaling scaling, Penalty penalty, Columns columns, Box bounds) {

    /** The kinds of coordinates. */
    public enum Frame {
        /** Those in which the penalty is the same for every column, as papers state the problem. */
        PLAIN,
        /** The columns have like curvatures, penalty included, whatever their units. */
        BALANCED,
        /** Balanced, and only frequent columns are centred. A rare column's mean is small beside its deviation. */
        SPARSE,
        /**
         * Sparse, and the rare columns all have the same penalty. Steps then never leave the span of the rows, outside
         * of which only the penalty, however weak, would bring them back.
         */
        WIDE,
        /**
         * All columns have the same penalty, and only those that most rows store are centred. Terms overlap, so steps
         * in any other frame would stray where no margin moves.
         */
        TERMS,
        /**
         * Columns of 0 and 1 stay as they are. Other rare ones get entries of about 1, and frequent ones are centred.
         */
        LEVELS
    }

    /** States the problem that the settings ask for. */
    public static Problem of(Columns columns, Settings settings, Frame frame) {
        return of(columns, settings, FeaturePenalties.of(settings, columns.width()), frame);
    }

    /** The same for some of the features, which have those columns and terms. */
    public static Problem of(Columns columns, Settings settings, FeaturePenalties terms, Frame frame) {
        return of(columns, settings, terms, scaling(columns, settings, terms, frame));
    }

    /** The same in given coordinates, which must have a factor of 0 for the constant columns and for no other. */
    public static Problem of(Columns columns, Settings settings, Scaling scaling) {
        return of(columns, settings, FeaturePenalties.of(settings, columns.width()), scaling);
    }

    private static Problem of(Columns columns, Settings settings, FeaturePenalties terms, Scaling scaling) {
        double[] factor = scaling.factor();
        int classes = scaling.classes();
        double[] l1 = new double[scaling.size()];
        double[] l2 = new double[l1.length];
        for (int j = 0; j < factor.length; j++) {
            double ratio = terms.rule().unit(j, columns.spread(j, settings.intercept())) * factor[j];
            for (int at = j * classes; at < (j + 1) * classes; at++) {
                l1[at] = terms.factor(j) * settings.l1() * ratio;
                l2[at] = terms.factor(j) * settings.l2() * ratio * ratio;
            }
        }
        int[] free = settings.l1() + settings.l2() > 0
                ? Arrays.stream(terms.free()).filter(j -> factor[j] > 0).toArray()
                : new int[0];
        return new Problem(
                Losses.of(settings),
                scaling,
                new Penalty(l1, l2, settings.l1() > 0, settings.l2() > 0, terms.boxIn(factor, classes), free),
                columns,
                terms.box());
    }

    private static Scaling scaling(Columns columns, Settings settings, FeaturePenalties terms, Frame frame) {
        Moments moments = columns.moments();
        LossFunction loss = Losses.of(settings);
        int width = columns.width();
        boolean intercept = settings.intercept();
        double[] factor = new double[width];
        double[] centre = new double[width];
        Standardising rule = terms.rule();
        double curvature = loss.usualCurvature(moments.mean(width));
        double rareScale =
                switch (frame) {
                    case WIDE -> rareScale(columns, rule);
                    case TERMS -> rowLength(columns, rule);
                    default -> 1;
                };
        for (int j = 0; j < width; j++) {
            double spread = columns.spread(j, intercept);
            if (spread > 0 && frame == Frame.LEVELS) {
                boolean centred = intercept && !moments.isBinary(j) && columns.isFrequent(j);
                factor[j] = moments.isBinary(j) ? 1 : 1 / (centred ? spread : sizeOfEntries(moments, j));
                centre[j] = centred ? moments.mean(j) : 0;
            } else if (spread > 0) {
                double unit = rule.unit(j, spread);
                double ridge = terms.factor(j) * settings.l2() * unit * unit / curvature;
                boolean centred = frame == Frame.PLAIN || frame == Frame.BALANCED || columns.isFrequent(j);
                boolean even = frame == Frame.WIDE ? !centred : frame == Frame.PLAIN || frame == Frame.TERMS;
                factor[j] = 1
                        / (even
                                ? unit * rareScale
                                : balancedScale(spread, ridge, moments.present()[j] / moments.weight()));
                centre[j] = intercept && centred ? moments.mean(j) : 0;
            }
        }
        double targetShift = intercept && loss.isOfResidual() ? moments.mean(width) : 0;
        return new Scaling(factor, centre, intercept, targetShift, columns.classes());
    }

    private static double sizeOfEntries(Moments moments, int column) {
        return Math.sqrt(moments.meanSquare(column, 0) * moments.weight() / moments.present()[column]);
    }

    /** The one scale at which the stored numbers of the rare columns have a mean square of 1. */
    private static double rareScale(Columns columns, Standardising rule) {
        double squares = 0;
        double stored = 0;
        for (int j = 0; j < columns.width(); j++) {
            if (columns.moments().present()[j] > 0 && !columns.isFrequent(j)) {
                squares += rule.scales(j) ? 1 : columns.moments().meanSquare(j, 0) / Math.pow(rule.unit(j, 1), 2);
                stored += columns.moments().present()[j] / columns.moments().weight();
            }
        }
        return squares > 0 ? Math.sqrt(squares / stored) : 1;
    }

    /** The one scale at which a row is a few times as long as the intercept's 1. */
    private static double rowLength(Columns columns, Standardising rule) {
        double squares = 0;
        for (int j = 0; j < columns.width(); j++) {
            double spread = columns.spread(j, true);
            squares += spread > 0 ? Math.pow(spread / rule.unit(j, spread), 2) : 0;
        }
        return squares > 0 ? Math.sqrt(squares / 4) : 1;
    }

    /** The margins of a row. */
    public int classes() {
        return scaling.classes();
    }

    /** The same rows with one margin each, for what depends on the columns alone. */
    public Problem ofOneClass() {
        return classes() == 1 ? this : new Problem(function, scaling.ofOneClass(), penalty, columns, bounds);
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
    public double meanSquare(int coordinate) {
        if (coordinate >= scaling.interceptPlace()) {
            return scaling.intercept() ? 1 : 0;
        }
        int j = classes() == 1 ? coordinate : coordinate / classes();
        return columns.moments().meanSquare(j, scaling.centre()[j]) * scaling.factor()[j] * scaling.factor()[j];
    }

    /** The size of F for a model that knows nothing: the scale on which rounding errors are judged. */
    public double objectiveScale() {
        Moments moments = columns.moments();
        return function.scale(
                moments.mean(columns.width()), moments.meanSquare(columns.width(), scaling.targetShift()));
    }

    /** The size of the loss's second derivative. */
    public double usualCurvature() {
        return function.usualCurvature(columns.moments().mean(columns.width()));
    }

    /** The point with the least coefficients that the bounds allow, and an intercept that is the best or near it. */
    public double[] origin() {
        double[] u = new double[size()];
        for (int k = 0; scaling.intercept() && k < classes(); k++) {
            u[scaling.interceptPlace() + k] = classes() > 1
                    ? Math.log(classes() * columns.classWeights()[k] / weight())
                    : function.bestConstant(columns.moments().mean(columns.width()))
                            - scaling.targetShift()
                            - columns.moments().meanOffset();
        }
        return penalty.box().clamp(u);
    }

    /** The point as a model in the user's units. */
    public LinearModel toModel(double[] u) {
        LinearModel linear = scaling.toLinear(u);
        LinearModel model = LinearModel.joined(classes(), columns.width(), label -> {
            double[] x = linear.ofClass(label, columns.width());
            return settled(x, linear.intercept(label) - Vectors.dot(x, columns.offset()) + scaling.targetShift());
        });
        // Adding one number to a column's coefficients for all classes changes no probability, so they sum to 0.
        double[] x = model.coefficients();
        int first = penalty.isNone() && !bounds.binds() ? 0 : scaling.interceptPlace();
        for (int at = first; classes() > 1 && at < x.length; at += classes()) {
            double mean = Arrays.stream(x, at, at + classes()).average().orElse(0);
            for (int k = at; k < at + classes(); k++) {
                x[k] -= mean;
            }
        }
        return model;
    }

    /**
     * The model of those coefficients, which it puts exactly on their bounds. A constant column's go to the intercept.
     */
    public LinearModel settled(double[] x, double intercept) {
        double rest = intercept;
        for (int j = 0; j < x.length; j++) {
            double inside = bounds.clamp(j, x[j]) + 0.0; // turns −0 into 0
            if (inside != x[j] && scaling.factor()[j] == 0) {
                rest -= (inside - x[j]) * (columns.moments().mean(j) + columns.offset()[j]);
            }
            x[j] = inside;
        }
        return new LinearModel(x, rest);
    }

    /** The point for a model in the user's units, which may know fewer columns. */
    public double[] toPoint(LinearModel whole) {
        double[] u = new double[size()];
        for (int label = 0; label < classes(); label++) {
            LinearModel model = whole.only(label);
            double centreMargin = model.intercept() - scaling.targetShift();
            for (int j = 0; j < Math.min(columns.width(), model.coefficients().length); j++) {
                double x = model.coefficients()[j];
                boolean constant = scaling.factor()[j] == 0;
                u[j * classes() + label] = constant ? 0 : x / scaling.factor()[j];
                centreMargin +=
                        x * (columns.offset()[j] + (constant ? columns.moments().mean(j) : scaling.centre()[j]));
            }
            u[scaling.interceptPlace() + label] = scaling.intercept() ? centreMargin : 0;
        }
        return penalty.box().clamp(u);
    }

    /** About the size of its margins. */
    public double marginScale() {
        double size = Math.sqrt(objectiveScale() / usualCurvature());
        return size > 0 ? size : 1;
    }

    /**
     * The point of a model of other rows, to start from. It is the origin where there is none, or where its terms are a
     * million times too large, as after an outlier has left a window: they would take the digits of the answer.
     */
    public double[] warmStart(@Nullable LinearModel model) {
        double[] point = model == null ? origin() : toPoint(model);
        double most = 1e6 * marginScale();
        for (int j = 0; model != null && j < point.length; j++) {
            if (!(Math.abs(point[j]) * Math.sqrt(meanSquare(j)) <= most)) {
                return origin();
            }
        }
        return point;
    }
}
