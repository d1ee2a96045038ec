package dev.pawl.internal.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.internal.input.table.Reading;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a model shows, and goes on serving, when its stream goes wrong in ordinary ways. */
class MishapsTest {
    @TempDir
    private static Path folder;

    private static Served served;
    private static Client client;

    @BeforeAll
    static void start() throws IOException {
        served = Served.in(folder);
        client = served.client();
    }

    @AfterAll
    static void stop() throws IOException {
        served.close();
    }

    private static Client.Answer ask(String model, JsonNode receipt) {
        return client.get("/v1/models/" + model + "/status?through=" + receipt.get("lastRow"));
    }

    /** Sends rows, and gives the status once they are learnt. */
    private static JsonNode learn(String model, String csv) {
        return ask(model, client.post(model + "/rows", csv).ok()).ok();
    }

    private static String line(int rows, int slope) {
        return "x,y\n" + Reading.lines(rows, i -> i % 10 + "," + slope * (i % 10));
    }

    @Test
    void theRecentErrorForgetsABadRowAndShowsATurn() {
        client.put("recent", "{'window': 100}").ok();
        assertThat(learn("recent", line(100, 2)).get("recentError").isNull()).isTrue();
        assertThat(learn("recent", "x,y\n5,1e150\n").get("notices").toString())
                .contains("row 101, column 'y': 1.0E150 lies far");
        learn("recent", line(100, 2));
        JsonNode healed = learn("recent", line(1000, 2));
        assertThat(healed.has("coefficients")).isFalse();
        assertThat(healed.get("lag").asInt(-1)).isZero();
        assertThat(healed.get("recentError").asDouble()).isCloseTo(0, within(1e-6));
        assertThat(healed.get("baselineError").asDouble()).isCloseTo(2 * Math.sqrt(8.25), within(1e-9));
        assertThat(learn("recent", line(1000, -2)).get("recentError").asDouble())
                .isCloseTo(4 * Math.sqrt(28.5), within(1e-6));
        assertThat(client.get("/metrics").body())
                .contains("pawl_recent_error{model=\"recent\"} 21.35", "pawl_baseline_error{model=\"recent\"} 5.74");
    }

    @Test
    void aColumnThatComesOrGoesIsTold() {
        client.put("columns", "{'window': 10, 'l2': 0.1}").ok();
        learn("columns", line(10, 2));
        assertThat(learn("columns", line(10, 2).replace("x,", "z,"))
                        .get("notices")
                        .toString())
                .contains("in version 2, 'x' left the model", "'z' entered the model");
    }

    @ParameterizedTest
    @CsvSource({
        "one, logistic, 0.1, 0, every row of the window has the label",
        "zero, poisson, 0.1, 0, has the target 0",
        "apart, logistic, 0, 1, separable"
    })
    void aWindowWithoutAnOptimumIsAProblemAndTheLastSoundVersionIsServed(
            String name, String loss, double l2, int upper, String why) {
        client.put(name, "{'window': 20, 'loss': '" + loss + "', 'l2': " + l2 + "}")
                .ok();
        String sound = "x,y\n" + Reading.lines(20, i -> i + "," + i % 2);
        learn(name, sound);
        ask(
                        name,
                        client.post(name + "/rows", "x,y\n" + Reading.lines(20, i -> i + "," + (i < 10 ? 0 : upper)))
                                .ok())
                .problem(409);
        assertThat(client.get("/v1/models/" + name + "/status")
                        .ok()
                        .get("problem")
                        .asText())
                .contains(why);
        assertThat(client.post(name + "/predict", "x\n3\n").ok().get("version").asInt())
                .isOne();
        assertThat(learn(name, sound).get("problem").isNull()).isTrue();
    }

    @Test
    void objectsThatRowsGainAreLeftOut() {
        client.put("nested", "{'target': 'y'}").ok();
        String rows = Reading.lines(5, i -> "{\"x\": " + i + ", \"meta\": {\"trace\": [1]}, \"y\": " + 2 * i + "}");
        assertThat(client.call("POST", "/v1/models/nested/rows", "application/x-ndjson", rows)
                        .ok()
                        .get("notices")
                        .toString())
                .contains("objects in 'meta'");
        assertThat(client.through("nested", 5).get("features").toString()).isEqualTo("[\"x\"]");
    }

    private static Client.Answer patch(String model, String patch) {
        return client.call("PATCH", "/v1/models/" + model, "application/json", patch.replace('\'', '"'));
    }

    @Test
    void aColumnThatLookedLikeNumbersCanBePatchedToText() {
        client.put("sku", "{'l2': 1e-9}").ok();
        learn("sku", "sku,note,y\n1001,1,10\n1002,2,20\n");
        String more = "sku,note,y\nA17,none,50\n";
        assertThat(client.post("sku/rows", more).problem(400).get("detail").asText())
                .contains("patch \"text\"");
        patch("sku", "{'ignore': ['y']}").problem(400);
        patch("sku", "{'text': ['sku'], 'ignore': ['note']}").ok();
        learn("sku", more);
        assertThat(client.through("sku", 3).get("features").toString())
                .isEqualTo("[\"sku=1001\",\"sku=1002\",\"sku=A17\"]");
    }

    @ParameterizedTest
    @CsvSource({"words, yes, yse, no", "numbers, 1, 7, 0"})
    void aStrayLabelMakesRoomOnceItHasLeftTheWindow(String name, String usual, String stray, String other) {
        client.put(name, "{'window': 10, 'loss': 'logistic', 'l2': 0.1}").ok();
        learn(name, "x,y\n1," + usual + "\n2," + stray + "\n");
        client.post(name + "/rows", "x,y\n0," + other + "\n").problem(400);
        client.post(name + "/rows", "x,y\n" + ("5," + usual + "\n").repeat(9)).ok();
        learn(name, "x,y\n0," + other + "\n");
        JsonNode model = client.through(name, 12);
        assertThat(model.get("labels").toString()).isEqualTo("[\"" + other + "\",\"" + usual + "\"]");
        assertThat(model.at("/coefficients/0").asDouble()).isPositive();
    }

    @Test
    void parametersAndConditionsAreNeverIgnored() {
        client.with("If-Match", "*").put("strict", "{}").problem(412);
        client.with("If-None-Match", "*").put("strict", "{}").ok();
        client.with("If-None-Match", "*").put("strict", "{}").problem(412);
        learn("strict", line(10, 2));
        assertThat(client.post("strict/predict?anything=1", "x\n1\n")
                        .problem(400)
                        .get("detail")
                        .asText())
                .contains("'anything'");
        client.with("If-Match", "\"7\"")
                .call("DELETE", "/v1/models/strict", "text/plain", "")
                .problem(412);
        client.with("If-Match", "*").post("strict/predict", "x\n1\n").ok();
    }
}
