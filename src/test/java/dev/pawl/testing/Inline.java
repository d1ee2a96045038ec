package dev.pawl.testing;

import com.typesafe.config.ConfigFactory;
import dev.pawl.api.Dataset;
import dev.pawl.api.Settings;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.fit.ModelOrigin;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.InlineRunner;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.plan.FitRuns;
import dev.pawl.internal.plan.Plan;
import dev.pawl.internal.shard.Shard;
import java.util.List;
import java.util.function.Consumer;

/** Solves on one thread, with no actor. */
public final class Inline {
    private Inline() {}

    /** Solves the data, and shows the result of every gathered task to the consumer. */
    public static Solution solve(Dataset data, Settings settings, Consumer<Object> results) {
        LoadedData loaded = LoadedData.of(data);
        Rows rows = ModelOrigin.of(loaded, settings).learnt(loaded.numeric(), settings);
        List<Shard> shards = rows.deal(Plan.workers(settings, rows, 1)).stream()
                .map(slices -> new Shard(slices, rows.width()))
                .toList();
        Run run = FitRuns.of(
                settings,
                Engine.tuning(ConfigFactory.load()),
                rows.width(),
                shards.size(),
                HeadStart.NONE,
                epoch -> {});
        return new InlineRunner(shards).run(run, results);
    }
}
