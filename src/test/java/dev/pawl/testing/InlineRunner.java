package dev.pawl.testing;

import com.typesafe.config.ConfigFactory;
import dev.pawl.api.Dataset;
import dev.pawl.api.Settings;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.fit.ModelOrigin;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.method.SharedIterate;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.method.choice.SolverChoice;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.step.RunSteps;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Carries out a method's moves on one thread, with no actor. Several workers take their blocks in turn. */
public final class InlineRunner {
    private final List<Shard> shards;
    private final Consumer<Object> results;

    private InlineRunner(List<Shard> shards, Consumer<Object> results) {
        this.shards = shards;
        this.results = results;
    }

    /** Solves the data, and shows the result of every gathered task to the consumer. */
    public static Solution solve(Dataset data, Settings settings, Consumer<Object> results) {
        LoadedData loaded = LoadedData.of(data);
        Rows rows = ModelOrigin.of(loaded, settings).signed(loaded.numeric());
        List<Shard> shards = rows.deal(SolverChoice.workers(settings, 1)).stream()
                .map(slices -> new Shard(slices, rows.width()))
                .toList();
        Run run = SolverChoice.run(
                settings,
                Engine.tuning(ConfigFactory.load()),
                rows.width(),
                shards.size(),
                HeadStart.NONE,
                epoch -> {});
        InlineRunner runner = new InlineRunner(shards, results);
        Move move = run.start();
        while (!(move instanceof Move.Finish)) {
            move = move instanceof Move.Gather<?> gather
                    ? runner.gather(gather)
                    : move instanceof Move.Steps steps ? runner.steps(steps) : consult((Move.Consult<?>) move);
        }
        return run.solution(((Move.Finish) move).reason());
    }

    private <R> Move gather(Move.Gather<R> move) {
        R result =
                shards.stream().map(move.task()::run).reduce(move.task()::merge).orElseThrow();
        results.accept(result);
        return move.then().apply(result);
    }

    private static <R> Move consult(Move.Consult<R> move) {
        return move.then().apply(move.job().get());
    }

    private Move steps(Move.Steps move) {
        SharedIterate iterate = move.iterate();
        RunSteps[] blocks =
                IntStream.range(0, shards.size()).mapToObj(iterate::nextBlock).toArray(RunSteps[]::new);
        for (int worker = 0; !iterate.isDone(); worker = (worker + 1) % blocks.length) {
            if (blocks[worker] != null) {
                iterate.merge(worker, blocks[worker].run(shards.get(worker)));
                SharedIterate.ThetaQuery query = iterate.dueTheta();
                if (query != null) {
                    iterate.applyTheta(query, query.answer());
                }
                blocks[worker] = iterate.nextBlock(worker);
            }
        }
        return move.then().get();
    }
}
