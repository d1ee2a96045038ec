package dev.pawl.internal.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import akka.Done;
import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.api.Loss;
import dev.pawl.internal.engine.Engine;
import dev.pawl.testing.Launched;
import dev.pawl.testing.Sample;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DurabilityTest {
    private static final Sample SAMPLE = Sample.dense(1, 2000, 3, Loss.SQUARED);
    private static final int WRITERS = 4;
    private static final int BATCH = 5;

    @TempDir
    private Path folder;

    @Test
    void aRestartChangesNoPredictionAndRemembersKeys() throws IOException {
        String before;
        try (Served first = Served.in(folder)) {
            first.client().put("m", "{'l1':0.01,'window':300,'halfLife':90}").ok();
            first.client().post("m/rows", SAMPLE.csv(0, 200)).ok();
            first.client().through("m", 200);
            first.client()
                    .with("Idempotency-Key", "k")
                    .post("m/rows", SAMPLE.csv(200, 400))
                    .ok();
            before = first.client().through("m", 400)
                    + first.client().post("m/predict", SAMPLE.csv(0, 9)).body();
            assertThatThrownBy(() -> Served.in(folder)).hasMessageContaining("another server");
        }
        try (Served second = Served.in(folder)) {
            Client client = second.client();
            assertThat(client.with("Idempotency-Key", "k")
                            .post("m/rows", SAMPLE.csv(200, 400))
                            .ok()
                            .get("lastRow")
                            .asInt())
                    .isEqualTo(400);
            client.with("Idempotency-Key", "k").post("m/rows", SAMPLE.csv(0, 1)).problem(409);
            assertThat(client.through("m", 400)
                            + client.post("m/predict", SAMPLE.csv(0, 9)).body())
                    .isEqualTo(before);
            client.post("m/rows", SAMPLE.csv(400, 410)).ok();
            JsonNode next = client.through("m", 410);
            assertThat(List.of(
                            next.get("version").asInt(),
                            next.at("/provenance/rows").asInt(),
                            next.at("/runningError/rows").asInt()))
                    .containsExactly(3, 300, 210);
        }
    }

    @Test
    void aFullDiskIsAnErrorAndNoLossWhileAWindowNeverFillsIt() throws IOException {
        long accepted = 0;
        try (Served small = Served.in(folder, "pawl.service.max-database = 1 MiB", null)) {
            Client client = small.client();
            client.put("pruned", "{'window':2000}").ok();
            IntStream.range(0, 40).forEach(batch -> client.post("pruned/rows", SAMPLE.csv(0, 2000))
                    .ok());
            client.put("all", "{}").ok();
            client.get("/ready").ok();
            Client.Answer answer;
            while ((answer = client.post("all/rows", SAMPLE.csv(0, 2000))).status() == 200) {
                accepted += 2000;
            }
            answer.problem(507);
            client.through("all", accepted);
            client.get("/ready").problem(503);
            client.get("/health").ok();
        }
        try (Served roomy = Served.in(folder)) {
            assertThat(roomy.client()
                            .post("all/rows", SAMPLE.csv(0, 1))
                            .ok()
                            .get("lastRow")
                            .asLong())
                    .isEqualTo(accepted + 1)
                    .isGreaterThan(2000);
            assertThat(roomy.client()
                            .through("all", accepted + 1)
                            .at("/provenance/rows")
                            .asLong())
                    .isEqualTo(accepted + 1);
        }
    }

    @Test
    void aFullServiceIsReadyAgainOnceAModelIsDeleted() throws IOException {
        try (Served small = Served.in(folder, "pawl.service.max-database = 512 KiB", null)) {
            Client client = small.client();
            client.put("all", "{}").ok();
            assertThat(IntStream.range(0, 100)
                            .map(batch ->
                                    client.post("all/rows", SAMPLE.csv(0, 2000)).status())
                            .anyMatch(status -> status == 507))
                    .isTrue();
            client.get("/ready").problem(503);

            client.call("DELETE", "/v1/models/all", "text/plain", "");

            client.get("/ready").ok();
        }
    }

    @Test
    void oneModelsTroublesLeaveTheOthersRunning() throws IOException {
        try (Served served = Served.in(folder, "pawl.online.memory-limit = 200 KiB", null)) {
            Client client = served.client();
            Stream.of("full", "broken", "fine").forEach(name -> client.put(name, "{'l2':0.1,'window':1000000}")
                    .ok());
            client.post("full/rows", SAMPLE.csv(0, 1000)).ok();
            assertThat(client.post("full/rows", SAMPLE.csv(0, 2000))
                            .problem(507)
                            .get("detail")
                            .asText())
                    .contains("memory limit");
            client.post("broken/rows", "x,y\n1.3e154,1\n1.3e154,2\n1,3\n").ok();
            assertThat(client.get("/v1/models/broken?through=3")
                            .problem(409)
                            .get("detail")
                            .asText())
                    .contains("overflow");
            client.post("fine/rows", SAMPLE.csv(0, 100)).ok();
            assertThat(client.through("fine", 100).get("converged").asBoolean()).isTrue();
        }
    }

    @Test
    void whileTrainingIsStuckRowsGet429AndPredictionsGoOn() throws Exception {
        try (Served served = Served.in(folder, "pawl.online.backlog = 100 KiB", null)) {
            Client client = served.client();
            client.put("m", "{'l2':0.1}").ok();
            client.post("m/rows", SAMPLE.csv(0, 100)).ok();
            client.through("m", 100);
            CompletableFuture<Done> released = new CompletableFuture<>();
            IntStream.range(0, 300)
                    .forEach(thread -> new Engine(served.system()).compute().execute(released::join));
            Client.Answer refused = Stream.generate(() -> client.post("m/rows", SAMPLE.csv(0, 2000)))
                    .limit(20)
                    .filter(answer -> answer.status() != 200)
                    .findFirst()
                    .orElseThrow();
            refused.problem(429);
            assertThat(refused.headers().firstValue("retry-after")).contains("1");
            assertThat(client.post("m/predict", SAMPLE.csv(0, 1))
                            .ok()
                            .get("version")
                            .asInt())
                    .isOne();
            released.complete(Done.done());
            client.through(
                    "m", client.get("/v1/models/m").ok().get("acceptedRows").asLong());
            client.post("m/rows", SAMPLE.csv(0, 1)).ok();
        }
    }

    /** Writers repeat an unanswered batch under its key. Set pawl.test.kills for more rounds. */
    @Test
    @Tag("process")
    void killingTheServerLosesAndDoublesNoRow() throws Exception {
        Random random = new Random(1);
        List<List<Long>> receipts =
                Stream.<List<Long>>generate(ArrayList::new).limit(WRITERS).toList();
        ExecutorService pool = Executors.newFixedThreadPool(WRITERS);
        for (int round = 0; round < Integer.getInteger("pawl.test.kills", 3); round++) {
            try (Launched server = new Launched(
                    folder,
                    Map.of("PAWL_OPTS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Djava.io.tmpdir=" + folder),
                    "serve",
                    "--port",
                    0)) {
                Client client = new Client(Integer.parseInt(server.awaitError(":(\\d+)/")));
                client.put("m", "{'l1':1e30}").ok();
                List<CompletableFuture<Void>> writers = IntStream.range(0, WRITERS)
                        .mapToObj(writer -> CompletableFuture.runAsync(
                                () -> {
                                    while (write(client, writer, receipts.get(writer))) {
                                        Thread.onSpinWait();
                                    }
                                },
                                pool))
                        .toList();
                Thread.sleep(100 + random.nextInt(500));
                server.process().destroyForcibly().waitFor();
                writers.forEach(CompletableFuture::join);
            }
        }
        pool.shutdown();
        try (Launched server = new Launched(folder, Map.of(), "serve", "--port", 0)) {
            Client client = new Client(Integer.parseInt(server.awaitError(":(\\d+)/")));
            IntStream.range(0, WRITERS).forEach(writer -> assertThat(write(client, writer, receipts.get(writer)))
                    .isTrue());
            List<Long> ends = receipts.stream().flatMap(List::stream).sorted().toList();
            assertThat(ends)
                    .hasSizeGreaterThan(WRITERS)
                    .containsExactlyElementsOf(LongStream.rangeClosed(1, ends.size())
                            .mapToObj(batch -> BATCH * batch)
                            .toList());
            // With every coefficient held at 0 the intercept is the mean target, and each batch has its own.
            double mean = IntStream.range(0, WRITERS)
                    .boxed()
                    .flatMapToInt(writer ->
                            IntStream.range(0, receipts.get(writer).size()).map(batch -> batch * WRITERS + writer))
                    .average()
                    .orElseThrow();
            JsonNode model = client.through("m", (long) BATCH * ends.size());
            assertThat(model.at("/provenance/rows").asInt()).isEqualTo(BATCH * ends.size());
            assertThat(model.get("intercept").asDouble()).isCloseTo(mean, within(1e-8));
            server.signal("TERM");
            assertThat(server.finish().exit()).isZero();
        }
    }

    private static boolean write(Client client, int writer, List<Long> receipts) {
        int serial = receipts.size() * WRITERS + writer;
        try {
            Client.Answer answer = client.with("Idempotency-Key", "batch-" + serial)
                    .post("m/rows", "x,y\n" + (serial % 7 + "," + serial + "\n").repeat(BATCH));
            return answer.status() == 429
                    || receipts.add(answer.ok().get("lastRow").asLong());
        } catch (UncheckedIOException killed) {
            return false;
        }
    }
}
