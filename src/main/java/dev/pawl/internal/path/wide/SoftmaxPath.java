package dev.pawl.internal.path.wide;

import dev.pawl.api.Settings;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.path.PathSolver;
import dev.pawl.internal.path.PointRequest;
import dev.pawl.internal.path.PointResult;
import dev.pawl.internal.path.SharedRows;
import dev.pawl.internal.problem.loss.Losses;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Coordinate descent for rows with several classes. Each fold solves and certifies a point on one worker. */
public final class SoftmaxPath implements PathSolver {
    private final SharedRows shared;
    private final Settings settings;
    private final int classes;
    private final int workers;
    private final SoftmaxMember[] members;
    private final Queue<SoftmaxRows> benches = new java.util.concurrent.ConcurrentLinkedQueue<>();
    private @Nullable FoldColumns columns;

    /** A solver for that many workers. */
    public SoftmaxPath(SharedRows shared, Settings settings, int classes, int workers) {
        this.shared = shared;
        this.settings = settings;
        this.classes = classes;
        this.workers = workers;
        this.members = new SoftmaxMember[shared.folds().size()];
    }

    /** The heap that it takes beyond the columns. */
    public static double bytes(SharedRows shared, int classes, int workers) {
        return 8.0
                * classes
                * (3.0 * shared.folds().size() * shared.width()
                        + 8.0 * workers * shared.rows().count());
    }

    @Override
    public Move prepare(Supplier<Move> then) {
        return FoldColumns.prepare(shared, settings, 4 * workers, made -> {
            columns = made;
            Arrays.setAll(members, k -> new SoftmaxMember(made, k, classes, settings));
            return then.get();
        });
    }

    @Override
    public Move solve(PointRequest aim, Function<PointResult, Move> then) {
        PointResult.Fold[] reports = new PointResult.Fold[aim.folds(shared.folds())];
        return Move.share(
                reports.length,
                k -> {
                    SoftmaxRows bench = benches.poll();
                    bench = bench != null
                            ? bench
                            : new SoftmaxRows(Objects.requireNonNull(columns), Losses.of(settings), classes);
                    reports[k] = members[k].solve(aim, bench);
                    benches.add(bench);
                },
                () -> then.apply(new PointResult(List.of(reports), members[0].model())));
    }
}
