package dev.pawl.internal.fit;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.problem.Line;
import dev.pawl.internal.problem.Summary;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Solves one set of rows for one penalty after another, each from the answer to the last, and certifies each. */
final class PathWalk {
    private final Engine engine;
    private final Rows rows;
    private final @Nullable Summary summary;
    private final @Nullable SummarySolver quick;
    private @Nullable Line last;

    PathWalk(Engine engine, Part part) {
        this.engine = engine;
        this.rows = part.rows();
        this.summary = part.summary() != null && part.summary().isAccurate() ? part.summary() : null;
        this.quick = summary == null ? null : new SummarySolver(summary);
    }

    /** Solves from the summary where that certifies, and on the engine otherwise. */
    CompletableFuture<Solution> next(Settings settings) {
        return CompletableFuture.supplyAsync(
                        () -> Optional.ofNullable(quick == null ? null : quick.solve(settings, last)), engine.compute())
                .thenCompose(found -> found.map(CompletableFuture::completedFuture)
                        .orElseGet(() -> Fitting.solve(engine, rows, settings, new HeadStart(last, summary), "a fold")
                                .solution()))
                .thenApply(solution -> {
                    last = solution.line();
                    return solution;
                });
    }
}
