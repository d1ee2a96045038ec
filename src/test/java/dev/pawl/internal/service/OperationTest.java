package dev.pawl.internal.service;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.internal.input.table.Reading;
import dev.pawl.testing.Launched;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What an operator relies on: a fair share of the cores for each model, and a log that tells what happened. */
class OperationTest {
    @TempDir
    private Path folder;

    /** Rows of 40 classes, in so few columns that the tuner keeps all its candidates, which is work for minutes. */
    private static String documents() {
        Random random = new Random(1);
        return Reading.lines(
                20_000,
                row -> row % 40
                        + IntStream.range(0, 45)
                                .mapToObj(k -> " " + (1 + k) + ":" + (1 + random.nextInt(9)))
                                .collect(Collectors.joining()));
    }

    private static long tunersAtWork() {
        return Thread.getAllStackTraces().values().stream()
                .filter(stack -> Arrays.stream(stack)
                        .anyMatch(frame -> frame.getClassName().endsWith(".tuning.Tuner")))
                .count();
    }

    @Test
    void smallModelsLearnBesideHeavyTunersWhoseWorkEndsWhenTheyAreDeleted() throws Exception {
        List<String> heavy = IntStream.range(0, Math.min(8, Runtime.getRuntime().availableProcessors()))
                .mapToObj(k -> "heavy" + k)
                .toList();
        try (Served served = Served.in(folder)) {
            Client client = served.client();
            for (String name : heavy) {
                client.put(name, "{'loss': 'multinomial', 'tune': true}").ok();
                client.call("POST", "/v1/models/" + name + "/rows", "text/x-libsvm", documents())
                        .ok();
            }
            Launched.eventually("every tuner at work", () -> tunersAtWork() == heavy.size());
            for (String definition : List.of("{'l2': 0.1}", "{'tune': true}")) {
                String name = "small" + definition.length();
                client.put(name, definition).ok();
                client.post(name + "/rows", "x,y\n" + Reading.lines(50, i -> i + "," + 2 * i))
                        .ok();
                assertThat(client.through(name, 50).get("converged").asBoolean())
                        .isTrue();
            }
            assertThat(tunersAtWork()).isEqualTo(heavy.size());
            heavy.forEach(name -> assertThat(client.call("DELETE", "/v1/models/" + name, "text/plain", "")
                            .status())
                    .isBetween(200, 204));
            Launched.eventually("no tuner at work", () -> tunersAtWork() == 0);
        }
    }

    @Test
    @Tag("process")
    void theLogTellsOfEachEvent() throws Exception {
        try (Launched server = new Launched(
                folder,
                Map.of(
                        "PAWL_OPTS",
                        "-XX:TieredStopAtLevel=1 -Dpawl.service.max-database=1MiB -Djava.io.tmpdir=" + folder),
                "serve",
                "--port",
                0)) {
            Client client = new Client(Integer.parseInt(server.awaitError(":(\\d+)/")));
            client.put("m", "{'window': 10, 'l2': 0.1}").ok();
            for (String column : List.of("x", "z")) {
                client.through(
                        "m",
                        client.post("m/rows", column + ",y\n" + Reading.lines(10, i -> i + "," + i))
                                .ok()
                                .get("lastRow")
                                .asLong());
            }
            client.put("m/pin", "{'version': 1}").ok();
            client.delete("m/rows?from=11&to=20").ok();
            client.get("/v1/models/m?through=20").problem(409);
            client.learn("m", "z,y\n1,1\n2,2\n");
            client.patch("m", "{'window': 1000000}").ok();
            client.post("m/rows", "z,y\n" + "1,2\n".repeat(100_000)).problem(507);
            client.call("DELETE", "/v1/models/m", "text/plain", "");
            server.signal("TERM");
            assertThat(server.finish().err())
                    .containsSubsequence(
                            "m was made",
                            "'x' left the model",
                            "m was pinned to version 1",
                            "m has had 10 rows deleted",
                            "m keeps its last version",
                            "m is learning again",
                            "m was patched",
                            "is full",
                            "m refuses requests with 507",
                            "m was deleted, after 22 rows");
        }
    }
}
