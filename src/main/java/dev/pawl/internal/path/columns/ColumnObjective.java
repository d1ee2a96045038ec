package dev.pawl.internal.path.columns;

import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.newton.Evaluation;
import dev.pawl.internal.newton.Objective;
import dev.pawl.internal.problem.FrameSums;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.RowSum;
import dev.pawl.internal.problem.Subframe;
import dev.pawl.internal.problem.Sums;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/** A fold's problem on a working set, evaluated down its columns on the calling thread. */
final class ColumnObjective implements Objective<Evaluation> {
    private final FoldColumns columns;
    private final int fold;
    private final int[] set;
    private final Problem problem;
    private final double tol;
    private final Workspace room;
    private final BooleanSupplier spent;
    private final int classes;
    private double[] evaluated = new double[0];

    /** The problem on those columns, for a workspace that serves the fold. */
    ColumnObjective(
            FoldColumns columns,
            int fold,
            int[] set,
            Problem problem,
            double tol,
            Workspace room,
            BooleanSupplier spent) {
        this.columns = columns;
        this.fold = fold;
        this.set = set;
        this.problem = problem;
        this.tol = tol;
        this.room = room;
        this.spent = spent;
        this.classes = problem.classes();
    }

    @Override
    public Move evaluate(double[] wanted, Function<Evaluation, Move> then) {
        double[] point = problem.penalty().box().clamp(wanted);
        Sums sums = place(point);
        sums = sums.with(gradient()).with(sums.confusion(), problem.penalty().free().length == 0 ? null : freeSums());
        return then.apply(Evaluation.of(0, problem, tol, point, sums, 0));
    }

    /** Has the workspace hold the rows' numbers at a point, which a line search that failed has left. */
    void returnTo(Evaluation at) {
        if (!Arrays.equals(at.point(), evaluated)) {
            place(at.point());
        }
    }

    private Sums place(double[] point) {
        LinearModel model = problem.toModel(point);
        double[] x = model.coefficients();
        for (int k = 0; k < classes; k++) {
            double[] margins = room.losses.margins(k);
            Arrays.fill(margins, model.intercept(k));
            for (int a = 0; a < set.length; a++) {
                if (x[a * classes + k] != 0) {
                    columns.add(set[a], fold, x[a * classes + k], margins);
                }
            }
        }
        evaluated = point;
        return room.losses.evaluate();
    }

    private RowSum gradient() {
        ManyKernels.Models residuals = room.losses.residuals();
        double[] sums = new double[problem.size()];
        if (classes == 1) {
            for (int a = 0; a < set.length; a++) {
                sums[a] = columns.dot(set[a], fold, residuals.values());
            }
            return new RowSum(sums, room.losses.residualSums()[0]);
        }
        double[] products = new double[residuals.lanes()];
        double[] scratch = new double[residuals.lanes()];
        for (int a = 0; a < set.length; a++) {
            columns.dot(set[a], fold, residuals, products, scratch);
            System.arraycopy(products, 0, sums, a * classes, classes);
        }
        System.arraycopy(room.losses.residualSums(), 0, sums, set.length * classes, classes);
        return new RowSum(sums, 0);
    }

    /** What the certificate needs of the columns without a penalty. */
    private FrameSums freeSums() {
        Subframe frame = Subframe.of(problem, problem.penalty().free());
        int size = frame.width() * classes;
        double[] matrix = new double[size * size];
        double[] largest = new double[frame.width()];
        double[] rooms = room.scratch[0];
        double[] weighted = room.scratch[1];
        double mostRoom = 0;
        for (int k = 0; k < classes; k++) {
            for (int l = 0; l <= k; l++) {
                mostRoom = Math.max(mostRoom, room.losses.rooms(k, l, rooms));
                for (int a = 0; a < frame.width(); a++) {
                    largest[a] = weigh(frame, a, rooms, weighted);
                    double sum = Vectors.sum(weighted);
                    for (int b = 0; b < frame.width(); b++) {
                        double entry = b == frame.columns().length
                                ? sum
                                : frame.factor()[b]
                                        * (columns.dot(set[frame.columns()[b]], fold, weighted)
                                                - frame.centre()[b] * sum);
                        matrix[(a * classes + k) * size + b * classes + l] = entry;
                        matrix[(b * classes + l) * size + a * classes + k] = entry;
                    }
                }
            }
        }
        return new FrameSums(matrix, largest, mostRoom);
    }

    /** Writes a column of the frame times a vector, and gives the column's largest size. */
    private double weigh(Subframe frame, int a, double[] vector, double[] out) {
        if (a == frame.columns().length) {
            System.arraycopy(vector, 0, out, 0, out.length);
            return 1;
        }
        Arrays.fill(out, -frame.centre()[a] * frame.factor()[a]);
        columns.add(set[frame.columns()[a]], fold, frame.factor()[a], out);
        double[] weights = room.losses.weights;
        double largest = 0;
        for (int i = 0; i < out.length; i++) {
            largest = Math.abs(out[i]) > largest && weights[i] > 0 ? Math.abs(out[i]) : largest;
            out[i] *= vector[i];
        }
        return largest;
    }

    /** A line search costs little beside a descent, so it may always end. */
    @Override
    public double passesLeft() {
        return spent.getAsBoolean() ? 1 : STEP_PASSES;
    }
}
