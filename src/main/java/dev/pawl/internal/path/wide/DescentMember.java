package dev.pawl.internal.path.wide;

import dev.pawl.api.Settings;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.path.PointRequest;
import dev.pawl.internal.path.PointResult;
import dev.pawl.internal.problem.FeatureTerms;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.LossSums;
import dev.pawl.internal.problem.Penalty;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Sums;
import dev.pawl.internal.problem.certificate.Certificate;
import dev.pawl.internal.problem.certificate.Snapshot;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Losses;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One fold of a {@link DescentPath}. It takes proximal Newton steps on its working set until the gap of that smaller
 * problem meets the tolerance. A column at 0 whose gradient is within l1 adds nothing to a gap, so once a pass finds
 * all others so, that gap is the whole problem's.
 */
final class DescentMember {
    /** The columns that may always join a working set at once. */
    private static final int FEWEST_JOINING = 64;

    /** A quadratic model is solved to this share of the tolerance, or of the gap where the model is not exact. */
    private static final double MODEL_TOL = 0.7;

    private static final double FORCING = 0.03;
    private static final double SHORTEST_STEP = 1e-6;
    private static final int MAX_STEPS = 200;

    private final FoldColumns columns;
    private final int fold;
    private final LossFunction loss;
    private final double[] x;

    /** The coefficients and the intercept at the point before the last. */
    private final double[] earlier;

    private final BitSet working = new BitSet();
    private Settings settings;
    private double[] target = new double[0];
    private double intercept;
    private double earlierIntercept;
    private int points;
    private boolean mayGuess;
    private int steps;
    private double work;
    private double allWork;
    private boolean stuck;
    private boolean whole;
    private double lastLoss;
    private double slope;
    private double gradientError;
    private PointResult.Fold report = new PointResult.Fold(0, 0, false, 0);

    /** What a worker lends to one fold after another. */
    record Bench(RowState rows, WorkingColumns packed, double[] curvatures, double[] pulls, double[] spare) {
        static Bench of(FoldColumns columns, LossFunction loss) {
            int rows = columns.store.rows;
            return new Bench(
                    new RowState(columns.rows, loss),
                    new WorkingColumns(columns),
                    new double[rows],
                    new double[rows],
                    new double[rows]);
        }
    }

    DescentMember(FoldColumns columns, int fold, Settings settings) {
        this.columns = columns;
        this.fold = fold;
        this.settings = settings;
        this.loss = Losses.of(settings);
        this.x = new double[columns.width];
        this.earlier = new double[columns.width];
    }

    /** Sets out for a point, with the columns that the last pass found near to entering. */
    void aim(PointRequest aim, List<Candidates> near, Bench bench) {
        double strong = Math.min(aim.settings().l1(), 2 * aim.settings().l1() - settings.l1());
        settings = aim.settings();
        bench.rows().serve(fold);
        if (aim.approach() == PointRequest.Approach.FIRST) {
            target = bench.rows().targetMoments();
            intercept = settings.intercept() ? loss.bestConstant(target[0]) : 0;
            Arrays.fill(x, 0);
            Arrays.fill(earlier, 0);
            working.clear();
            points = 0;
        }
        mayGuess = aim.approach() == PointRequest.Approach.ONWARDS && points++ > 0;
        steps = 0;
        work = 0;
        stuck = false;
        if (settings.l1() == 0) {
            IntStream.range(0, x.length).filter(j -> columns.unit(j, fold) > 0).forEach(working::set);
            whole = true;
            return;
        }
        for (int j = working.nextSetBit(0); j >= 0; j = working.nextSetBit(j + 1)) {
            if (x[j] == 0) {
                earlier[j] = 0;
                working.clear(j);
            }
        }
        if (aim.approach() == PointRequest.Approach.CHOSEN) {
            // Columns that have left may come back on the way to a stronger penalty.
            admit(near, 0);
        } else if (aim.approach() == PointRequest.Approach.ONWARDS) {
            admit(near, strong);
        }
        whole = false;
    }

    /** Takes what a pass found, and says whether the fold has more to do. */
    boolean review(List<Candidates> near) {
        return admit(near, settings.l1()) > 0;
    }

    private int admit(List<Candidates> near, double least) {
        Candidates outside = new Candidates();
        near.forEach(some -> outside.addFrom(some, working, least));
        // A fold that cannot go on still needs them all, for a true gap.
        int most = stuck ? Integer.MAX_VALUE : Math.max(FEWEST_JOINING, working.cardinality());
        outside.admit(most, working);
        whole = outside.size() <= most;
        return outside.size();
    }

    /** Solves on the working set, and says whether a pass must look at the other columns. */
    boolean improve(Bench bench) {
        RowState rows = bench.rows();
        rows.serve(fold);
        int[] set = working.stream().toArray();
        Problem problem = Problem.of(
                columns.describe(fold, set, target[0], target[1]), FeatureTerms.on(settings, set), Problem.Frame.PLAIN);
        Penalty penalty = columns.summedPenalty(fold, set, settings);
        double[] here = Vectors.pick(x, set);
        LossSums losses = steps == 0 ? guess(set, here, penalty, rows) : evaluate(set, here, rows);
        int firstSteps = steps;
        while (true) {
            Sums sums = losses.finish(gradient(set, rows));
            Snapshot at = Snapshot.of(0, problem, problem.toPoint(new LinearModel(here, intercept)), sums);
            boolean certified = at.gapRatio(problem, settings.tol()) <= 1;
            if (stuck || (certified && steps > 0)) {
                for (int k = 0; k < set.length; k++) {
                    x[set[k]] = here[k];
                }
                lastLoss = losses.total();
                slope = losses.slope();
                gradientError = settings.intercept() && !loss.isQuadratic()
                        ? Certificate.gradientError(sums, problem.weight())
                        : 0;
                report = new PointResult.Fold(
                        at.objective(), at.gap(), certified, rows.heldOutLoss(columns, fold, j -> x[j]));
                return settings.l1() > 0 && (steps > firstSteps || !whole);
            }
            CoordinateDescent.Model model = new CoordinateDescent.Model(
                    set, here, penalty, sums.gradient(), rows.curvatures(bench.curvatures()), settings.intercept());
            losses = newtonStep(model, at, losses, bench);
        }
    }

    private void addMargins(int[] set, double[] coefficients, double[] margins) {
        for (int k = 0; k < set.length; k++) {
            if (coefficients[k] != 0) {
                columns.add(set[k], fold, coefficients[k], margins);
            }
        }
    }

    private double[] gradient(int[] set, RowState rows) {
        double[] gradient = new double[set.length];
        for (int k = 0; k < set.length; k++) {
            gradient[k] = columns.dot(set[k], fold, rows.slopes);
        }
        return gradient;
    }

    private LossSums evaluate(int[] set, double[] coefficients, RowState rows) {
        Arrays.fill(rows.margins, 0);
        addMargins(set, coefficients, rows.margins);
        return rows.evaluate(intercept);
    }

    /** Goes on along the line through the last two points, where that is lower. A coefficient stops at 0. */
    private LossSums guess(int[] set, double[] here, Penalty penalty, RowState rows) {
        double[] there = new double[set.length];
        double interceptThere = 2 * intercept - earlierIntercept;
        for (int k = 0; k < set.length; k++) {
            double onwards = 2 * here[k] - earlier[set[k]];
            there[k] = settings.l1() > 0 && onwards * here[k] <= 0 ? 0 : onwards;
            interceptThere += (onwards - there[k]) * columns.centres[set[k] * columns.lanes + fold];
            earlier[set[k]] = here[k];
        }
        earlierIntercept = intercept;
        if (mayGuess) {
            intercept = interceptThere;
            LossSums losses = evaluate(set, there, rows);
            if (losses.total() + penalty.value(there) < lastLoss + penalty.value(here)) {
                System.arraycopy(there, 0, here, 0, here.length);
                return losses;
            }
            intercept = earlierIntercept;
        }
        return evaluate(set, here, rows);
    }

    private LossSums newtonStep(CoordinateDescent.Model model, Snapshot at, LossSums losses, Bench bench) {

        double tol = Math.max(
                MODEL_TOL * settings.tol() / (1 + steps * 0.5),
                loss.isQuadratic() ? 1e-15 : FORCING * at.gap() / at.objective());
        double budget = (double) settings.maxPasses() * (columns.store.stored + 8L * columns.width);
        CoordinateDescent descent = new CoordinateDescent(bench.packed(), fold, model, bench.pulls(), bench.spare());
        double[] solved =
                descent.solve(at.objective() * columns.rows.totals[fold], Math.max(tol, 1e-15), budget - work);
        work += descent.work();
        allWork += descent.work();
        LinearModel step = new LinearModel(
                Vectors.plus(solved, -1, model.start()),
                settings.intercept() ? descent.interceptStep(losses.slope()) : 0);
        LossSums reached = search(model.set(), model.start(), step, model.penalty(), losses.total(), bench);
        stuck = ++steps >= MAX_STEPS || work >= budget || reached == null;
        return reached == null ? bench.rows().evaluate(intercept) : reached;
    }

    /** Moves along a step as far as the objective falls, and gives the losses there; null where it stays. */
    private @Nullable LossSums search(
            int[] set, double[] here, LinearModel step, Penalty penalty, double lossHere, Bench bench) {
        RowState rows = bench.rows();
        double[] change = bench.pulls();
        double[] margins = bench.spare();
        Arrays.fill(change, 0);
        addMargins(set, step.coefficients(), change);
        System.arraycopy(rows.margins, 0, margins, 0, margins.length);
        double before = lossHere + penalty.value(here);
        for (double length = 1; length > SHORTEST_STEP; length *= 0.3) {
            double[] there = Vectors.plus(here, length, step.coefficients());
            Vectors.add(length, change, rows.margins);
            LossSums losses = rows.evaluate(intercept + length * step.intercept());
            if (losses.total() + penalty.value(there) <= before * (1 + 1e-12)) {
                System.arraycopy(there, 0, here, 0, here.length);
                intercept += length * step.intercept();
                return losses;
            }
            System.arraycopy(margins, 0, rows.margins, 0, margins.length);
        }
        return null;
    }

    /** Σ wᵢ·dᵢ, and the {@link Certificate#gradientError} that follows from it. */
    double slope() {
        return slope;
    }

    double gradientError() {
        return gradientError;
    }

    /** The numbers read so far, over those of the data. */
    double passes() {
        return allWork / (columns.store.stored + 8.0 * columns.width);
    }

    PointResult.Fold report() {
        return report;
    }

    LinearModel model() {
        return new LinearModel(x.clone(), intercept);
    }
}
