package dev.pawl.internal.path.tall;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Gram;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.newton.QuadraticSolver;
import dev.pawl.internal.path.FoldFilling;
import dev.pawl.internal.path.PointRequest;
import dev.pawl.internal.path.PointResult;
import dev.pawl.internal.path.UnseenLevels;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Quadratic;
import dev.pawl.internal.problem.Sums;
import dev.pawl.internal.problem.certificate.Snapshot;
import dev.pawl.internal.problem.certificate.SufficientStatistics;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.shard.pass.EvaluateMany;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One fold of a {@link NewtonPath}: its own scaling, its Hessian, and the last point that a pass has confirmed. */
final class NewtonMember {
    /** The quadratic model is solved to this share of the tolerance. */
    private static final double MODEL_TOL = 0.1;

    private static final double SHORTEST_STEP = 1e-6;

    /** Steps that cut neither the objective nor the gap, after which a fold has stalled. */
    private static final int PATIENCE = 8;

    /** How the last one, two or three of evenly spaced values give the next. */
    private static final double[][] ONWARDS = {{1}, {2, -1}, {3, -3, 1}};

    private final FoldFilling fills;
    private final Columns columns;
    private final @Nullable SufficientStatistics statistics;
    private final @Nullable SufficientStatistics heldOut;
    private final UnseenLevels unseen;
    private final Quadratic firstHessian;
    private QuadraticSolver solver;
    private @Nullable Gram renewal;
    private Settings settings;
    private Problem problem;
    private @Nullable Known origin;
    private @Nullable Known known;
    private @Nullable Snapshot at;
    private @Nullable Snapshot guess;

    /** The last points of the path, newest first. */
    private final List<Snapshot> trail = new ArrayList<>();

    private double[] trial;
    private double[] step = new double[0];
    private double length;
    private int passes;
    private int idle;
    private boolean guessed;
    private boolean lagging;
    private boolean done;

    /** A point with its sums, from which its snapshot follows under any penalty. */
    private record Known(double[] point, Sums sums, double heldOutLoss) {}

    /** A fold that learns from the rows of one statistics, and is judged on those of another. Both have the markers. */
    NewtonMember(
            SufficientStatistics learnt,
            @Nullable SufficientStatistics heldOut,
            int[] marked,
            UnseenLevels unseen,
            Settings settings) {
        this.unseen = unseen;
        this.fills = FoldFilling.learn(marked, learnt.moments());
        SufficientStatistics own = fills.filled(learnt);
        this.columns = new Columns(Columns.checked(own.moments()));
        this.settings = settings;
        this.problem = Problem.of(columns, settings, Problem.Frame.PLAIN);
        LossFunction loss = problem.function();
        this.statistics = loss.isQuadratic() ? own : null;
        this.heldOut = loss.isQuadratic() ? heldOut : null;
        this.trial = problem.origin();
        // Without coefficients all rows have about one curvature, so the Gram matrix stands for the Hessian of every
        // loss.
        double curvature = loss.hasLabels() ? loss.information(trial[columns.width()]) : problem.usualCurvature();
        this.firstHessian = hessian(own.gram(), problem.weight() / curvature);
        this.solver = new QuadraticSolver(firstHessian);
    }

    private Quadratic hessian(Gram gram, double weight) {
        return Quadratic.of(
                problem.scaling(), IntStream.range(0, columns.width()).toArray(), gram, weight);
    }

    /** Takes the next Hessian from sums over the shared rows. */
    void adopt(Gram marked) {
        renewal = marked;
    }

    /** Takes what a pass found at the origin. */
    void begin(EvaluateMany.Result result) {
        origin = new Known(trial, fills.filled(result.sums()), result.heldOutLoss());
    }

    /** Takes the origin from the statistics instead, where there is one. */
    void begin() {
        origin = summarised(Objects.requireNonNull(statistics));
    }

    /** Sets out for a point. */
    void aim(PointRequest aim) {
        if (aim.approach() == PointRequest.Approach.ONWARDS) {
            trail.add(0, at());
            trail.subList(Math.min(trail.size(), ONWARDS.length), trail.size()).clear();
        } else {
            trail.clear();
        }
        guess = trail.size() > 1 ? onwards() : null;
        if (aim.approach() == PointRequest.Approach.FIRST) {
            known = origin;
            renewal = null;
            solver = statistics == null ? new QuadraticSolver(firstHessian) : solver;
        }
        settings = aim.settings();
        problem = Problem.of(columns, settings, Problem.Frame.PLAIN);
        at = snapshot(Objects.requireNonNull(known));
        length = 0;
        passes = 0;
        idle = 0;
        lagging = false;
        done = false;
    }

    /**
     * The point and its gradient, both carried on along the path. The Hessian then only has to find the bend of the
     * path, so an old one is good enough.
     */
    private Snapshot onwards() {
        Snapshot last = trail.get(0);
        // A quadratic loss has its true Hessian, and a path that is straight between its kinks.
        double[] mix = ONWARDS[statistics == null ? trail.size() - 1 : 1];
        double[] point = new double[last.point().length];
        double[] gradient = new double[point.length];
        for (int k = 0; k < mix.length; k++) {
            Vectors.add(mix[k], trail.get(k).point(), point);
            Vectors.add(mix[k], trail.get(k).gradient(), gradient);
        }
        return new Snapshot(0, point, gradient, last.objective(), last.gap(), last.ray(), last.curvature(), false);
    }

    /** Works out the next point to try. Under the squared loss the statistics may certify it there and then. */
    void propose() {
        Snapshot here = at();
        if (length > 0) {
            trial = problem.penalty().box().clamp(Vectors.plus(here.point(), length, step));
            return;
        }
        if (renewal != null) {
            solver = new QuadraticSolver(hessian(fills.filled(renewal), problem.weight()));
            renewal = null;
        }
        guessed = guess != null;
        Snapshot from = guess == null ? here : guess;
        guess = null;
        double tol = MODEL_TOL * Math.min(settings.tol(), here.gap() / here.objective()) / (1 + passes * passes);
        trial = solver.approach(from.point(), from.gradient(), problem.penalty(), here.objective(), tol);
        step = Vectors.plus(trial, -1, here.point());
        if (statistics != null && passes == 0) {
            Known reached = summarised(statistics);
            Snapshot certified = statistics.certify(problem, snapshot(reached), settings.tol());
            if (certified != null) {
                known = reached;
                at = certified;
                done = true;
            }
        }
    }

    private Known summarised(SufficientStatistics own) {
        LinearModel line = trial();
        return new Known(
                trial,
                own.sumsAt(problem.toModel(trial), 0),
                heldOut == null ? 0 : heldOut.sumsAt(line, 0).loss());
    }

    /** Takes what a pass found at the point that was tried. */
    void observe(EvaluateMany.Result result) {
        Known found = new Known(trial, fills.filled(result.sums()), result.heldOutLoss());
        Snapshot here = at();
        Snapshot reached = snapshot(found);
        passes++;
        // A quadratic model is exact, and the snapshot before may come from a statistics, which has fewer digits.
        boolean taken = statistics != null || reached.riseFrom(here, problem) <= here.noise(problem);
        boolean gained = taken
                && (reached.gap() < 0.9 * here.gap() || reached.objective() < here.objective() - here.noise(problem));
        lagging = !guessed && (!taken || length > 0);
        if (taken) {
            known = found;
            renewal = result.hessian() == null ? renewal : result.hessian();
            at = reached;
            idle = gained ? 0 : idle + 1;
        }
        length = taken || guessed ? 0 : length == 0 ? 0.3 : 0.3 * length;
        done = isCertified()
                || passes >= settings.maxPasses()
                || idle >= PATIENCE
                || (length > 0 && length < SHORTEST_STEP);
    }

    private Snapshot snapshot(Known point) {
        return Snapshot.of(0, problem, point.point(), point.sums());
    }

    private Snapshot at() {
        return Objects.requireNonNull(at);
    }

    private boolean isCertified() {
        return at().gapRatio(problem, settings.tol()) <= 1;
    }

    boolean isDone() {
        return done;
    }

    /** Whether a shorter step along the last one comes next, which needs no Hessian. */
    boolean isBacktracking() {
        return length > 0;
    }

    /** Whether the last Newton step was too long, which shows a Hessian that is far off. */
    boolean hasOvershot() {
        return lagging;
    }

    /** The passes that the present point has taken. */
    int passes() {
        return passes;
    }

    /** The point to try, as a model of the shared rows. */
    LinearModel trial() {
        return unseen.fill(fills.marked(problem.toModel(trial)));
    }

    /** The confirmed point, as a model of the shared rows. */
    LinearModel marked() {
        return fills.marked(model());
    }

    LinearModel model() {
        return problem.toModel(at().point());
    }

    PointResult.Fold report() {
        return new PointResult.Fold(
                at().objective(),
                at().gap(),
                isCertified(),
                Objects.requireNonNull(known).heldOutLoss());
    }
}
