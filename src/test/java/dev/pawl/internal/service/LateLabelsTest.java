package dev.pawl.internal.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.internal.input.table.Reading;
import dev.pawl.testing.Launched;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A prediction is remembered, and joined to its label once. */
class LateLabelsTest {
    private static final String REMEMBER = "m/predict?remember=true";

    @TempDir
    private Path folder;

    private static List<Integer> label(Client client, String rows) {
        JsonNode answer = client.post("m/labels", "id,y\n" + rows).ok();
        return Stream.of("joined", "unknown", "lastRow")
                .map(field -> answer.get(field).asInt())
                .toList();
    }

    private static JsonNode status(Client client) {
        return client.get("/v1/models/m/status").ok();
    }

    @Test
    void joinedRowsGiveTheModelThatTheSameRowsGiveAtOnce() throws IOException {
        IntFunction<String> cells = i -> "00" + i + "," + (i % 9 == 0 ? "" : i % 7 / 3.0) + ",\"zoë, " + i % 4 + "\","
                + (i % 3 == 0 ? "12e00001" : "ab12cd3" + i % 3);
        IntFunction<String> target = i -> i % 5 < 2 ? "click" : "none";
        String definition = "{'loss': 'logistic', 'l2': 0.1, 'id': 'id', 'target': 'y', 'tol': 1e-12}";
        try (Served served = Served.in(folder)) {
            served.client().put("m", definition).ok();
            assertThat(served.client()
                            .post(REMEMBER, "id,x,who,hash\n" + Reading.lines(100, cells))
                            .ok()
                            .get("predictions"))
                    .hasSize(100)
                    .allMatch(JsonNode::isNull);
            assertThat(label(served.client(), Reading.lines(40, i -> "00" + i + "," + target.apply(i))))
                    .containsExactly(40, 0, 40);
        }
        try (Served served = Served.in(folder)) {
            Client client = served.client();
            assertThat(status(client).get("waitingRows").asInt()).isEqualTo(60);
            assertThat(client.post("m/labels", "id,y\n0041,none\nabsent,none\n0042,third\n")
                            .problem(400)
                            .get("row")
                            .asInt())
                    .isEqualTo(3);
            assertThat(label(
                            client,
                            Reading.lines(100, i -> "00" + i + "," + target.apply(i)) + "0099,click\n99,click\n"))
                    .containsExactly(60, 42, 100);
            client.put("twin", definition).ok();
            JsonNode twin = client.learn(
                    "twin", "id,x,who,hash,y\n" + Reading.lines(100, i -> cells.apply(i) + "," + target.apply(i)));

            assertThat(client.through("m", 100).get("features")).isEqualTo(twin.get("features"));
            assertThat(client.through("m", 100).get("objective").asDouble())
                    .isCloseTo(twin.get("objective").asDouble(), within(1e-11));
        }
    }

    @Test
    void theRecentErrorIsThatOfWhatWasServed() throws IOException {
        try (Served served = Served.in(folder)) {
            Client client = served.client();
            client.put("m", "{'id': 'id', 'window': 1000}").ok();
            client.learn("m", "x,y\n1,1\n2,2\n");
            client.call(
                            "POST",
                            "/v1/models/" + REMEMBER,
                            "application/x-ndjson",
                            Reading.lines(1000, i -> "{\"id\": " + i + ", \"x\": 2}"))
                    .ok();
            client.learn("m", "x,y\n" + Reading.lines(1000, i -> i + "," + 5 * i));
            Client keyed = client.with("Idempotency-Key", "labels");

            assertThat(label(keyed, Reading.lines(1000, i -> i + ",10"))).containsExactly(1000, 0, 2002);
            assertThat(label(keyed, Reading.lines(1000, i -> i + ",10"))).containsExactly(1000, 0, 2002);
            assertThat(client.through("m", 2002).get("recentError").asDouble()).isCloseTo(8, within(1e-6));
        }
    }

    @Test
    void overdueRowsAreDroppedOrLearntWithTheDefault() throws Exception {
        try (Served served = Served.in(folder)) {
            Client client = served.client();
            client.put("m", "{'loss': 'logistic', 'l2': 1, 'id': 'id'}").ok();
            client.learn("m", "x,y\n1,0\n2,1\n");
            client.post(REMEMBER, "id,x\na,1\n").ok();
            client.patch("m", "{'labelWait': '0.01s'}").ok();
            Launched.eventually(
                    "the row to be dropped",
                    () -> status(client).get("waitingRows").asInt() == 0);
            client.patch("m", "{'defaultLabel': 7}").ok();
            client.post(REMEMBER, "id,x\nb,1\nc,1\n").ok();
            Launched.eventually(
                    "a problem", () -> status(client).get("problem").asText().contains("third label"));
            client.patch("m", "{'defaultLabel': 0}").ok();

            assertThat(client.through("m", 4).at("/provenance/rows").asInt()).isEqualTo(4);
            assertThat(label(client, "a,1\nb,1\n")).containsExactly(0, 2, 4);
        }
    }

    @Test
    void anOverdueRowThatCannotBeLearntHoldsUpNoOther() throws IOException {
        try (Served served = Served.in(folder)) {
            Client client = served.client();
            client.put("m", "{'l2': 1, 'id': 'id', 'target': 'y'}").ok();
            client.post(REMEMBER, "id,x,t\na,1,5\nb,2,\nc,3,6\n").ok();
            client.patch("m", "{'time': 't', 'window': '1h', 'defaultLabel': 0}")
                    .problem(400);
            client.patch("m", "{'time': 't', 'window': '1h', 'defaultLabel': 0, 'labelWait': '0.01s'}")
                    .ok();

            assertThat(client.through("m", 2).get("waitingRows").asInt()).isZero();
        }
    }

    @Test
    void whatCouldNeverBeLearntIsNotRememberedAndWhatWaitsHasALimit() throws IOException {
        try (Served served = Served.in(folder, "pawl.service.max-waiting = 3", null)) {
            Client client = served.client();
            Stream.of(
                            "{'labelWait': '1h'}",
                            "{'id': 'id', 'labelWait': 5}",
                            "{'id': 'id', 'defaultLabel': 'no'}",
                            "{'id': 'id', 'loss': 'gamma', 'defaultLabel': 0}")
                    .forEach(bad -> client.put("m", bad).problem(400));
            client.put("m", "{'target': 'y', 'weight': 'w', 'time': 't', 'window': '1h'}")
                    .ok();
            assertThat(client.post(REMEMBER, "id,w,t\na,1,1\n").problem(400).toString())
                    .contains("by an id");
            client.patch("m", "{'id': 'id'}").ok();
            Stream.of("w,t\n1,1\n", "id,w,t\n,1,1\n", "id,t\na,1\n", "id,w,t\na,-1,1\n", "id,w,t\na,1,\n")
                    .forEach(bad -> client.post(REMEMBER, bad).problem(400));
            client.post(REMEMBER, "id,w,t,note\na,1,1,secret\nb,1,1,\nc,1,1,\n").ok();

            client.post(REMEMBER, "id,w,t\nc,1,1\nd,1,1\n").problem(507);
            assertThat(client.post(REMEMBER, "id,w,t\nc,1,2\n")
                            .ok()
                            .get("notices")
                            .toString())
                    .contains("took the place");
            assertThat(client.delete("m/rows?id=a").ok().get("deleted").asInt()).isOne();
            assertThat(Served.onDisk(folder)).doesNotContain("secret");
            assertThat(label(client, "a,1\nb,1\nc,1\nd,1\n")).containsExactly(2, 2, 2);
        }
    }

    @Test
    void aVersionFromBeforeTheIdPassesOverItInSilence() throws IOException {
        try (Served served = Served.in(folder)) {
            Client client = served.client();
            client.put("m", "{'l2': 0.1}").ok();
            client.learn("m", "x,y\n" + Reading.lines(20, i -> i + "," + 2 * i));
            client.patch("m", "{'id': 'id'}").ok();

            assertThat(client.post("m/predict?version=1", "id,x,other\na,3,4\n")
                            .ok()
                            .get("notices")
                            .toString())
                    .contains("'other'")
                    .doesNotContain("'id'");
        }
    }
}
