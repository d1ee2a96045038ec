package dev.pawl.internal.method.direct;

import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.newton.QuadraticSolver;
import dev.pawl.internal.problem.Penalty;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Quadratic;
import dev.pawl.internal.problem.certificate.Snapshot;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.pass.SumGram;
import java.util.function.Supplier;

/**
 * Comes to a weak l1 penalty on wide data by way of stronger ones, a Newton step at a time. Taken at once, a weak
 * penalty fills every working set with columns that must leave it again.
 *
 * <p>The walk starts from the model without coefficients and keeps its own snapshot, which it offers to the run.
 */
final class Continuation {
    /** The penalty falls to this share of the one that would keep out every column that is out. */
    private static final double FALL = 0.5;

    private static final double SHORTEST_STEP = 1e-4;

    private final Run run;
    private final Problem problem;
    private final Supplier<Move> then;
    private double boost = Double.POSITIVE_INFINITY;

    Continuation(Run run, Supplier<Move> then) {
        this.run = run;
        this.problem = run.problem();
        this.then = then;
    }

    Move from(Snapshot at) {
        int[] columns = WorkingSet.at(run, at);
        boost = Math.max(1, Math.min(boost, FALL * WorkingSet.strongestUrge(problem, at)));
        if (columns == null
                || run.verdict(2) != null
                || (boost == 1 && at.id() == run.best().id())) {
            return then.get();
        }
        Penalty own = problem.penalty();
        Penalty penalty =
                new Penalty(Vectors.times(boost, own.l1()), own.l2(), true, own.hasL2(), own.box(), own.free());
        Anchor anchor = run.curvatureAt(at);
        return run.gather(
                new SumGram(columns, anchor, 1),
                gram -> new Move.Consult<>(
                        () -> new QuadraticSolver(Quadratic.of(problem.scaling(), columns, gram, problem.weight()))
                                .solve(at.point(), at.gradient(), penalty),
                        solved -> search(at, Vectors.plus(solved, -1, at.point()), 1)));
    }

    private Move search(Snapshot from, double[] step, double length) {
        return run.evaluate(Vectors.plus(from.point(), length, step), Run.Needs.GRADIENT, reached -> {
            if (boosted(reached) < boosted(from)) {
                run.offer(reached);
                run.record(1);
                return from(reached);
            }
            return length > SHORTEST_STEP && run.passesLeft() >= 1 ? search(from, step, length / 3) : then.get();
        });
    }

    private double boosted(Snapshot snapshot) {
        return snapshot.objective() + (boost - 1) * problem.penalty().absolutePart(snapshot.point());
    }
}
