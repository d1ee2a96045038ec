package dev.pawl.internal.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.Pawl;
import dev.pawl.internal.cli.Cli;
import dev.pawl.internal.input.table.Reading;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A model file is served at once, and goes on learning. */
class ModelFilesServedTest {
    private static final String PROBE =
            "when,heat,power,shop,note\n2024-01-03 07:00,12,90 hp,north,\n2024-01-04 19:00,31,60 hp,unseen,\n";

    @TempDir
    private Path folder;

    private static String rows(int seed, int count, double shift) {
        Random random = new Random(seed);
        return "when,heat,power,shop,note,y\n"
                + Reading.lines(count, i -> {
                    int heat = random.nextInt(40);
                    int hour = random.nextInt(24);
                    int power = 50 + random.nextInt(99);
                    double y = shift
                            + Math.sin(heat / 5.0)
                            + Math.cos(hour / 4.0) * (i % 2)
                            + power / 50.0
                            + 0.2 * random.nextGaussian();
                    return String.format(
                            Locale.ROOT,
                            "2024-01-%02d %02d:00,%d,%d hp,%s,n%d,%.4f",
                            1 + random.nextInt(28),
                            hour,
                            heat,
                            power,
                            i % 2 == 0 ? "north" : "south",
                            random.nextInt(5),
                            y);
                });
    }

    private Path fit(String csv, Object... more) {
        Path file = folder.resolve("model" + more.length + ".json");
        Cli fitted = Cli.withInput(
                csv,
                Stream.concat(Stream.of("fit", "-", "--model", file), Stream.of(more))
                        .toArray());
        assertThat(fitted.exit()).as(fitted.err()).isZero();
        return file;
    }

    private Path withTerms() {
        return fit(
                rows(1, 4000, 0),
                "--curve",
                "heat",
                "--pair",
                "when.hour:shop",
                "--ignore",
                "note",
                "--missing",
                "fail",
                "--l2",
                1e-3);
    }

    private static Client.Answer put(Client client, Path file) throws IOException {
        return client.call("PUT", "/v1/models/m", "application/json", Files.readString(file));
    }

    private static JsonNode predict(Client client) {
        return client.post("m/predict", PROBE).ok();
    }

    @Test
    void itPredictsAsTheFileUntilItsWindowIsAsGoodAndLearnsWhatFitLikeDoes() throws IOException {
        Path file = withTerms();
        try (Served served = Served.in(folder)) {
            Client client = served.client();
            assertThat(List.of(put(client, file).status(), put(client, file).status()))
                    .containsExactly(201, 200);
            client.patch("m", "{'window': 3000, 'keep': 1}").ok();
            client.patch("m", "{'curve': ['power']}").problem(409);
            assertThat(client.through("m", 0).get("version").asInt()).isOne();
            assertThat(client.post("m/rows", "heat,y\nwarm,1\n").problem(400).toString())
                    .contains("not a number");
            assertThat(client.post("m/rows", "when,y\nsoon,1\n").problem(400).toString())
                    .contains("no date");
            client.learn("m", rows(2, 2, 0));
            client.delete("m/rows?from=1&to=1").ok();
            assertThat(client.learn("m", rows(3, 220, 0)).get("notices").toString())
                    .contains("use the model file");
            assertThat(client.get("/v1/models/m/terms").ok().get("charts").findValuesAsText("title"))
                    .contains("heat", "when.hour × shop");
        }
        try (Served served = Served.in(folder)) {
            Client client = served.client();
            assertThat(predict(client).get("predictions").valueStream().map(JsonNode::asText))
                    .containsExactlyElementsOf(Cli.withInput(PROBE, "predict", file, "-")
                            .out()
                            .lines()
                            .skip(1)
                            .toList());
            JsonNode learnt = client.learn("m", rows(4, 3000, 0));

            assertThat(predict(client).get("version")).isEqualTo(learnt.get("version"));
            assertThat(learnt.get("objective").asDouble())
                    .isCloseTo(Pawl.load(fit(rows(4, 3000, 0), "--like", file)).objective(), withinPercentage(3e-4));
            client.get("/v1/models/m/versions/1").ok();
        }
    }

    @Test
    void aFewHundredRowsTakeOverFromAFileThatNoLongerHolds() throws IOException {
        try (Served served = Served.in(folder)) {
            put(served.client(), withTerms()).ok();
            served.client().learn("m", "when,heat,power,shop,y\n2024-01-01,,,north,6\n");
            double before = predict(served.client()).at("/predictions/0").asDouble();
            served.client().learn("m", rows(2, 300, 5));

            assertThat(predict(served.client()).at("/predictions/0").asDouble() - before)
                    .isCloseTo(5, within(0.5));
        }
    }

    @ParameterizedTest
    @CsvSource({"1-table, table, text/csv", "1-libsvm, libsvm, text/x-libsvm"})
    void aFileWithoutTermsLearnsItsOwnRowsAgain(String model, String rows, String type) throws IOException {
        Path file = Path.of("src/test/resources/formats/model-" + model + ".json");
        try (Served served = Served.in(folder)) {
            put(served.client(), file).ok();
            long last = served.client()
                    .call(
                            "POST",
                            "/v1/models/m/rows",
                            type,
                            Files.readString(file.resolveSibling("rows-" + rows + ".txt")))
                    .ok()
                    .get("lastRow")
                    .asLong();

            assertThat(served.client().through("m", last).get("objective").asDouble())
                    .isCloseTo(Pawl.load(file).objective(), withinPercentage(1e-3));
            assertThat(served.client().through("m", last).get("pinned").isNull())
                    .isTrue();
            served.client().put("cut", "{'formatVersion': 1}").problem(400);
        }
    }
}
