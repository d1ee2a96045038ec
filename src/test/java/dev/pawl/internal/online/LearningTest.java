package dev.pawl.internal.online;

import static org.assertj.core.api.Assertions.assertThat;

import akka.stream.javadsl.Sink;
import akka.stream.javadsl.Source;
import dev.pawl.api.Loss;
import dev.pawl.api.ModelVersion;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Settings;
import dev.pawl.api.Window;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.input.schema.IndexedChunk;
import dev.pawl.internal.online.intake.Arrival;
import dev.pawl.internal.online.intake.Conventions;
import dev.pawl.internal.online.intake.StreamDefinition;
import dev.pawl.testing.Actors;
import dev.pawl.testing.Sample;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class LearningTest {
    @Test
    void aWindowThatIsOnlyPartlyReplayedIsNeverFitted() {
        Block block = LoadedData.of(Sample.dense(1, 50, 3, Loss.SQUARED).dataset())
                .numeric()
                .blocks()
                .get(0);
        Conventions conventions = new Conventions(false, "", Map.of(), Set.of(), Set.of(), List.of(), Map.of());
        Learning.Observer restarted = new Learning.Observer() {
            @Override
            public long lastReplayedRow() {
                return 150;
            }
        };
        StreamDefinition goal = new StreamDefinition(
                Settings.builder().l2(0.1).build(), Window.last(100), ReadOptions.defaults(), null);
        for (int chunks = 1; chunks <= 3; chunks++) {
            List<Long> fitted = Source.range(1, chunks)
                    .map(k -> new Arrival(new IndexedChunk(block, 1), 50L * k, conventions))
                    .via(Learning.flow(goal, null, restarted))
                    .mapConcat(Learning.Update::versionOrFailure)
                    .map(ModelVersion::lastRow)
                    .runWith(Sink.seq(), Actors.SYSTEM)
                    .toCompletableFuture()
                    .join();
            assertThat(fitted).isEqualTo(chunks == 3 ? List.of(150L) : List.of());
        }
    }
}
