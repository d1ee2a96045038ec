package dev.pawl.internal.engine;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.InlineRunner;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.method.Tuning;
import dev.pawl.internal.plan.FitRuns;
import dev.pawl.internal.plan.Plan;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.shard.Shard;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * Runs a direct solve that is over in a millisecond or two on one thread. Starting four actors for it would take longer
 * than it does, and starting an actor system a hundred times as long.
 */
public record SlightRuns(Tuning tuning, Executor executor) implements Launcher {
    /** Rows times the square of their padded width: about the products in one Gram matrix. */
    private static final double MOST_WORK = 6e7;

    /** What another loss costs beside the squared one, in Newton steps and their passes. */
    private static final double CURVED_COST = 16;

    /** Whether a solve is that slight, and the settings leave the workers to Pawl. */
    public static boolean suit(Rows rows, Settings settings) {
        LossFunction loss = Losses.of(settings);
        double work = rows.count() * Math.pow(rows.width() + 8.0, 2) * (loss.isQuadratic() ? 1 : CURVED_COST);
        return work <= MOST_WORK
                && rows.width() <= Plan.NARROW
                && Plan.isDirect(settings)
                && settings.workers().isEmpty()
                && !loss.hasClasses();
    }

    @Override
    public Running start(Rows rows, Settings settings, HeadStart headStart) {
        Trace trace = new Trace();
        Run run = FitRuns.of(settings, tuning, rows.width(), 1, headStart, trace::add);
        InlineRunner runner = new InlineRunner(List.of(new Shard(rows.slices(), rows.width())));
        return Running.of(CompletableFuture.supplyAsync(() -> runner.run(run), executor), trace, runner::cancel);
    }
}
