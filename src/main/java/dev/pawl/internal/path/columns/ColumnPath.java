package dev.pawl.internal.path.columns;

import dev.pawl.api.Settings;
import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.newton.WorkingSet;
import dev.pawl.internal.path.Lockstep;
import dev.pawl.internal.path.PathSolver;
import dev.pawl.internal.path.PointRequest;
import dev.pawl.internal.path.PointResult;
import dev.pawl.internal.path.SharedPass;
import dev.pawl.internal.path.SharedRows;
import dev.pawl.internal.problem.FeaturePenalties;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.loss.Losses;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Coordinate descent on working sets. A round is each fold's solve on its own set, shared among the workers, and then
 * one pass over all columns, with the folds in the SIMD lanes, for the columns that want to join. Several classes
 * fill the lanes by themselves, so there each fold screens on its own.
 */
public final class ColumnPath implements PathSolver {
    /** A screening keeps no column whose score is below this, whatever the next point may want. */
    static final double FARTHEST = 0.75;

    /** Ranges of columns for each worker, so that none waits long for another. */
    private static final int RANGES = 4;

    private final SharedRows shared;
    private final Settings settings;
    private final double[] classWeights;
    private final LinearModel start;
    private final int workers;
    private final int[] forced;
    private final ColumnFold[] folds;
    private final Queue<Workspace> workspaces = new ConcurrentLinkedQueue<>();
    private final SharedPass<Screening.Request, List<WorkingSet.Scores>> screenings = new SharedPass<>(this::screenAll);
    private final ManyKernels.Models residuals;
    private @Nullable FoldColumns columns;
    private double lastL1;
    private double least;
    private int screens;

    /** A solver for that many workers, whose paths begin at that model. */
    public ColumnPath(SharedRows shared, Settings settings, double[] classWeights, LinearModel start, int workers) {
        this.shared = shared;
        this.settings = settings;
        this.classWeights = classWeights;
        this.start = start;
        this.workers = workers;
        forced = FeaturePenalties.of(settings, shared.width()).forced();
        folds = new ColumnFold[shared.folds().size()];
        residuals = FoldColumns.zeros(
                start.classes() > 1 ? 0 : Math.toIntExact(shared.rows().count()), folds.length);
    }

    @Override
    public Move prepare(Supplier<Move> then) {
        return FoldColumns.prepare(shared, settings, RANGES * workers, made -> {
            columns = made;
            return Move.share(folds.length, k -> folds[k] = new ColumnFold(this, made, k, settings), then);
        });
    }

    @Override
    public Move solve(PointRequest request, Function<PointResult, Move> then) {
        int count = request.folds(shared.folds());
        double l1 = request.settings().l1();
        least = l1
                * (request.approach() == PointRequest.Approach.ONWARDS
                        ? Math.min(1, Math.max(FARTHEST, 2 * l1 / lastL1 - 1))
                        : 1);
        lastL1 = l1;
        return Lockstep.run(
                count,
                k -> folds[k].solve(request),
                List.of(screenings),
                () -> then.apply(PointResult.of(
                        request,
                        Arrays.stream(folds, 0, count).map(ColumnFold::report).toList(),
                        folds[0].model(),
                        k -> folds[k].judged())));
    }

    @Override
    public double passes() {
        return screens / 2.0 + folds[0].work() / passCost();
    }

    /** The numbers that a descent reads in one sweep over all columns. */
    double passCost() {
        return start.classes() * (columns().store.stored + 8.0 * columns().width);
    }

    /** Has all columns screened for a fold, whose residuals are needed no longer once this returns. */
    Move screen(int fold, FoldLosses losses, double gradientError, Function<List<WorkingSet.Scores>, Move> then) {
        Screening.Request request =
                new Screening.Request(fold, losses.residualSums().clone(), gradientError, least);
        if (fold == 0) {
            screens++;
        }
        if (start.classes() == 1) {
            residuals.put(fold, losses.residuals().values(), columns().store.rows);
            return screenings.ask(fold, request, then);
        }
        List<WorkingSet.Scores> found = IntStream.range(0, columns().ranges())
                .mapToObj(range -> Screening.of(columns(), range, losses.residuals(), List.of(request))[0])
                .toList();
        return new Move.Consult<>(() -> found, then);
    }

    private Move screenAll(
            int[] waiting, List<Screening.Request> requests, Function<List<List<WorkingSet.Scores>>, Move> then) {
        WorkingSet.Scores[][] found = new WorkingSet.Scores[columns().ranges()][];
        return Move.share(
                found.length,
                range -> found[range] = Screening.of(columns(), range, residuals, requests),
                () -> then.apply(IntStream.range(0, waiting.length)
                        .mapToObj(r ->
                                Arrays.stream(found).map(ofRange -> ofRange[r]).toList())
                        .toList()));
    }

    Workspace borrow() {
        Workspace idle = workspaces.poll();
        return idle != null ? idle : new Workspace(columns(), Losses.of(settings), start.classes());
    }

    void giveBack(Workspace room) {
        workspaces.add(room);
    }

    private FoldColumns columns() {
        return Objects.requireNonNull(columns);
    }

    LinearModel start() {
        return start;
    }

    double[] classWeights() {
        return classWeights;
    }

    /** The columns that are in every working set. */
    int[] forced() {
        return forced;
    }
}
