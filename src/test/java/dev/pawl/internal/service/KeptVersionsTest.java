package dev.pawl.internal.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.internal.input.schema.LevelNames;
import dev.pawl.internal.input.table.Reading;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.model.ModelFile;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.store.PackedJson;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A bad version can be undone. */
class KeptVersionsTest {
    @TempDir
    private Path folder;

    /** Version n is the line of slope n. */
    private static JsonNode learnSlope(Client client, int slope) {
        return client.learn("m", "x,y\n" + Reading.lines(10, i -> i + "," + slope * i));
    }

    private static long slope(Client client, String query) {
        JsonNode answer = client.post("m/predict" + query, "x\n1\n").ok();
        assertThat(answer.at("/predictions/0").asDouble())
                .isCloseTo(answer.get("version").asDouble(), within(1e-9));
        return answer.get("version").asLong();
    }

    private static List<Integer> kept(Client client) {
        return client.get("/v1/models/m/versions")
                .ok()
                .get("versions")
                .valueStream()
                .map(version -> version.get("version").asInt())
                .toList();
    }

    @Test
    void aPinHoldsWhileLearningGoesOnAndOutlastsARestart() throws IOException {
        JsonNode second;
        try (Served served = Served.in(folder)) {
            Client client = served.client();
            client.put("m", "{'window': 10, 'keep': 3}").ok();
            learnSlope(client, 1);
            second = learnSlope(client, 2);
            learnSlope(client, 3);
            assertThat(slope(client, "?version=1")).isOne();
            client.put("m/pin", "{'version': 2}").ok();
            IntStream.rangeClosed(4, 6).forEach(slope -> learnSlope(client, slope));

            assertThat(slope(client, "")).isEqualTo(2);
            assertThat(kept(client)).containsExactly(6, 5, 4, 2);
            client.post("m/predict?version=1", "x\n1\n").problem(404);
            client.put("m/pin", "{'version': 3}").problem(404);
            client.get("/v1/models/m/versions/last").problem(404);
            Stream.of("{'version': 0}", "{}", "{'n': 2}")
                    .forEach(bad -> client.put("m/pin", bad).problem(400));
        }
        try (Served served = Served.in(folder)) {
            Client client = served.client();
            assertThat(slope(client, "")).isEqualTo(2);
            assertThat(client.through("m", 60).get("pinned").asInt()).isEqualTo(2);
            client.get("/v1/models/m/versions/2").ok().properties().forEach(field -> assertThat(field.getValue())
                    .as(field.getKey())
                    .isEqualTo(second.get(field.getKey())));

            client.patch("m", "{'keep': 2}").ok();
            assertThat(client.delete("m/pin").status()).isEqualTo(204);
            assertThat(slope(client, "")).isEqualTo(6);
            assertThat(kept(client)).containsExactly(6, 5);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"1-table", "1-libsvm", "2-classes", "2-counts", "3-hashes", "4-rules", "5-terms"})
    void aPackedModelHasAllThatItsFileHas(String sample) {
        FittedModel model = ModelFile.read(Path.of("src/test/resources/formats/model-" + sample + ".json"));

        assertThat(ModelFile.json(ModelFile.unpack(ModelFile.packed(model), "it")))
                .hasToString(ModelFile.json(model).toString());
    }

    @Test
    void levelsOfAnyLengthAndNumbersThatRecurArePackedExactly() throws IOException {
        Random random = new Random(1);
        List<String> levels =
                IntStream.of(0, 254, 255, 256, 510, 3).mapToObj("x"::repeat).toList();
        double[] numbers = random.ints(50_000, 0, 40)
                .mapToDouble(k -> k == 0 ? random.nextGaussian() : k == 1 ? -0.0 : 1.0 / k)
                .toArray();
        byte[] packed =
                PackedJson.write(new Json().put("levels", LevelNames.of(levels)).put("numbers", numbers), "");

        assertThat(PackedJson.read(packed).texts("levels")).isEqualTo(levels);
        assertThat(PackedJson.read(packed).numbers("numbers")).containsExactly(numbers);
        assertThat(packed.length).isLessThan(3 * numbers.length);
    }
}
