package dev.pawl.internal.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.api.BadInputException;
import dev.pawl.api.Loss;
import dev.pawl.api.Settings;
import dev.pawl.internal.input.table.Reading;
import dev.pawl.internal.service.storage.DatabaseFile;
import dev.pawl.testing.Sample;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A model that is patched, tuned, backed up and migrated keeps its rows. */
class ChangesTest {
    private static final Sample SAMPLE = Sample.dense(1, 900, 3, Loss.SQUARED);

    @TempDir
    private Path folder;

    private static Client.Answer patch(Client client, String patch) {
        return client.call("PATCH", "/v1/models/m", "application/merge-patch+json", patch.replace('\'', '"'));
    }

    /** The version is the optimum of those rows, each faded by the half-life. */
    private static void assertOptimum(
            JsonNode version, int first, int last, Settings.Builder settings, double halfLife) {
        Sample rows = SAMPLE.range(first - 1, last);
        Arrays.setAll(rows.weights(), i -> Math.pow(0.5, (last - first - i) / halfLife));
        assertThat(List.of(
                        version.get("firstRow").asInt(), version.get("lastRow").asInt()))
                .containsExactly(first, last);
        assertThat(version.get("objective").asDouble())
                .isCloseTo(rows.minimum(settings.build()), withinPercentage(1e-4));
    }

    @Test
    void aPatchRefitsTheRowsThatAreThereAndAWiderWindowFillsUp() throws IOException {
        double none = Double.POSITIVE_INFINITY;
        try (Served served = Served.in(folder)) {
            Client client = served.client();
            client.put("m", "{'l2':1,'window':500}").ok();
            patch(client, "{'l2':2}").ok();
            client.post("m/rows", SAMPLE.csv(0, 600)).ok();
            assertOptimum(client.through("m", 600), 101, 600, Settings.builder().l2(2), none);

            patch(client, "{'l2':null,'l1':0.1,'halfLife':80,'tol':1e-9,'loss':'squared'}")
                    .ok();
            assertOptimum(client.through("m", 600), 101, 600, Settings.builder().l1(0.1), 80);

            patch(client, "{'window':200,'halfLife':null}").ok();
            patch(client, "{'window':null}").ok();
            assertOptimum(client.through("m", 600), 401, 600, Settings.builder().l1(0.1), none);
            client.put("m", "{'l2':1,'window':500}").problem(409);
        }
        try (Served served = Served.in(folder)) {
            served.client().put("m", "{'l1':0.1,'tol':1e-9}").ok();
            served.client().post("m/rows", SAMPLE.csv(600, 900)).ok();
            assertOptimum(
                    served.client().through("m", 900),
                    401,
                    900,
                    Settings.builder().l1(0.1),
                    none);
        }
    }

    @Test
    void whatCannotChangeIsRefusedByNameAndChangesNothing() throws IOException {
        try (Served served = Served.in(folder)) {
            Client client = served.client();
            JsonNode before = client.put("m", "{'l2':1}").ok().get("definition");

            assertThat(patch(client, "{'l2':3,'loss':'poisson','target':'z'}")
                            .problem(409)
                            .get("detail")
                            .asText())
                    .startsWith("'loss', 'target' cannot change");
            Stream.of("{'l3':1}", "{'l2':-1}", "{'l1Ratio':0.5}", "[]")
                    .forEach(bad -> patch(client, bad).problem(400));
            assertThat(client.get("/v1/models/m").ok().get("definition")).isEqualTo(before);
        }
    }

    @Test
    void aTunedVersionIsTheOptimumThatItNamesAndItsChoiceSurvivesARestart() throws IOException {
        JsonNode tuned;
        JsonNode unbroken;
        try (Served served = Served.in(folder)) {
            served.client().put("twin", "{'tune':true,'l1Ratio':0.25}").ok();
            served.client().post("twin/rows", SAMPLE.csv(0, 899)).ok();
            served.client().through("twin", 899);
            served.client().post("twin/rows", SAMPLE.csv(899, 900)).ok();
            unbroken = served.client().through("twin", 900).get("tuned");
            served.client().put("m", "{}").ok();
            served.client().post("m/rows", SAMPLE.csv(0, 899)).ok();
            patch(served.client(), "{'tune':true,'l1Ratio':0.25}").ok();
            JsonNode version = served.client().through("m", 899);
            tuned = version.get("tuned");
            double l1 = tuned.get("l1").asDouble();

            assertThat(tuned.get("l2").asDouble()).isPositive().isCloseTo(3 * l1, withinPercentage(1e-9));
            assertOptimum(
                    version,
                    1,
                    899,
                    Settings.builder().l1(l1).l2(3 * l1),
                    tuned.get("halfLife").asDouble(1e300));
        }
        try (Served served = Served.in(folder)) {
            assertThat(served.client().through("m", 899).get("tuned")).isEqualTo(tuned);
            served.client().post("m/rows", SAMPLE.csv(899, 900)).ok();
            assertThat(served.client().through("m", 900).get("tuned")).isEqualTo(unbroken);
        }
    }

    @Test
    void plainJsonIsOneRowOrAnArrayAndABadRowIsNamedByItsNumber() throws IOException {
        try (Served served = Served.in(folder)) {
            BiFunction<String, String, Client.Answer> post = (route, body) ->
                    served.client().call("POST", "/v1/models/m/" + route, "application/json", body.replace('\'', '"'));
            served.client().put("m", "{}").ok();
            post.apply("rows", "{\n 'x': 1,\n 'y': 3\n}").ok();
            post.apply("rows", "[{'x':2,'y':5}, {'y':7,'x':3}]").ok();
            served.client().through("m", 3);

            assertThat(post.apply("predict", "[{'x':10}]")
                            .ok()
                            .at("/predictions/0")
                            .asDouble())
                    .isCloseTo(21, within(1e-9));
            for (String bad : List.of("{'x':'ten','y':1}", "{'x':[1],'y':1}", "7")) {
                assertThat(post.apply("rows", "[{'x':4,'y':9}," + bad + "]")
                                .problem(400)
                                .get("row")
                                .asInt())
                        .isEqualTo(2);
            }
            assertThat(post.apply("rows", "[]").ok().get("lastRow").asInt()).isEqualTo(3);
        }
    }

    @Test
    void aBackupThatIsTakenAmidWritersRestoresWholeBatches() throws IOException {
        Path restored = Files.createDirectory(folder.resolve("restored"));
        try (Served served = Served.in(folder.resolve("live"))) {
            Client client = served.client();
            client.put("m", "{'l2':0.1}").ok();
            client.with("Idempotency-Key", "first")
                    .post("m/rows", SAMPLE.csv(0, 9))
                    .ok();
            CompletableFuture<Void> writer = CompletableFuture.runAsync(
                    () -> IntStream.range(1, 100).forEach(k -> client.post("m/rows", SAMPLE.csv(9 * k, 9 * k + 9))
                            .ok()));
            client.through("m", 90);

            assertThat(client.send(
                                    "GET",
                                    "/v1/backup",
                                    "text/plain",
                                    "",
                                    java.net.http.HttpResponse.BodyHandlers.ofFile(restored.resolve("pawl.db")))
                            .statusCode())
                    .isEqualTo(200);
            writer.join();
            assertThat(folder.resolve("live/backup.part")).doesNotExist();
        }
        try (Served served = Served.in(restored)) {
            served.client()
                    .with("Idempotency-Key", "first")
                    .post("m/rows", SAMPLE.csv(0, 9))
                    .ok();
            int rows =
                    served.client().get("/v1/models/m").ok().get("acceptedRows").asInt();

            assertThat(rows).isGreaterThanOrEqualTo(90).matches(count -> count % 9 == 0);
            assertOptimum(
                    served.client().through("m", rows),
                    1,
                    rows,
                    Settings.builder().l2(0.1),
                    1e300);
        }
    }

    @Test
    void aMigrationThatFailsAtItsLastStepLeavesTheFirstVersion() throws Exception {
        StoredFormatsTest.unpack(1, folder);
        try (Connection connection = DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("pawl.db"))) {
            DatabaseFile.execute(connection, "CREATE TABLE topics (obstacle)");

            assertThatThrownBy(() -> Served.in(folder)).isInstanceOf(BadInputException.class);

            try (ResultSet version = connection.createStatement().executeQuery("PRAGMA user_version")) {
                assertThat(version.getInt(1)).isOne();
            }
            DatabaseFile.execute(connection, "DROP TABLE topics");
        }
        try (Served served = Served.in(folder)) {
            assertThat(served.client().get("/v1/models").ok().get("models")).hasSize(2);
        }
    }

    @Test
    void aDeletedModelLeavesNoTextOnTheDisk() throws IOException {
        try (Served served = Served.in(folder)) {
            Client client = served.client();
            List.of("m", "kept")
                    .forEach(name -> client.put(name, "{'l2':1,'window':3000}").ok());
            for (int rows : new int[] {1, 5, 4000, 2, 2000}) {
                client.post("m/rows", "who,y\n" + Reading.lines(rows, i -> "user" + i % 900 + "@example.com," + i))
                        .ok();
                client.post("kept/rows", SAMPLE.csv(0, Math.min(rows, 900))).ok();
            }
            client.through("m", 6008);
            assertThat(client.call("DELETE", "/v1/models/m", "text/plain", "").status())
                    .isEqualTo(204);
            for (String name : List.of("pawl.db", "pawl.db-wal")) {
                assertThat(Files.readString(folder.resolve(name), StandardCharsets.ISO_8859_1)
                                .indexOf("@example.com"))
                        .as(name)
                        .isNegative();
            }
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCopyThatIsRestoredBesideALaterLogIsRefusedWithWhatToRemove(boolean byRoute) throws Exception {
        Path live = folder.resolve("live");
        Path crashed = Files.createDirectory(folder.resolve("crashed"));
        try (Served served = Served.in(live)) {
            served.client().put("m", "{'l2':1}").ok();
            served.client().post("m/rows", SAMPLE.csv(0, 6)).ok();
        }
        if (byRoute) {
            DatabaseFile.copy(live.resolve("pawl.db"), crashed.resolve("pawl.db"));
        } else {
            Files.copy(live.resolve("pawl.db"), crashed.resolve("pawl.db"));
        }
        try (Served served = Served.in(live)) {
            served.client().post("m/rows", SAMPLE.csv(6, 15)).ok();
            for (String name : List.of("pawl.db-wal", "pawl.db-owner")) {
                Files.copy(live.resolve(name), crashed.resolve(name));
            }
        }
        assertThatThrownBy(() -> Served.in(crashed)).hasMessageContaining("remove pawl.db-wal");
        Files.delete(crashed.resolve("pawl.db-wal"));
        try (Served served = Served.in(crashed)) {
            assertThat(served.client().through("m", 6).get("acceptedRows").asInt())
                    .isEqualTo(6);
        }
    }
}
