package dev.pawl.internal.path.wide;

import dev.pawl.api.Settings;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.path.PointRequest;
import dev.pawl.internal.path.PointResult;
import dev.pawl.internal.problem.LossSums;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Losses;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * One fold of a {@link RidgePath}. Its coefficients are x = D·Aᵀα, where D undoes the columns' units, so its margins
 * are Kα for the kernel K = A·D·Aᵀ. Newton steps on α use conjugate gradients, scaled by K's diagonal: standardised
 * rare columns make some rows very long, which is what slows the same iteration on x.
 *
 * <p>The fold only ever asks for K times a vector. With the intercept at its optimum, the gap is eᵀKe/(2·l2) for
 * e = l2·α + w∘d/Σw, which is the squared gradient over twice l2.
 */
final class RidgeMember {
    private static final double MODEL_TOL = 0.1;
    private static final double FORCING = 0.01;
    private static final double SHORTEST_STEP = 1e-4;
    private static final int PATIENCE = 6;

    private final int fold;
    private final int size;
    private final double total;
    private final LossFunction loss;
    private final RowState rows;
    private final double[] kernelDiagonal;
    private final double[] curvatures;
    private final double[] target;
    private Settings settings;
    private KernelPoint at;
    private final AnswerSpan span = new AnswerSpan();
    private boolean iterated;
    private double objective;
    private double gap;

    /** The true gap over the one that K's diagonal alone would give, at the last check. */
    private double calibration = 1;

    private double[] excess = new double[0];
    private @Nullable KernelIteration iteration;
    private int passes;
    private int idle;
    private boolean done = true;

    RidgeMember(FoldRows data, int fold, Settings settings, double[] kernelDiagonal) {
        this.fold = fold;
        this.size = data.count;
        this.total = data.totals[fold];
        this.settings = settings;
        this.loss = Losses.of(settings);
        this.kernelDiagonal = kernelDiagonal;
        this.curvatures = new double[size];
        this.rows = new RowState(data, loss);
        rows.serve(fold);
        this.target = rows.targetMoments();
        this.at = origin();
    }

    private KernelPoint origin() {
        return new KernelPoint(
                new double[size], new double[size], settings.intercept() ? loss.bestConstant(target[0]) : 0);
    }

    /** Sets out for a point. */
    void aim(PointRequest aim) {
        settings = aim.settings();
        at = aim.approach() == PointRequest.Approach.FIRST ? origin() : at;
        iterated = false;
        passes = 0;
        idle = 0;
        done = false;
        gap = Double.POSITIVE_INFINITY;
        settle();
        double before;
        do {
            before = objective;
            search(span.step(settings.l2(), excess, shares(), settings.intercept()));
        } while (!loss.isQuadratic() && before - objective > Math.max(settings.tol(), 1e-9) * objective);
        if (calibration * diagonalGap() > settings.tol() * objective) {
            beginStep();
        }
    }

    private double[] shares() {
        return Vectors.times(1 / total, rows.curvatures(curvatures));
    }

    /** Whether the present point has needed conjugate gradients. */
    boolean hasIterated() {
        return iterated;
    }

    /** Begins conjugate gradients, though the point may not need them. */
    void joinIn() {
        if (!iterated && settings.maxPasses() > 4) {
            done = false;
            beginStep();
        }
    }

    /** What K is to multiply next. */
    double[] wanted() {
        return iteration == null ? excess : iteration.direction();
    }

    /** Takes that product. */
    void advance(double[] product) {
        passes++;
        KernelIteration running = iteration;
        if (running == null) {
            check(product);
        } else if (!running.advance(product) || passes >= settings.maxPasses() - 1) {
            iteration = null;
            search(new KernelPoint(running.step(), running.marginStep(), running.interceptStep()));
        }
    }

    private void check(double[] product) {
        double found = Math.abs(Vectors.dot(excess, product)) / (2 * settings.l2());
        idle = found < 0.9 * gap ? 0 : idle + 1;
        gap = found;
        double guessed = diagonalGap();
        calibration = guessed > 0 ? gap / guessed : 1;
        done = isCertified() || passes >= settings.maxPasses() || idle >= PATIENCE;
        if (!done) {
            beginStep();
        } else if (iterated) {
            span.add(settings.l2(), at);
        }
    }

    private double diagonalGap() {
        return Vectors.dot(Vectors.times(excess, kernelDiagonal), excess) / (2 * settings.l2());
    }

    private void beginStep() {
        double wanted = MODEL_TOL * settings.tol() * objective / calibration;
        double goal =
                Math.min(Math.max(wanted, (loss.isQuadratic() ? 1e-24 : FORCING) * diagonalGap()), diagonalGap() / 2)
                        / Math.pow(100, idle);
        iterated = true;
        iteration = new KernelIteration(excess, shares(), kernelDiagonal, settings, goal);
    }

    private void search(KernelPoint step) {
        for (double length = 1; length > SHORTEST_STEP; length *= 0.3) {
            KernelPoint there = at.plus(length, step);
            if (objectiveAt(there) <= objective * (1 + 1e-12)) {
                at = there;
                break;
            }
        }
        settle();
    }

    private double objectiveAt(KernelPoint point) {
        System.arraycopy(point.margins(), 0, rows.margins, 0, size);
        return rows.evaluate(point.intercept()).total() / total + penalty(point);
    }

    private double penalty(KernelPoint point) {
        return settings.l2() * Vectors.dot(point.alpha(), point.margins()) / 2;
    }

    /** Moves the intercept to its optimum, and evaluates the rows there. */
    private void settle() {
        System.arraycopy(at.margins(), 0, rows.margins, 0, size);
        double intercept = at.intercept();
        LossSums sums = rows.evaluate(intercept);
        double reach = loss.isQuadratic() ? Double.POSITIVE_INFINITY : 1;
        for (int k = 0; settings.intercept() && k < 100; k++) {
            double move = -sums.slope() / Vectors.sum(rows.curvatures(curvatures));
            if (!(Math.abs(move * sums.slope()) > 1e-22 * sums.total()) || intercept + move == intercept) {
                break;
            }
            intercept += Math.max(-reach, Math.min(reach, move));
            double before = sums.slope();
            sums = rows.evaluate(intercept);
            reach = before * sums.slope() < 0 ? Math.min(reach, Math.abs(move)) / 2 : reach;
        }
        at = new KernelPoint(at.alpha(), at.margins(), intercept);
        objective = sums.total() / total + penalty(at);
        excess = Vectors.plus(Vectors.times(settings.l2(), at.alpha()), 1 / total, rows.slopes);
    }

    private boolean isCertified() {
        return gap <= Math.max(settings.tol() * objective, 16 * Math.ulp(1.0) * target[1]);
    }

    boolean isDone() {
        return done;
    }

    PointResult.Fold report(FoldColumns columns, IntToDoubleFunction coefficients) {
        return report(rows.heldOutLoss(columns, fold, coefficients));
    }

    PointResult.Fold report(double heldOutLoss) {
        return new PointResult.Fold(objective, Math.min(gap, objective), isCertified(), heldOutLoss);
    }

    double[] alpha() {
        return at.alpha();
    }

    double intercept() {
        return at.intercept();
    }
}
