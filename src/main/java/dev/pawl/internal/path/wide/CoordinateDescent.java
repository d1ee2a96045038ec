package dev.pawl.internal.path.wide;

import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.newton.QuadraticSolver;
import dev.pawl.internal.problem.Penalty;
import dev.pawl.internal.problem.Quadratic;
import dev.pawl.internal.problem.RowSum;
import dev.pawl.internal.problem.certificate.GapEstimate;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Minimises a fold's quadratic model on its working set, down the columns. Each column is centred by its mean under
 * the rows' curvatures, which solves for the intercept in every step at no cost, and keeps sparse columns sparse. Every
 * few sweeps Anderson's extrapolation jumps along the slow directions. Where that is not enough, a few nearly collinear
 * columns are to blame, so those that still move most are solved for together, on their Gram matrix.
 */
final class CoordinateDescent {
    /** The sweeps between extrapolations. All but the first of them pass over the coefficients that are 0. */
    private static final int CYCLE = 5;

    /** The cycles that go before any block, and the most columns in one. */
    private static final int PATIENCE = 2;

    private static final int WIDEST_BLOCK = 1024;
    /** A cycle that leaves more than this share of the gap is slow enough for a block to pay. */
    private static final double SLOW = 0.5;

    private final WorkingColumns columns;
    private final Penalty penalty;
    private final double[] l1;
    private final double[] l2;

    private final double total;
    private final double[] centres;
    private final double[] diagonal;
    private final double[] firstGradient;

    private final double[] x;

    /** The change of each row's margin, without the intercept's, times the root of its curvature. */
    private double[] pulls;

    private double[] sparePulls;
    /** The sum of those changes, times the curvatures. */
    private double pull;

    private long work;

    /**
     * The model at a point.
     *
     * @param penalty in the units of the data and of a loss that is summed, not averaged
     * @param gradient Σ wᵢ·dᵢ·aᵢ on the set, and Σ wᵢ·dᵢ
     * @param curvatures each row's weight in the Hessian
     */
    record Model(int[] set, double[] start, Penalty penalty, RowSum gradient, double[] curvatures, boolean intercept) {}

    /** A descent that works in those two vectors, which have a place for each row. */
    CoordinateDescent(WorkingColumns columns, int fold, Model model, double[] pulls, double[] sparePulls) {
        int[] set = model.set();
        this.columns = columns;
        this.penalty = model.penalty();
        this.l1 = model.penalty().l1();
        this.l2 = model.penalty().l2();
        this.total = Vectors.sum(model.curvatures());
        this.x = model.start().clone();
        this.pulls = pulls;
        this.sparePulls = sparePulls;
        Arrays.fill(pulls, 0);
        centres = new double[set.length];
        diagonal = new double[set.length];
        firstGradient = new double[set.length];
        columns.pack(fold, set, model.curvatures(), centres, diagonal);
        for (int k = 0; k < set.length; k++) {
            double squares = diagonal[k] + Double.MIN_NORMAL;
            centres[k] = model.intercept() ? centres[k] / total : 0;
            diagonal[k] = Math.max(squares - centres[k] * centres[k] * total, 1e-13 * squares);
            firstGradient[k] = model.gradient().columns()[k]
                    - centres[k] * model.gradient().plain();
        }
    }

    /** Sweeps until the gap seems to be that share of the objective, or that many numbers have been read. */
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
                extrapolate(iterates);
                if (cycle >= PATIENCE && gap > SLOW * earlierGap) {
                    solveBlock(slowest(Vectors.plus(iterates[CYCLE], -1, iterates[CYCLE - 2]), work / 3));
                }
            }
            earlierGap = gap;
            gap = sweep(true).at(objective);
        }
        return x;
    }

    /** The change of the intercept that goes with the coefficients, where the loss had that slope in it. */
    double interceptStep(double slope) {
        return -(slope + pull) / total;
    }

    /** The numbers that were read. */
    long work() {
        return work;
    }

    private GapEstimate sweep(boolean all) {
        GapEstimate estimate = new GapEstimate();
        for (int k = 0; k < x.length; k++) {
            if (all || x[k] != 0) {
                step(k, estimate);
            }
        }
        return estimate;
    }

    private void step(int k, GapEstimate estimate) {
        double slope = slope(k);
        double bend = diagonal[k] + l2[k];
        double fresh = Vectors.soft(diagonal[k] * x[k] - slope, l1[k]) / bend;
        double move = fresh - x[k];
        work += columns.length(k) + 8;
        estimate.add(fresh, bend * Math.abs(move), l1[k], l2[k]);
        if (move != 0) {
            x[k] = fresh;
            pull += move * centres[k] * total;
            columns.add(k, move, pulls);
        }
    }

    /** Takes the mix of the iterates whose changes cancel best. A coefficient stops at 0. */
    private void extrapolate(double[][] iterates) {
        double[] jump = Anderson.mix(iterates, diagonal);
        for (int k = 0; k < x.length; k++) {
            jump[k] = l1[k] > 0 && jump[k] * x[k] <= 0 ? 0 : jump[k];
        }
        tryJump(jump);
    }

    /** Goes to that point if the model is lower there. */
    private void tryJump(double[] jump) {
        System.arraycopy(pulls, 0, sparePulls, 0, pulls.length);
        double jumpPull = pull;
        double change = 0;
        for (int k = 0; k < x.length; k++) {
            double move = jump[k] - x[k];
            if (move != 0) {
                jumpPull += move * centres[k] * total;
                columns.add(k, move, sparePulls);
                change += move * (firstGradient[k] + 0.5 * l2[k] * (jump[k] + x[k]))
                        + l1[k] * (Math.abs(jump[k]) - Math.abs(x[k]));
            }
        }
        work += pulls.length;
        if (change + bendChange(jumpPull) < 0) {
            System.arraycopy(jump, 0, x, 0, x.length);
            double[] held = pulls;
            pulls = sparePulls;
            sparePulls = held;
            pull = jumpPull;
        }
    }

    /** The columns that moved most, as many as that much work can solve for. */
    private int[] slowest(double[] moves, long allowance) {
        Arrays.setAll(moves, k -> moves[k] * Math.sqrt(diagonal[k]));
        int[] order = Vectors.largest(moves, Math.min(WIDEST_BLOCK, (int) Math.cbrt(8.0 * allowance)));
        int count = 0;
        for (long numbers = 0; count < order.length && count * numbers / 4 < allowance; count++) {
            numbers += columns.length(order[count]) + 8;
        }
        return Arrays.copyOf(order, count);
    }

    private void solveBlock(int[] block) {
        int size = block.length;
        double[] matrix = new double[size * size];
        double[] slopes = new double[size];
        // With the longest columns first, each product costs the numbers of the shorter one.
        int[] order = Arrays.stream(block)
                .boxed()
                .sorted(Comparator.comparingInt(k -> -columns.length(k)))
                .mapToInt(k -> k)
                .toArray();
        Arrays.fill(sparePulls, 0);
        for (int a = 0; a < size; a++) {
            int k = order[a];
            slopes[a] = slope(k);
            columns.add(k, 1, sparePulls);
            matrix[a * size + a] = diagonal[k];
            for (int b = a + 1; b < size; b++) {
                matrix[a * size + b] = columns.dot(order[b], sparePulls) - centres[k] * centres[order[b]] * total;
                matrix[b * size + a] = matrix[a * size + b];
                work += columns.length(order[b]) / 2 + 4;
            }
            columns.add(k, -1, sparePulls);
        }

        double[] solved = new QuadraticSolver(
                        new Quadratic(IntStream.range(0, size).toArray(), matrix))
                .solve(Vectors.pick(x, order), slopes, penalty.on(order));
        double[] jump = x.clone();
        for (int a = 0; a < size; a++) {
            jump[order[a]] = solved[a];
        }
        tryJump(jump);
    }

    private double slope(int k) {
        return firstGradient[k] + columns.dot(k, pulls) - centres[k] * pull;
    }

    /** How the quadratic term changes from the pulls to the spare ones. */
    private double bendChange(double sparePull) {
        double sum = 0;
        for (int i = 0; i < pulls.length; i++) {
            sum += (sparePulls[i] - pulls[i]) * (sparePulls[i] + pulls[i]);
        }
        return (sum - (sparePull - pull) * (sparePull + pull) / total) / 2;
    }
}
