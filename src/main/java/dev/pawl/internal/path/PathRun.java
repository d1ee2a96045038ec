package dev.pawl.internal.path;

import dev.pawl.api.CvSettings;
import dev.pawl.api.PathPoint;
import dev.pawl.api.Settings;
import dev.pawl.api.StopReason;
import dev.pawl.internal.method.Method;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.problem.LinearModel;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Cross-validation as one run of the actors: every point of an schedule, and then the chosen one to the full
 * tolerance.
 */
public final class PathRun implements Method<PathResult> {
    /** A fit certifies the chosen model once more, with a dual point of its own, so it gets some room. */
    private static final double ROOM = 0.25;

    private final PathSolver solver;
    private final PathSchedule schedule;
    private final Settings settings;
    private final CvSettings cv;
    private final Set<String> notices = new LinkedHashSet<>();
    private @Nullable LinearModel chosen;

    /** A run that has not begun. */
    public PathRun(PathSolver solver, PathSchedule schedule, Settings settings, CvSettings cv) {
        this.solver = solver;
        this.schedule = schedule;
        this.settings = settings;
        this.cv = cv;
    }

    @Override
    public Move start() {
        return solver.prepare(this::next);
    }

    private Move next() {
        PointRequest request = schedule.next();
        if (request == null) {
            return solveChosen();
        }
        return solver.solve(request, reached -> {
            schedule.add(reached);
            return schedule.join(this::next);
        });
    }

    private Move solveChosen() {
        PathResult result = schedule.result();
        PathPoint point = result.points().get(result.chosen(cv)).point();
        Settings exact = settings.toBuilder()
                .l1(point.l1())
                .l2(point.l2())
                .tol(ROOM * settings.tol())
                .maxPasses(PointRequest.ampleBudget(settings))
                .build();
        // At the first point of a path with l1 the answer is the origin itself, with its exact zeros.
        PointRequest request = new PointRequest(
                exact, point.nonzeros() == 0 ? PointRequest.Approach.FIRST : PointRequest.Approach.CHOSEN);
        return solver.solve(request, reached -> {
            chosen = reached.model();
            return new Move.Finish(StopReason.CONVERGED);
        });
    }

    @Override
    public boolean hasModel() {
        return schedule.hasBegun();
    }

    @Override
    public PathResult solution(StopReason reason) {
        PathResult result = schedule.result();
        return new PathResult(
                result.points(),
                result.whole(),
                result.foldTol(),
                chosen == null ? result.start() : chosen,
                Stream.concat(notices.stream(), result.notices().stream()).toList());
    }

    @Override
    public void notice(String text) {
        notices.add(text);
    }
}
