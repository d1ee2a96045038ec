package dev.pawl.bench;

import dev.pawl.Pawl;
import dev.pawl.api.Dataset;
import dev.pawl.api.Loss;
import dev.pawl.api.Model;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.pass.Evaluate;
import dev.pawl.testing.Actors;
import dev.pawl.testing.Inline;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** What a pass gets of the memory's bandwidth, what the actors cost, and what more workers bring. */
public final class EngineBenchmark {
    private EngineBenchmark() {}

    /** Takes a file, the loss, l1 and l2; with a fifth argument, it also counts passes for up to 64 workers. */
    public static void main(String[] args) {
        Dataset data = Pawl.read(Path.of(args[0]), ReadOptions.defaults());
        Settings.Builder settings = Settings.builder()
                .loss(Loss.valueOf(args[1].toUpperCase(Locale.ROOT)))
                .l1(Double.parseDouble(args[2]))
                .l2(Double.parseDouble(args[3]))
                .intercept(false)
                .standardize(false)
                .solver(Solver.SVRG_SD)
                .tol(1e-8);
        // Each round has a seed of its own, the same for all three.
        AtomicLong seeds = new AtomicLong();
        double[] seconds = Stopwatch.inTurn(
                data.rows() * data.features() < 2_000_000 ? 400 : data.features() > 500 ? 10 : 22,
                List.of(
                        () -> Actors.fit(data, settings.workers(1).seed(seeds.incrementAndGet())),
                        () -> Actors.fit(data, settings.workers(2)),
                        () -> Inline.solve(data, settings.workers(1).build(), result -> {})));
        double one = seconds[0];
        double two = seconds[1];
        double bare = seconds[2];
        System.out.printf(
                Locale.ROOT,
                "no actors %.3f s, one worker %.3f s (%+.0f%%), two workers %.3f s (%.2f times as fast)%n",
                bare,
                one,
                100 * (one / bare - 1),
                two,
                one / two);
        bandwidth(LoadedData.of(data).numeric(), Losses.of(settings.build()));
        for (int workers = 1; args.length > 4 && workers <= 64; workers *= 2) {
            Model model = Actors.fit(data, settings.workers(workers).seed(1).tol(1e-6));
            System.out.printf(
                    Locale.ROOT, "%d workers: %.0f passes, %s%n", workers, model.passes(), model.stopReason());
        }
    }

    private static void bandwidth(Rows rows, LossFunction loss) {
        List<double[]> arrays =
                Stream.generate(() -> Vectors.filled(1 << 25, 1)).limit(2).toList();
        double peak = 2
                * 8.0
                * (1 << 25)
                / Stopwatch.seconds(20, () -> arrays.parallelStream().forEach(array -> Vectors.dot(array, array)));
        List<Shard> shards = rows.deal(2).stream()
                .map(slices -> new Shard(slices, rows.width()))
                .toList();
        Anchor anchor =
                new Anchor(1, loss, new LinearModel(Vectors.filled(Kernels.padded(rows.width() + 1), 0.1), 0), 0);
        Evaluate pass = new Evaluate(anchor, 0, Evaluate.Wants.LOSS, null);
        double seconds = Stopwatch.seconds(40, () -> shards.parallelStream().forEach(pass::run));
        double rate = rows.blocks().stream().mapToLong(Block::bytes).sum() / seconds;
        System.out.printf(
                Locale.ROOT,
                "a pass: %.1f ms, %.1f GB/s, %.0f%% of the %.1f GB/s of a plain sum on two cores%n",
                1e3 * seconds,
                rate / 1e9,
                100 * rate / peak,
                peak / 1e9);
    }
}
