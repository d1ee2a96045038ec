package dev.pawl.internal.path.columns;

import dev.pawl.api.Settings;
import dev.pawl.api.StopReason;
import dev.pawl.internal.data.Moments;
import dev.pawl.internal.kernel.Lagrange;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.newton.Evaluation;
import dev.pawl.internal.newton.ProxNewton;
import dev.pawl.internal.newton.WorkingSet;
import dev.pawl.internal.path.PointRequest;
import dev.pawl.internal.path.PointResult;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.certificate.Certificate;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One fold of a {@link ColumnPath}. It takes Newton steps on its working set until the gap of that smaller problem
 * meets the tolerance. Once a screening finds that no other column wants to join, that gap is the whole problem's.
 */
final class ColumnFold {
    /** A quadratic model is solved to this share of the tolerance, or of the gap where the model is not exact. */
    private static final double MODEL_TOL = 0.7;

    private static final double FORCING = 0.03;

    /**
     * A set that has just grown by this share, or after a long stride of l1, is likely to grow again. It is solved
     * only to the rough tolerance, which saves about a quarter of the sweeps of single fits on texts.
     */
    private static final double GROWING = 0.1;

    private static final double ROUGH_TOL = 0.05;

    /** No model is solved more closely than rounding allows. */
    private static final double LEAST_TOL = 1e-15;

    /** Ten steps are many, so a point that takes this many will not be solved by more. */
    private static final int MAX_STEPS = 200;

    private final ColumnPath path;
    private final FoldColumns columns;
    private final int fold;
    private final int classes;
    private final double[] target;

    /** The point in the coordinates of all columns, and the answer before the last. */
    private double[] point;

    private double[] earlier;

    /** The places of those two on the path, as far as they are on it. */
    private double[] places = new double[0];

    private WorkingSet working = new WorkingSet();
    private List<WorkingSet.Scores> scores = List.of();
    private Settings settings;
    private double meanLoss;
    private boolean growing;

    private int steps;
    private double work;
    private double allWork;

    /** Whether the last screening was at this point, and all columns that wanted to have joined. */
    private boolean screened;

    private LinearModel model;
    private int[] modelColumns = new int[0];
    private PointResult.Fold report = new PointResult.Fold(0, 0, 0, false, 0);

    ColumnFold(ColumnPath path, FoldColumns columns, int fold, Settings settings) {
        this.path = path;
        this.columns = columns;
        this.fold = fold;
        this.settings = settings;
        model = path.start();
        classes = model.classes();
        target = columns.rows.targetMoments(fold);
        point = new double[0];
        earlier = point;
    }

    /** Solves a point, beginning with the columns that the last screening found near to joining. */
    Move solve(PointRequest request) {
        double l1 = request.settings().l1();
        // The strong rule: a gradient is unlikely to move faster than the penalty does.
        double strong = request.approach() == PointRequest.Approach.ONWARDS ? Math.min(l1, 2 * l1 - settings.l1()) : 0;
        growing = request.approach() == PointRequest.Approach.ONWARDS && l1 < ColumnPath.FARTHEST * settings.l1();
        settings = request.settings();
        if (request.approach() == PointRequest.Approach.FIRST) {
            begin();
        }
        int[] before = working.toArray();
        working = new WorkingSet();
        Arrays.stream(path.forced()).forEach(working::add);
        (l1 == 0
                        ? IntStream.range(0, columns.width).filter(j -> columns.spread(j, fold) > 0)
                        : Arrays.stream(before).filter(this::isInModel))
                .forEach(working::add);
        working.admit(scores, strong, working.growth());
        steps = 0;
        work = 0;
        screened = false;
        double[] weights = request.approach() == PointRequest.Approach.ONWARDS
                ? Lagrange.guess(places, request.place())
                : new double[0];
        places = places.length == 0 ? new double[] {request.place()} : new double[] {request.place(), places[0]};
        return improve(weights.length < 2 ? 0 : weights[1], true);
    }

    private void begin() {
        LinearModel start = path.start();
        working = new WorkingSet();
        IntStream.range(0, columns.width * classes)
                .filter(at -> start.coefficients()[at] != 0)
                .forEach(at -> working.add(at / classes));
        int[] set = working.toArray();
        Problem problem = problemOn(set);
        double[] narrow = problem.toPoint(start.on(set));
        point = Vectors.spread(narrow, coordinates(set), (columns.width + 1) * classes);
        earlier = new double[point.length];
        scores = List.of();
        places = new double[0];
    }

    private boolean isInModel(int j) {
        boolean any = false;
        for (int at = j * classes; at < (j + 1) * classes; at++) {
            any |= point[at] != 0;
        }
        return any;
    }

    private int[] coordinates(int[] set) {
        int[] coordinates = new int[(set.length + 1) * classes];
        Arrays.setAll(
                coordinates,
                at -> (at / classes < set.length ? set[at / classes] : columns.width) * classes + at % classes);
        return coordinates;
    }

    /** A column's coordinate does not depend on the set, and the intercept's is the margin at the centre of all. */
    private Problem problemOn(int[] set) {
        Moments moments = columns.describe(fold, set, target);
        return Problem.of(
                new Columns(moments, new double[set.length + 1], path.classWeights()),
                settings,
                columns.terms.on(set),
                Problem.Frame.PLAIN);
    }

    /**
     * Solves on the working set, from a guess that has that share of the answer before the last, and has the rest
     * screened.
     */
    private Move improve(double share, boolean first) {
        Workspace room = path.borrow();
        room.losses.serve(fold);
        int[] set = working.toArray();
        int[] coordinates = coordinates(set);
        Problem problem = problemOn(set);
        double[] here = Vectors.pick(point, coordinates);
        double[] guess = share != 0
                ? problem.penalty()
                        .holdSigns(
                                here,
                                Vectors.plus(Vectors.times(1 - share, here), share, Vectors.pick(earlier, coordinates)))
                : null;
        if (first) {
            System.arraycopy(point, 0, earlier, 0, point.length);
        }
        ColumnObjective objective = new ColumnObjective(
                columns, fold, set, problem, tol(), room, () -> steps >= MAX_STEPS || work >= budget());
        ProxNewton<Evaluation> newton = new ProxNewton<>(
                objective,
                (from, then) -> {
                    objective.returnTo(from);
                    return new Move.Consult<>(() -> descend(set, from, room), then);
                },
                first || isRough() ? 1 : 0);
        newton.from(here, meanLoss + problem.penalty().value(here), guess).afterJobs();
        Evaluation end = newton.best();
        objective.returnTo(end);
        IntStream.range(0, coordinates.length).forEach(c -> point[coordinates[c]] = end.point()[c]);
        meanLoss = end.sums().loss() / problem.weight();
        model = problem.toModel(end.point());
        modelColumns = set;
        report = PointResult.Fold.of(end, heldOutLoss(room.losses));
        Move next = settings.l1() == 0 || (screened && newton.steps() == 0 && !isRough())
                ? new Move.Finish(StopReason.CONVERGED)
                : path.screen(
                        fold, room.losses, Certificate.gradientError(problem, end.snapshot(), end.sums()), this::admit);
        path.giveBack(room);
        return next;
    }

    private double budget() {
        return settings.maxPasses() * path.passCost();
    }

    private double[] descend(int[] set, Evaluation from, Workspace room) {
        double tol = Math.max(
                MODEL_TOL * tol() / (1 + steps++ / 2.0),
                from.problem().function().isQuadratic() ? 0 : FORCING * from.relativeGap());
        CoordinateDescent descent = new CoordinateDescent(new ColumnModel(fold, set, from, room), from);
        double[] step = descent.solve(from.objective(), Math.max(tol, LEAST_TOL), budget() - work);
        work += descent.work();
        allWork += descent.work();
        return step;
    }

    private Move admit(List<WorkingSet.Scores> found) {
        scores = found;
        // A fold that cannot go on still needs them all, for a true gap.
        int most = report.converged() ? working.growth() : Integer.MAX_VALUE;
        int kept = working.size();
        int wanting = working.admit(found, settings.l1(), most);
        screened = wanting <= most;
        if (wanting == 0 && !isRough()) {
            return new Move.Finish(StopReason.CONVERGED);
        }
        growing = wanting > GROWING * kept;
        return improve(0, false);
    }

    private boolean isRough() {
        return growing && settings.tol() < ROUGH_TOL;
    }

    /** The tolerance on the present working set. */
    private double tol() {
        return isRough() ? ROUGH_TOL : settings.tol();
    }

    /** Levels that it has not learnt from are in no row that it learns from, so their effects change no residual. */
    private double heldOutLoss(FoldLosses losses) {
        if (columns.hasUnseen(fold)) {
            LinearModel wide = model();
            for (int k = 0; k < classes; k++) {
                int label = k;
                columns.addUnseen(fold, j -> wide.coefficients()[j * classes + label], losses.margins(k));
            }
            losses.evaluate();
        }
        return losses.heldOutLoss();
    }

    /** The numbers that its descents have read. */
    double work() {
        return allWork;
    }

    PointResult.Fold report() {
        return report;
    }

    LinearModel model() {
        return model.spread(modelColumns, columns.width);
    }

    /** The model as the held-out rows meet it. */
    LinearModel judged() {
        return columns.judged(fold, model, modelColumns);
    }
}
