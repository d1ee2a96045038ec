package dev.pawl.internal.path.columns;

import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.newton.Evaluation;
import dev.pawl.internal.newton.QuadraticSolver;
import dev.pawl.internal.problem.Penalty;
import dev.pawl.internal.problem.certificate.GapEstimate;
import java.util.Arrays;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Minimises a {@link ColumnModel} plus the penalty. Every few sweeps Anderson's extrapolation jumps along the slow
 * directions. Where that is not enough, a few nearly collinear columns are to blame, so those that still move most are
 * solved for together, on their Hessian.
 *
 * <p>Each cycle has a new random order. In a fixed one, correlated columns took up to four times the sweeps.
 */
final class CoordinateDescent {
    /** The sweeps between extrapolations. They pass over the coefficients that are 0, and one more then visits all. */
    private static final int CYCLE = 4;

    /** The cycles that go before any block, and the most coordinates in one. */
    private static final int PATIENCE = 2;

    private static final int WIDEST_BLOCK = 1024;

    /** A cycle that leaves more than this share of the gap is slow enough for a block to pay. */
    private static final double SLOW = 0.5;

    /** What a coordinate costs beyond its column's numbers. */
    private static final int OVERHEAD = 8;

    private final ColumnModel model;
    private final Penalty penalty;
    private final double[] l1;
    private final double[] l2;
    private final double[] start;
    private final double[] x;
    private final int[] order;
    private final SplittableRandom random = new SplittableRandom(0);
    private long work;

    /** A descent from the point at which the model was made. */
    CoordinateDescent(ColumnModel model, Evaluation from) {
        this.model = model;
        penalty = from.problem().penalty().on(model.coordinates);
        l1 = penalty.l1();
        l2 = penalty.l2();
        start = Vectors.pick(from.point(), model.coordinates);
        x = start.clone();
        order = new int[x.length];
    }

    /**
     * Sweeps until the gap seems to be that share of the objective, or that many numbers have been read, and gives the
     * step.
     */
    double[] solve(double objective, double tol, double budget) {
        double[][] iterates = new double[CYCLE + 1][];
        double gap = sweep(true).at(objective);
        double earlierGap = Double.POSITIVE_INFINITY;
        for (int cycle = 1; gap > tol * objective && work < budget; cycle++) {
            iterates[0] = x.clone();
            int sweeps = 0;
            boolean settled = false;
            while (sweeps < CYCLE && !settled) {
                settled = sweep(false).at(objective) <= tol * objective;
                iterates[++sweeps] = x.clone();
            }
            if (!settled) {
                tryJump(penalty.box().clamp(penalty.holdSigns(x, Anderson.mix(iterates, model.diagonal))));
                if (cycle >= PATIENCE && gap > SLOW * earlierGap) {
                    tryJump(solvedOn(slowest(Vectors.plus(iterates[CYCLE], -1, iterates[CYCLE - 2]), work / 3)));
                }
            }
            earlierGap = gap;
            gap = sweep(true).at(objective);
        }
        // The certificate pays most for the error of what has no penalty.
        int[] free =
                IntStream.range(0, x.length).filter(c -> l1[c] + l2[c] == 0).toArray();
        if (free.length > 0) {
            moveTo(solvedOn(free));
        }
        return model.step(Vectors.plus(x, -1, start));
    }

    /** The numbers that were read. */
    long work() {
        return work;
    }

    private GapEstimate sweep(boolean all) {
        GapEstimate estimate = new GapEstimate();
        if (all) {
            model.shuffle(random, order);
        }
        for (int c : order) {
            if (all || x[c] != 0) {
                step(c, estimate);
            }
        }
        work += model.overhead();
        return estimate;
    }

    private void step(int c, GapEstimate estimate) {
        double curvature = model.diagonal[c] + l2[c];
        double fresh =
                penalty.box().clamp(c, Vectors.soft(model.diagonal[c] * x[c] - model.slope(c), l1[c]) / curvature);
        double change = fresh - x[c];
        work += model.length(c) + OVERHEAD;
        estimate.add(fresh, curvature * Math.abs(change), l1[c], l2[c]);
        if (change != 0) {
            x[c] = fresh;
            model.move(c, change);
        }
    }

    /** Goes to that point if the model is lower there. */
    private void tryJump(double[] jump) {
        double[] here = x.clone();
        double change = -model.quadraticTerm();
        model.save();
        for (int c = 0; c < x.length; c++) {
            change += (jump[c] - x[c]) * model.gradient[c] + penalty.change(c, x[c], jump[c]);
        }
        moveTo(jump);
        if (!(change + model.quadraticTerm() < 0)) {
            model.restore();
            System.arraycopy(here, 0, x, 0, x.length);
        }
    }

    private void moveTo(double[] point) {
        for (int c = 0; c < x.length; c++) {
            if (point[c] != x[c]) {
                model.move(c, point[c] - x[c]);
                x[c] = point[c];
            }
        }
    }

    /** The coordinates that moved most, as many as that much work can solve for. */
    private int[] slowest(double[] moves, long allowance) {
        Arrays.setAll(moves, c -> moves[c] * Math.sqrt(model.diagonal[c]));
        int[] order = Vectors.largest(moves, Math.min(WIDEST_BLOCK, (int) Math.cbrt(8.0 * allowance)));
        int count = 0;
        for (long numbers = 0; count < order.length && count * (numbers / 4 + model.overhead()) < allowance; count++) {
            numbers += model.length(order[count]) + OVERHEAD;
        }
        return Arrays.stream(order, 0, count).sorted().toArray();
    }

    /** The point with those rising coordinates at their joint minimum. */
    private double[] solvedOn(int[] block) {
        double[] slopes = new double[x.length];
        Arrays.stream(block).forEach(c -> slopes[c] = model.slope(c));
        int[] order = Arrays.stream(block)
                .boxed()
                .sorted(Comparator.comparingInt(c -> -model.length(c)))
                .mapToInt(c -> c)
                .toArray();
        double[] solved = new QuadraticSolver(model.hessian(order))
                .solve(Vectors.pick(x, order), Vectors.pick(slopes, order), penalty.on(order));
        double[] point = x.clone();
        for (int a = 0; a < order.length; a++) {
            point[order[a]] = solved[a];
            work += (long) a * (model.length(order[a]) + OVERHEAD) / 2 + model.overhead();
        }
        return point;
    }
}
