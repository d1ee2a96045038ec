package dev.pawl.bench;

import akka.stream.BoundedSourceQueue;
import akka.stream.javadsl.Sink;
import akka.stream.javadsl.Source;
import dev.pawl.Pawl;
import dev.pawl.api.Dataset;
import dev.pawl.api.Loss;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Settings;
import dev.pawl.api.Window;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.input.schema.IndexedChunk;
import dev.pawl.internal.online.Learning;
import dev.pawl.internal.online.intake.Arrival;
import dev.pawl.internal.online.intake.Clock;
import dev.pawl.internal.online.intake.Conventions;
import dev.pawl.internal.online.intake.NumberedChunk;
import dev.pawl.internal.online.intake.StreamDefinition;
import dev.pawl.testing.Actors;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A refit of a window of 100,000 rows after 1,000 new ones, against a cold fit of the same rows. */
public final class OnlineBenchmark {
    private static final int BATCH = 1000;
    private static final int BATCHES = 100;

    private OnlineBenchmark() {}

    /** Takes a LIBSVM file with labels of −1 and +1 and at least 300,000 rows. */
    public static void main(String[] args) throws IOException {
        List<String> lines = Files.readAllLines(Path.of(args[0]));
        IntFunction<LoadedData> batch = k -> read(lines.subList(k * BATCH, (k + 1) * BATCH));
        for (Loss loss : Loss.values()) {
            Settings settings = Settings.builder().loss(loss).l2(1e-4).build();
            Conventions conventions = new Conventions(
                    false,
                    "",
                    Map.of(),
                    Set.of(),
                    Set.of(),
                    loss == Loss.LOGISTIC ? List.of("-1", "1") : List.of(),
                    Map.of(),
                    Clock.NONE);
            List<Block> blocks = IntStream.range(0, 3 * BATCHES)
                    .mapToObj(k -> batch.apply(k).numeric().blocks().get(0))
                    .toList();
            int refits = (loss == Loss.SQUARED ? 30 : 6) * BATCHES;
            Iterator<Arrival> arrivals = IntStream.range(0, refits)
                    .mapToObj(k -> new Arrival(
                            List.of(),
                            List.of(new NumberedChunk(
                                    new IndexedChunk(blocks.get(k % blocks.size()), 1), (k + 1L) * BATCH)),
                            (k + 1L) * BATCH,
                            conventions))
                    .iterator();
            BlockingQueue<Learning.Update> updates = new LinkedBlockingQueue<>();
            BoundedSourceQueue<Arrival> queue = Source.<Arrival>queue(1)
                    .via(Learning.flow(
                            new StreamDefinition(settings, Window.last(BATCH * BATCHES), ReadOptions.defaults(), null),
                            null,
                            Learning.Observer.NONE))
                    .to(Sink.foreach(updates::add))
                    .run(Actors.SYSTEM);
            double refit = Stopwatch.seconds(refits, () -> {
                queue.offer(arrivals.next());
                if (!take(updates).version().model().converged()) {
                    throw new IllegalStateException("a refit did not converge");
                }
            });
            Dataset window = read(lines.subList(BATCH * BATCHES * 2, BATCH * BATCHES * 3));
            double cold = Stopwatch.seconds(refits / 10, () -> Actors.fit(window, settings.toBuilder()));
            System.out.printf(
                    Locale.ROOT,
                    "%s: refit %.1f ms, cold fit %.1f ms: %.2f%n",
                    loss,
                    1e3 * refit,
                    1e3 * cold,
                    refit / cold);
        }
    }

    private static LoadedData read(List<String> lines) {
        return LoadedData.of(Pawl.read(
                new ByteArrayInputStream(String.join("\n", lines).getBytes(StandardCharsets.UTF_8)),
                "rows",
                ReadOptions.defaults()));
    }

    private static Learning.Update take(BlockingQueue<Learning.Update> updates) {
        try {
            return updates.take();
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }
}
