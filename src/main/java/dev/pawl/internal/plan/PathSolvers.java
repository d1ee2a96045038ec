package dev.pawl.internal.plan;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Heap;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.method.Algorithm;
import dev.pawl.internal.method.Tuning;
import dev.pawl.internal.path.PathScale;
import dev.pawl.internal.path.PathShape;
import dev.pawl.internal.path.PathSolver;
import dev.pawl.internal.path.SharedRows;
import dev.pawl.internal.path.columns.ColumnPath;
import dev.pawl.internal.path.kernel.ColumnKernel;
import dev.pawl.internal.path.kernel.KernelPath;
import dev.pawl.internal.path.rows.RowPath;
import dev.pawl.internal.path.sweep.SweepPath;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Makes the solver that the {@link Plan} of a path names. */
public final class PathSolvers {
    private PathSolvers() {}

    /**
     * The solver of all folds together; null for separate fits.
     *
     * @param local the rows, where this process holds them
     */
    public static @Nullable PathSolver solver(
            Plan plan,
            Job job,
            PathShape shape,
            PathScale scale,
            Settings settings,
            @Nullable Rows local,
            Tuning tuning) {
        Algorithm algorithm = plan.algorithm();
        if (algorithm != Algorithm.SEPARATE_FITS && !job.holds(algorithm)) {
            throw Heap.tooSmall(
                    "cross-validation of " + job + " rows and features",
                    Heap.left(0) - job.heap() + job.bytes(algorithm));
        }
        Supplier<SharedRows> shared =
                () -> new SharedRows(Objects.requireNonNull(local), shape.marked(), shape.folds(), shape.unseen());
        return switch (algorithm) {
            case SEPARATE_FITS -> null;
            case SWEEPS -> new SweepPath(shape, scale, settings);
            case KERNEL ->
                new KernelPath(
                        shared.get(), settings, new ColumnKernel(shared.get(), settings, job.workers()), scale.start());
            case COORDINATE_DESCENT ->
                new ColumnPath(shared.get(), settings, scale.columns().classWeights(), scale.start(), job.workers());
            default -> new RowPath(shape, scale, settings, algorithm == Algorithm.GRAM, Plan.foldMatrix(tuning));
        };
    }
}
