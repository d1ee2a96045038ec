package dev.pawl.internal.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.testing.Launched;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A server is killed under a client that predicts, labels, deletes and pins. */
class KilledAmidLabelsTest {
    @TempDir
    private Path folder;

    /** The client repeats the step that got no answer. Set pawl.test.kills for more rounds. */
    @Test
    @Tag("process")
    void killingTheServerLosesAndDoublesNoLabelPinOrDeletion() throws Exception {
        Random random = new Random(2);
        LateClient late = new LateClient();
        for (int round = Integer.getInteger("pawl.test.kills", 3); round >= 0; round--) {
            try (Launched server = new Launched(
                    folder,
                    Map.of("PAWL_OPTS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Djava.io.tmpdir=" + folder),
                    "serve",
                    "--port",
                    0)) {
                Client client = new Client(Integer.parseInt(server.awaitError(":(\\d+)/")));
                client.put("m", "{'l1': 1e30, 'id': 'id', 'target': 'y', 'keep': 2}")
                        .ok();
                assertThat(client.through("m", late.learnt()).get("pinned").asInt())
                        .isIn(late.pinned, late.pinning);
                do {
                    late.step(client);
                } while (late.steps % LateClient.STEPS != 0);
                if (round > 0) {
                    CompletableFuture.delayedExecutor(50 + random.nextInt(400), TimeUnit.MILLISECONDS)
                            .execute(server.process()::destroyForcibly);
                    assertThatThrownBy(() -> Stream.generate(() -> client).forEach(late::step))
                            .isInstanceOf(UncheckedIOException.class);
                    server.process().waitFor();
                    continue;
                }
                int batches = late.steps / LateClient.STEPS;
                JsonNode model = client.through("m", late.learnt());
                assertThat(Stream.of("/acceptedRows", "/provenance/rows", "/waitingRows")
                                .map(at -> model.at(at).asInt()))
                        .containsExactly(3 * batches, 2 * batches, batches);
                assertThat(model.get("intercept").asDouble()).isCloseTo((batches - 1) / 2.0, within(1e-8));
                assertThat(Served.onDisk(folder.resolve("pawl-data")))
                        .doesNotContain("gone-")
                        .contains("kept-");
            }
        }
    }

    /** Of each four rows that it has remembered, two are learnt, one is learnt and deleted, and one goes on waiting. */
    private static final class LateClient {
        static final int STEPS = 4;

        int steps;
        int pinned;
        int pinning;

        long learnt() {
            return 3L * ((steps + STEPS - 2) / STEPS);
        }

        void step(Client client) {
            int batch = steps / STEPS;
            switch (steps % STEPS) {
                case 0 ->
                    client.post(
                                    "m/predict?remember=true",
                                    "id,x\nkept-#,1\nalso-#,2\ngone-#,3\nlate-#,4\n".replace("#", "" + batch))
                            .ok();
                case 1 ->
                    assertThat(client.with("Idempotency-Key", "labels-" + batch)
                                    .post("m/labels", "id,y\nkept-#,#\nalso-#,#\ngone-#,1e6\n".replace("#", "" + batch))
                                    .ok()
                                    .get("joined")
                                    .asInt())
                            .isEqualTo(3);
                case 2 -> client.delete("m/rows?id=gone-" + batch).ok();
                default -> {
                    pinning = client.through("m", learnt()).get("version").asInt();
                    pinned = client.put("m/pin", "{'version': " + pinning + "}")
                            .ok()
                            .get("pinned")
                            .asInt();
                }
            }
            steps++;
        }
    }
}
