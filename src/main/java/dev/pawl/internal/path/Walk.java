package dev.pawl.internal.path;

import dev.pawl.api.CvSettings;
import dev.pawl.api.PathPoint;
import dev.pawl.api.Settings;
import dev.pawl.api.StopReason;
import dev.pawl.internal.method.ColumnSolver;
import dev.pawl.internal.method.Method;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.problem.Line;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Cross-validation as one run of the actors: every point of an itinerary, and then the chosen one to the full
 * tolerance.
 */
public final class Walk implements Method<WalkResult> {
    /** A fit certifies the chosen model once more, with a dual point of its own, so it gets some room. */
    private static final double ROOM = 0.25;

    private final PathSolver solver;
    private final PathSchedule itinerary;
    private final Settings settings;
    private final CvSettings cv;
    private final Set<String> notices = new LinkedHashSet<>();
    private @Nullable Line chosen;

    /** A walk that has not begun. */
    public Walk(PathSolver solver, PathSchedule itinerary, Settings settings, CvSettings cv) {
        this.solver = solver;
        this.itinerary = itinerary;
        this.settings = settings;
        this.cv = cv;
    }

    @Override
    public Move start() {
        return solver.prepare(this::next);
    }

    private Move next() {
        PointRequest aim = itinerary.next();
        if (aim == null) {
            return solveChosen();
        }
        return solver.solve(aim, reached -> {
            itinerary.add(aim, reached);
            return next();
        });
    }

    private Move solveChosen() {
        WalkResult walked = itinerary.walked();
        PathPoint point = walked.visits().get(walked.chosen(cv)).point();
        Settings exact = settings.toBuilder()
                .l1(point.l1())
                .l2(point.l2())
                .tol(ROOM * settings.tol())
                .maxPasses(ColumnSolver.budget(settings))
                .build();
        // At the first point of a path with l1 the answer is the origin itself, with its exact zeros.
        PointRequest aim = new PointRequest(
                exact, point.nonzeros() == 0 ? PointRequest.Approach.FIRST : PointRequest.Approach.CHOSEN);
        return solver.solve(aim, reached -> {
            chosen = reached.model();
            return new Move.Finish(StopReason.CONVERGED);
        });
    }

    @Override
    public boolean hasModel() {
        return itinerary.hasBegun();
    }

    @Override
    public WalkResult solution(StopReason reason) {
        WalkResult walked = itinerary.walked();
        return new WalkResult(
                walked.visits(),
                walked.whole(),
                walked.foldTol(),
                chosen == null ? walked.start() : chosen,
                Stream.concat(notices.stream(), walked.notices().stream()).toList());
    }

    @Override
    public void notice(String text) {
        notices.add(text);
    }
}
