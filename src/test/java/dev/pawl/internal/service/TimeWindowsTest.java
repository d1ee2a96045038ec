package dev.pawl.internal.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import akka.Done;
import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.input.table.Reading;
import dev.pawl.internal.kernel.Vectors;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Windows and half-lives by the rows' own time. */
class TimeWindowsTest {
    private static final Instant START = Instant.parse("2024-02-27T00:00:00Z");

    /** With every coefficient held at 0 the intercept is the weighted mean of the targets, which are the hours. */
    private static final String MEAN = "{'l1': 1e30, 'time': 'when', ";

    @TempDir
    private Path folder;

    private static String rows(int... hours) {
        return "when,x,y\n"
                + Reading.lines(
                        hours.length,
                        k -> START.plus(Duration.ofHours(hours[k])) + "," + k % 3 + "," + hours[k] % 10_000);
    }

    private static void assertWindow(JsonNode version, int... hours) {
        assertThat(version.at("/provenance/rows").asInt()).isEqualTo(hours.length);
        assertThat(version.get("intercept").asDouble())
                .isCloseTo(Arrays.stream(hours).average().orElseThrow(), within(1e-9));
    }

    private static int[] range(int first, int last) {
        return IntStream.rangeClosed(first, last).toArray();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 7, 200})
    void rowsOutOfOrderGiveTheWindowAndTheWeightsOfTheirTimes(int batch) throws IOException {
        Random random = new Random(batch);
        int[] hours = IntStream.range(0, 200).map(k -> k + random.nextInt(60)).toArray();
        for (int half = 0; half < 2; half++) {
            try (Served served = Served.in(folder)) {
                served.client()
                        .put("m", MEAN + "'window': '2d', 'halfLife': '0.5d'}")
                        .ok();
                int end = half == 0 ? 98 : 200;
                for (int at = half == 0 ? 0 : 98; at < end; at += batch) {
                    served.client()
                            .post("m/rows", rows(Arrays.copyOfRange(hours, at, Math.min(end, at + batch))))
                            .ok();
                }
                int newest = Arrays.stream(hours, 0, end).max().orElseThrow();
                int[] inside = Arrays.stream(hours, 0, end)
                        .filter(hour -> hour > newest - 48)
                        .toArray();
                double[] weights = Arrays.stream(inside)
                        .mapToDouble(hour -> Math.pow(2, hour / 12.0))
                        .toArray();
                JsonNode version = served.client().through("m", end);

                assertThat(version.at("/provenance/rows").asInt()).isEqualTo(inside.length);
                assertThat(version.get("intercept").asDouble())
                        .isCloseTo(
                                Vectors.dot(
                                                weights,
                                                Arrays.stream(inside)
                                                        .asDoubleStream()
                                                        .toArray())
                                        / Vectors.sum(weights),
                                within(1e-9));
                assertThat(version.get("clock").asText())
                        .isEqualTo(START.plus(Duration.ofHours(newest)).toString());
                assertThat(version.at("/definition/halfLife").asText()).isEqualTo("12h");
            }
        }
    }

    @Test
    void oneStampFarAheadCountsAsOfNowAndAPauseIsCrossedWithAllItsRows() throws IOException {
        try (Served served = Served.in(folder)) {
            Client client = served.client();
            client.put("m", MEAN + "'window': '10h'}").ok();
            client.learn("m", rows(500_005));
            assertWindow(client.learn("m", rows(range(1, 6))), 5, 1, 2, 3, 4, 5, 6);
            assertThat(client.post("m/rows", rows(7, 900_007))
                            .ok()
                            .get("notices")
                            .toString())
                    .contains("row 9, 2126-", "far ahead");
            assertWindow(client.learn("m", rows(range(8, 16))), 7, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16);
            assertWindow(client.learn("m", rows(17)), range(8, 17));
            assertThat(client.post("m/rows", rows(3)).ok().get("notices").toString())
                    .contains("left out 1 row");
            client.learn("m", rows(100));
        }
        try (Served served = Served.in(folder)) {
            served.client().learn("m", rows(101));
            assertWindow(served.client().learn("m", rows(102)), range(100, 102));
        }
        try (Served served = Served.in(folder)) {
            assertWindow(served.client().learn("m", rows(103)), range(100, 103));
        }
    }

    @Test
    void deletingABatchOfWrongStampsSetsTheClockBack() throws IOException {
        try (Served served = Served.in(folder)) {
            Client client = served.client();
            client.put("m", MEAN + "'window': '10h'}").ok();
            client.learn("m", rows(range(1, 5)));
            client.learn("m", rows(range(500_000, 500_004)));
            client.delete("m/rows?from=6&to=10").ok();

            assertWindow(client.learn("m", rows(range(6, 9))), range(6, 9));
        }
    }

    @Test
    void aPatchTurnsAWindowOfRowsIntoOneOfTimeAndAWiderOneBringsNothingBack() throws IOException {
        try (Served served = Served.in(folder)) {
            Client client = served.client();
            client.put("m", "{'l1': 1e30, 'window': 30}").ok();
            client.learn("m", rows(range(1, 40)));
            assertThat(client.patch("m", "{'window': '1d'}").problem(400).toString())
                    .contains("name their column");
            assertThat(client.patch("m", "{'window': '1d', 'time': 'absent'}")
                            .problem(400)
                            .toString())
                    .contains("row 11");
            client.patch("m", "{'window': '1d', 'time': 'when'}").ok();
            assertWindow(client.through("m", 40), range(17, 40));
            client.patch("m", "{'window': '30d'}").ok();
            assertWindow(client.through("m", 40), range(17, 40));
        }
        try (Served served = Served.in(folder)) {
            assertWindow(served.client().learn("m", rows(41)), range(17, 41));
        }
    }

    @Test
    void changesThatWaitForTheLearnerTogetherLeaveTheWindowThatTheStoreHas() throws IOException {
        try (Served served = Served.in(folder)) {
            Client client = served.client();
            client.put("m", "{'l1': 1e30, 'window': 5}").ok();
            client.learn("m", rows(1));
            CompletableFuture<Done> released = new CompletableFuture<>();
            IntStream.range(0, 300)
                    .forEach(thread -> new Engine(served.system()).compute().execute(released::join));
            IntStream.rangeClosed(2, 12)
                    .forEach(hour -> client.post("m/rows", rows(hour)).ok());
            client.patch("m", "{'window': '3h', 'time': 'when'}").ok();
            IntStream.rangeClosed(13, 22)
                    .forEach(hour -> client.post("m/rows", rows(hour)).ok());
            client.patch("m", "{'window': '9d'}").ok();
            released.complete(Done.done());

            assertWindow(client.through("m", 22), 20, 21, 22);
        }
    }

    @Test
    void oneOddNumberAmongDaysLeavesTheOthersDays() throws IOException {
        try (Served served = Served.in(folder)) {
            served.client().put("m", MEAN + "'window': '2d'}").ok();

            assertWindow(
                    served.client()
                            .learn("m", "when,x,y\n20240329,1,1\n0,2,2\n20240330,1,3\n" + "20240331,2,4\n".repeat(3)),
                    3,
                    4,
                    4,
                    4);
            assertWindow(served.client().learn("m", "when,x,y\n99991231,1,9\n20240401,2,5\n"), 4, 4, 4, 5);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "2024-03-31 00:00",
                "2024-03-31T02:00:00+02:00",
                "31.03.2024",
                "20240331",
                "1711843200",
                "1711843200000",
                "1711843200000000000"
            })
    void aTimeIsADateOrANumberSince1970(String stamp) throws IOException {
        try (Served served = Served.in(folder)) {
            Client client = served.client();
            client.put("m", MEAN + "'window': '90m'}").ok();

            assertThat(client.learn("m", "when,x,y\n" + Reading.lines(3, k -> stamp + "," + k + ",1"))
                            .get("clock")
                            .asText())
                    .isEqualTo("2024-03-31T00:00:00Z");
            for (String bad : List.of("", "soon", "01/02/2024")) {
                assertThat(client.post("m/rows", "when,x,y\n2024-03-31,1,1\n" + bad + ",1,1\n")
                                .problem(400)
                                .get("row")
                                .asInt())
                        .isEqualTo(2);
            }
        }
    }
}
