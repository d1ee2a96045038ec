package dev.pawl.internal.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A model's first batch settles its columns, and a slip in it must not spoil the model. */
class FirstBatchesTest {
    private static final String NDJSON = "application/x-ndjson";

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

    @Test
    void neitherAnEmptyLastCellNorAMissingHeaderSettlesTheTarget() {
        client.put("a", "{'ignore': ['misspelt']}").ok();
        assertThat(client.through("a", 0).get("version").asLong()).isZero();
        assertThat(client.post("a/rows", "x,z,y\n1,2,\n3,4,5\n")
                        .problem(400)
                        .get("column")
                        .asText())
                .isEqualTo("y");
        assertThat(client.post("a/rows", "0.5,1.5,2.5\n3,4,5\n")
                        .problem(400)
                        .get("detail")
                        .asText())
                .contains("must name the columns")
                .doesNotContain("--");
        assertThat(client.post("a/rows", "x;z;y;;\n1;2;3;;\n")
                        .ok()
                        .get("notices")
                        .toString())
                .contains("the last column, 'y'", "'misspelt'");
    }

    @Test
    void aStrayFirstWordCountsAsMissingOnceNumbersFollow() {
        client.put("b", "{'l2': 1e-9}").ok();
        client.post("b/rows", "x,y\noops,51\n").ok();
        client.post(
                        "b/rows",
                        IntStream.rangeClosed(1, 50)
                                .mapToObj(i -> i + "," + 2 * i)
                                .collect(Collectors.joining("\n", "x,y\n", "\n")))
                .ok();
        JsonNode model = client.through("b", 51);
        assertThat(model.get("coefficients")).hasSize(1);
        assertThat(model.at("/coefficients/0").asDouble()).isCloseTo(2, within(1e-6));
        assertThat(model.at("/provenance/notices").toString()).contains("1 word among the numbers");
    }

    @Test
    void theDefinitionSettlesTheDecimalMark() {
        client.put("c", "{'decimal': ','}").ok();
        client.post("c/rows", "x,y\n\"1,125\",2\n\"2,125\",4\n").ok();
        assertThat(client.through("c", 2).at("/coefficients/0").asDouble()).isCloseTo(2, within(1e-6));
        assertThat(client.call("POST", "/v1/models/c/predict", NDJSON, "{\"x\": NaN}")
                        .ok()
                        .at("/predictions/0")
                        .asDouble())
                .isCloseTo(3, within(1e-6));
        assertThat(client.call("POST", "/v1/models/c/predict", NDJSON, "{}")
                        .ok()
                        .get("predictions"))
                .hasSize(1);
        assertThat(client.post("c/rows", "t,x,y\n\"a\nb\",1,2\na,q,1\n")
                        .problem(400)
                        .get("row")
                        .asInt())
                .isEqualTo(2);
    }

    @Test
    void keysAreNotMatchedToIndicesByTheirOrder() {
        client.put("d", "{'l2': 0.1}").ok();
        client.call("POST", "/v1/models/d/rows", "text/x-libsvm", "1 1:1\n2 2:1\n")
                .ok();
        client.through("d", 2);
        client.call("POST", "/v1/models/d/predict", NDJSON, "{\"b\": 1, \"a\": 0}")
                .problem(400);
        client.with("Content-Encoding", "deflate").post("d/rows", "x").problem(415);
    }
}
