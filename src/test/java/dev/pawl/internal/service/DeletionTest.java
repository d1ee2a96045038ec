package dev.pawl.internal.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.api.Loss;
import dev.pawl.api.Settings;
import dev.pawl.internal.input.table.Reading;
import dev.pawl.testing.Sample;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Rows that are deleted leave the model and the disk. */
class DeletionTest {
    private static final Sample SAMPLE = Sample.dense(1, 600, 3, Loss.SQUARED);

    @TempDir
    private Path folder;

    private static int delete(Client client, String query) {
        return client.delete("m/rows?" + query).ok().get("deleted").asInt();
    }

    /** The version is the optimum of the last 400 rows up to that one, less those from 251 to 330 and the 500th. */
    private static void assertOptimum(JsonNode version, int last) {
        Sample rows = SAMPLE.range(last - 400, last);
        Arrays.setAll(rows.weights(), i -> {
            int number = last - 399 + i;
            return (number > 250 && number <= 330) || number == 500 ? 0 : Math.pow(0.5, (last - number) / 150.0);
        });
        assertThat(version.at("/provenance/rows").asInt()).isEqualTo(319);
        assertThat(version.get("objective").asDouble())
                .isCloseTo(rows.minimum(Settings.builder().l1(0.01).l2(0.1).build()), withinPercentage(1e-4));
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 125})
    void theNextVersionIsTheOptimumOfTheOthersAtTheirOwnAges(int batch) throws IOException {
        try (Served served = Served.in(folder)) {
            Client client = served.client();
            client.put("m", "{'l1': 0.01, 'l2': 0.1, 'window': 400, 'halfLife': 150}")
                    .ok();
            for (int at = 0; at < 500; at += batch) {
                client.post("m/rows", SAMPLE.csv(at, at + batch)).ok();
            }
            int version = client.through("m", 500).get("version").asInt();

            assertThat(delete(client, "from=1&to=100")).isZero();
            assertThat(client.through("m", 500).get("version").asInt()).isEqualTo(version);
            assertThat(delete(client, "from=260&to=330")).isEqualTo(71);
            assertThat(delete(client, "from=251&to=270")).isEqualTo(9);
            assertThat(delete(client, "from=500&to=9999")).isOne();
            assertOptimum(client.through("m", 500), 500);
            Stream.of("", "from=3", "from=9&to=3", "from=x&to=3", "id=7", "id=7&from=1&to=2", "from=1&to=2&from=2")
                    .forEach(bad -> client.delete("m/rows?" + bad).problem(400));
        }
        try (Served served = Served.in(folder)) {
            assertOptimum(served.client().learn("m", SAMPLE.csv(500, 600)), 600);
            assertThat(delete(served.client(), "from=0&to=600")).isEqualTo(319);
            assertThat(served.client()
                            .get("/v1/models/m?through=600")
                            .problem(409)
                            .toString())
                    .contains("no rows left");
        }
        try (Served served = Served.in(folder)) {
            assertThat(served.client()
                            .learn("m", SAMPLE.csv(0, 9))
                            .get("firstRow")
                            .asInt())
                    .isEqualTo(601);
        }
    }

    @Test
    void theirTextIsGoneFromTheDiskOnceNoKeptVersionHasIt() throws IOException {
        try (Served served = Served.in(folder)) {
            Client client = served.client();
            client.put("m", "{'l2': 1, 'id': 'Order', 'keep': 2, 'text': ['who'], 'ignore': ['note']}")
                    .ok();
            for (int batch = 0; batch < 3; batch++) {
                int first = 1000 * batch;
                client.learn(
                        "m",
                        "order,who,note,y\n"
                                + Reading.lines(
                                        1000,
                                        i -> (first + i) + ",user" + (first + i) + "@example.com,note" + (first + i)
                                                + "!," + i));
            }
            client.learn("m", "order,who,note,y\n01234,zoë@example.com,,1\nä7,ida@example.com,,1\n");

            assertThat(delete(client, "id=1234")).isOne();
            assertThat(Served.onDisk(folder)).doesNotContain("note1234!").contains("note1235!");
            assertThat(client.through("m", 3002).get("features").toString())
                    .doesNotContain("user1234@", "order")
                    .contains("zoë");
            assertThat(Served.onDisk(folder)).contains("user1234@");
            assertThat(delete(client, "id=%C3%A47")).isOne();
            client.through("m", 3002);
            assertThat(Served.onDisk(folder)).doesNotContain("user1234@");
            assertThat(delete(client, "id=01234&id=5&id=absent")).isEqualTo(2);
        }
    }

    @Test
    void anIdThatIsNamedLaterFindsEarlierRows() throws IOException {
        try (Served served = Served.in(folder)) {
            served.client().put("m", "{'l2': 1}").ok();
            served.client().learn("m", "key,x,y\n007,1,1\n8,2,2\n9,4,3\n");
            served.client().patch("m", "{'id': 'key'}").ok();

            assertThat(delete(served.client(), "id=007")).isOne();
            assertThat(served.client().through("m", 3).get("features")).hasToString("[\"x\"]");
        }
    }

    @Test
    void aStrayLabelGoesWithItsRows() throws IOException {
        try (Served served = Served.in(folder)) {
            Client client = served.client();
            client.put("m", "{'loss': 'logistic', 'l2': 1}").ok();
            client.learn("m", "x,y\n1,yes\n2,yse\n3,yse\n4,yes\n");
            delete(client, "from=3&to=4");
            client.post("m/rows", "x,y\n5,no\n").problem(400);
            delete(client, "from=2&to=2");

            assertThat(client.learn("m", "x,y\n5,no\n").get("labels")).hasToString("[\"no\",\"yes\"]");
        }
    }
}
