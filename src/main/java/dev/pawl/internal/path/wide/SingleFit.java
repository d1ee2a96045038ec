package dev.pawl.internal.path.wide;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.ColumnSolver;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.path.PointRequest;
import dev.pawl.internal.path.SharedRows;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.LinearModel;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * One fit by the solvers of a wide path, as a path with no fold. Under l1 it comes by way of stronger penalties,
 * loosely solved, which keep the working set small.
 */
public final class SingleFit implements ColumnSolver {
    private static final double STRIDE = 0.25;
    private static final double LOOSE = 0.2;

    /** The run certifies the model with a dual point of its own, so it gets some room. */
    private static final double ROOM = 0.5;

    /** A stage on the way is shown to the run, at the price of a pass, once that many have gone by. */
    private static final double SHOWN_AFTER = 30;

    /** What making and measuring the columns costs, in passes. */
    private static final double SET_UP = 2;

    private final Rows rows;
    private final int workers;

    /** A solver for the rows of that many workers. */
    public SingleFit(Rows rows, int workers) {
        this.rows = rows;
        this.workers = workers;
    }

    @Override
    public boolean fits() {
        return rows.stored() < Integer.MAX_VALUE
                && 3.0 * rows.bytes() + 100.0 * rows.count() + 400.0 * rows.width()
                        < 0.7 * Runtime.getRuntime().maxMemory();
    }

    @Override
    public Move solve(Settings settings, Columns columns, double urge, Follower follower) {
        Rows scaled = settings.unitRows() ? rows.unit() : rows;
        SharedRows shared = new SharedRows(Vectors.isZero(columns.offset()) ? scaled : scaled.less(columns.offset()));
        Deque<Settings> stages = new ArrayDeque<>();
        Settings own = settings.toBuilder().tol(ROOM * settings.tol()).build();
        int count = settings.l1() > 0 && urge > 1 ? (int) Math.min(40, Math.log(urge) / -Math.log(STRIDE)) : 0;
        for (int k = count; k > 0; k--) {
            stages.add(own.toBuilder()
                    .l1(settings.l1() * Math.pow(urge, k / (count + 1.0)))
                    .tol(LOOSE)
                    .build());
        }
        stages.add(own);
        WideSolver solver = settings.l1() == 0 && rows.width() > rows.count()
                ? new LoneRidge(shared, settings, columns, workers)
                : new DescentPath(shared, settings, workers);
        return solver.prepare(
                () -> new Stages(solver, stages, columns.offset(), follower).next(PointRequest.Approach.FIRST));
    }

    private static final class Stages {
        private final WideSolver solver;
        private final Deque<Settings> left;
        private final double[] offset;
        private final Follower follower;
        private double counted = -SET_UP;

        Stages(WideSolver solver, Deque<Settings> left, double[] offset, Follower follower) {
            this.solver = solver;
            this.left = left;
            this.offset = offset;
            this.follower = follower;
        }

        Move next(PointRequest.Approach approach) {
            double budget = follower.passesLeft() - (solver.passes() - counted);
            if (left.isEmpty() || budget < 2) {
                return follower.ended();
            }
            return solver.solve(
                    new PointRequest(
                            left.remove().toBuilder()
                                    .maxPasses((int) budget - 1)
                                    .build(),
                            approach),
                    reached -> {
                        double cost = solver.passes() - counted;
                        if (cost < SHOWN_AFTER && !left.isEmpty() && follower.passesLeft() - cost > SHOWN_AFTER) {
                            return next(PointRequest.Approach.ONWARDS);
                        }
                        counted = solver.passes();
                        LinearModel model = reached.model();
                        return follower.reached(
                                new LinearModel(
                                        model.coefficients(),
                                        model.intercept() - Vectors.dot(model.coefficients(), offset)),
                                cost,
                                () -> next(PointRequest.Approach.ONWARDS));
                    });
        }
    }
}
