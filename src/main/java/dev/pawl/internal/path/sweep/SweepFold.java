package dev.pawl.internal.path.sweep;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Moments;
import dev.pawl.internal.method.stochastic.LevelShift;
import dev.pawl.internal.method.stochastic.Subspace;
import dev.pawl.internal.method.stochastic.SweepEpochs;
import dev.pawl.internal.path.FoldFilling;
import dev.pawl.internal.path.PathScale;
import dev.pawl.internal.path.PointRequest;
import dev.pawl.internal.path.PointResult;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Scaling;
import dev.pawl.internal.problem.Subframe;
import dev.pawl.internal.problem.certificate.Snapshot;
import dev.pawl.internal.shard.pass.EvaluateMany;
import dev.pawl.internal.shard.sweep.ProxTerms;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One fold of a {@link SweepPath}: its own penalty in the coordinates of all, and the best point that a pass has
 * judged.
 */
final class SweepFold {
    /**
     * A ridge that needs steps goes on to this share of the tolerance, for one more sweep, so that it makes a good
     * knot.
     */
    private static final double KNOT_TOL = 0.25;

    private static final int KNOT_SWEEPS = 1;

    /** Sweeps in a row that cut neither the objective nor the gap, after which a fold has stalled. */
    private static final int PATIENCE = 12;

    /** The directions of the subspace step. A fit keeps more, but here each fold has its own. */
    static final int HISTORY = 4;

    private final FoldFilling fills;
    private final Problem unit;
    private final double[] first;
    private final Knots knots = new Knots();
    private Settings settings;
    private Problem problem;
    private @Nullable Snapshot best;
    private double heldOutLoss;
    private @Nullable Subspace subspace;
    private double[] trial;
    private double[] start;
    private double lastFall;
    private int sweeps;
    private int spare;
    private int idle;
    private boolean rose;

    /** A fold that learns from rows with those moments, markers included, in the coordinates of all rows. */
    SweepFold(Moments marked, int[] markedFeatures, Settings settings, Scaling shared, PathScale scale) {
        this.settings = settings;
        fills = FoldFilling.learn(markedFeatures, marked);
        Columns columns = new Columns(
                Columns.checked(fills.filled(marked)),
                new double[shared.factor().length + 1],
                scale.columns().classWeights());
        double[] factor = shared.factor().clone();
        for (int j = 0; j < factor.length; j++) {
            double mean = settings.intercept() ? columns.moments().mean(j) : 0;
            factor[j] = FoldFilling.variance(mean, columns.moments().meanSquare(j, 0)) > 0 ? factor[j] : 0;
        }
        unit = Problem.of(
                columns,
                settings.toBuilder().l1(1).l2(1).build(),
                new Scaling(factor, shared.centre(), shared.intercept(), shared.targetShift(), shared.classes()));
        problem = unit;
        first = unit.toPoint(scale.start());
        trial = first;
        start = trial;
    }

    /** Sets out for a point, with a guess at it as the first trial. */
    void request(PointRequest request, double[] zeros) {
        settings = request.settings();
        problem = new Problem(
                unit.function(),
                unit.scaling(),
                unit.penalty().times(settings.l1(), settings.l2(), zeros),
                unit.columns(),
                unit.bounds());
        double[] guess = request.approach() == PointRequest.Approach.FIRST && settings.l1() > 0
                ? null
                : knots.guess(settings, problem.marginScale(), problem.penalty());
        trial = guess == null ? first : problem.penalty().box().clamp(guess);
        best = null;
        subspace = null;
        lastFall = Double.NaN;
        sweeps = 0;
        spare = settings.l1() > 0 ? 0 : KNOT_SWEEPS;
        idle = 0;
        rose = false;
    }

    /** The point to try, as a model of the shared rows. */
    LinearModel trial() {
        return marked(trial);
    }

    /** Its columns without a penalty. */
    @Nullable
    Subframe freeFrame() {
        return fills.freeFrame(problem);
    }

    /** The best point, likewise. */
    LinearModel marked() {
        return marked(best().point());
    }

    private LinearModel marked(double[] point) {
        if (problem.bounds().binds()) {
            return fills.marked(problem.toModel(point));
        }
        LinearModel linear = problem.scaling().toLinear(point);
        return fills.marked(new LinearModel(
                linear.coefficients(), linear.intercept() + problem.scaling().targetShift(), linear.classes()));
    }

    /** Takes what a pass found at the point that was tried. */
    void observe(int id, EvaluateMany.Result result) {
        Snapshot reached = Snapshot.of(id, problem, trial, fills.filled(result.sums(), problem.classes()));
        Snapshot anchor = best;
        double fall = anchor == null ? Double.POSITIVE_INFINITY : -reached.riseFrom(anchor, problem);
        rose = anchor != null && !(fall >= -anchor.noise(problem));
        boolean gained = anchor == null || fall > anchor.noise(problem) || reached.gap() < 0.9 * anchor.gap();
        idle = gained && !rose ? 0 : idle + 1;
        spare -= anchor != null && isCertified() ? 1 : 0;
        if (!rose) {
            best = reached;
            heldOutLoss = result.heldOutLoss();
        }
        // A proposal that was taken on trust, and not the step, is the likelier cause of a first rise.
        rose &= anchor != null && (idle > 1 || Arrays.equals(start, anchor.point()));
        start = best().point();
        if (anchor != null && !isDone() && settings.subspace() && Double.isFinite(fall)) {
            subspace = subspace == null && fall / lastFall > SweepEpochs.FAST
                    ? new Subspace(problem.penalty(), HISTORY, anchor)
                    : subspace;
            start = subspace == null
                    ? start
                    : subspace.search(anchor, reached, best()).point();
        }
        lastFall = fall;
    }

    /** What the next sweep needs of this fold. */
    ProxTerms terms(Columns all) {
        return ProxTerms.of(problem, all, best(), start);
    }

    /** Makes the end of a sweep the next trial. */
    void follow(ProxTerms terms, float[] changes, LevelShift shift) {
        sweeps++;
        double[] point =
                terms.reached(best().point(), changes, problem.penalty().box());
        trial = problem.penalty()
                .box()
                .clamp(settings.decreaseFraction().isEmpty() ? shift.settle(point, problem.penalty()) : point);
    }

    /** The sets of levels, as this fold's rows show them. */
    LevelShift shift() {
        return new LevelShift(problem, best());
    }

    Snapshot best() {
        return Objects.requireNonNull(best);
    }

    private boolean isCertified() {
        return best().gapRatio(problem, settings.tol()) <= 1;
    }

    boolean isDone() {
        return (isCertified() && (sweeps == 0 || spare <= 0 || best().gapRatio(problem, settings.tol()) <= KNOT_TOL))
                || 2 * sweeps + 3 > settings.maxPasses()
                || idle >= PATIENCE;
    }

    /** Whether the last sweep's step was too long. */
    boolean hasRisen() {
        return rose;
    }

    Settings settings() {
        return settings;
    }

    FoldFilling fills() {
        return fills;
    }

    LinearModel model() {
        return problem.toModel(best().point());
    }

    /** The point to try, in the same units. */
    LinearModel guessed() {
        return problem.toModel(trial);
    }

    /** Ends a point, whose answer becomes a knot unless it was guessed. */
    PointResult.Fold report(boolean swept) {
        if (swept || knots.isEmpty()) {
            knots.add(settings, best().point(), problem.marginScale());
        }
        return new PointResult.Fold(
                best().objective(), problem.penalty().value(best().point()), best().gap(), isCertified(), heldOutLoss);
    }
}
