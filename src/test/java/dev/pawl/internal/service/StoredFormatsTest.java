package dev.pawl.internal.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.Pawl;
import dev.pawl.api.Model;
import dev.pawl.internal.cli.Cli;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.store.ChunkCodec;
import dev.pawl.testing.Launched;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What release 0.1.0 wrote must open in every later one. The samples are never made anew; a new format adds its own.
 */
class StoredFormatsTest {
    private static final Path SAMPLES = Path.of("src/test/resources/formats");

    @TempDir
    private Path folder;

    @Test
    void modelFilesOfVersionOnePredictAsTheyDid() throws IOException {
        for (String name : List.of("table", "libsvm")) {
            Cli predicted = Cli.run(
                    "predict", SAMPLES.resolve("model-1-" + name + ".json"), SAMPLES.resolve("rows-" + name + ".txt"));
            List<String> expected = Files.readAllLines(SAMPLES.resolve("predictions-" + name + ".csv"));
            assertThat(predicted.out().lines().map(line -> line.replaceAll("(\\.\\d{6})\\d+", "$1")))
                    .containsExactlyElementsOf(expected);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"counts", "classes"})
    void modelFilesOfVersionTwoPredictAsTheyDidAndAreSavedWhole(String name) throws IOException {
        Path sample = SAMPLES.resolve("model-2-" + name + ".json");
        assertThat(Cli.run("predict", sample, SAMPLES.resolve("rows-counts.txt"))
                        .out()
                        .lines()
                        .map(line -> line.replaceAll("(\\.\\d{6})\\d+", "$1")))
                .containsExactlyElementsOf(Files.readAllLines(SAMPLES.resolve("predictions-" + name + ".csv")));
        Pawl.load(sample).save(folder.resolve("again.json"));
        assertThat(folder.resolve("again.json")).hasSameTextualContentAs(sample);
    }

    @Test
    void aModelOfVersionThreeKeepsItsRawLevelsAndItsHashes() throws IOException {
        Path sample = SAMPLES.resolve("model-3-hashes.json");
        // Each hash has two rows, so a ridge of 1/2 on its 0 and 1 leaves a third of its distance from the mean, 6.
        assertThat(Cli.withInput("key,y\n0e000001,\n0e000002,\nab12cd34,\nffff0000,\n", "predict", sample, "-")
                        .out()
                        .lines()
                        .skip(1)
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .containsExactly(new double[] {4, 16.0 / 3, 20.0 / 3, 8}, within(1e-9));
        Pawl.load(sample).save(folder.resolve("again.json"));
        assertThat(folder.resolve("again.json")).hasSameTextualContentAs(sample);
    }

    /** The features of a term follow from its fields, so this holds their making to the format too. */
    @Test
    void aModelOfVersionFiveKeepsItsTerms() throws IOException {
        Path sample = SAMPLES.resolve("model-5-terms.json");
        assertThat(Cli.run("predict", sample, SAMPLES.resolve("rows-terms.txt"))
                        .out()
                        .lines()
                        .skip(1)
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .containsExactly(
                        Files.readAllLines(SAMPLES.resolve("predictions-terms.csv")).stream()
                                .skip(1)
                                .mapToDouble(Double::parseDouble)
                                .toArray(),
                        within(1e-9));
        Pawl.load(sample).save(folder.resolve("again.json"));
        assertThat(folder.resolve("again.json")).hasSameTextualContentAs(sample);
    }

    @Test
    void storedRowsOfVersionTwoKeepHowTheirKeysWereWritten() throws IOException {
        byte[] sample = Files.readAllBytes(SAMPLES.resolve("chunk-2.bin"));
        Cells cells = (Cells) ChunkCodec.read(sample, "the sample", 1);
        assertThat(cells.at(0, 0)).isEqualTo(120);
        assertThat(cells.spell(Cells.text(cells.spelling(0, 0)))).isEqualTo("12e00001");
        assertThat(ChunkCodec.toHash(cells)).isEqualTo(sample);
    }

    @Test
    void storedRowsOfVersionThreeHaveTheirTextsAsCodes() throws IOException {
        byte[] sample = Files.readAllBytes(SAMPLES.resolve("chunk-3.bin"));
        Cells cells = (Cells) ChunkCodec.read(sample, "the sample", 1);
        assertThat(sample[0]).isEqualTo((byte) 3);
        assertThat(Arrays.stream(cells.flat()).mapToObj(cells::spell))
                .containsExactly("north", "1.5", "7", "", "", "3", "south", "4");
        assertThat(ChunkCodec.write(cells)).isEqualTo(sample);
    }

    @Test
    void aModelOfVersionFourKeepsTheRulesOfItsColumns() throws IOException {
        Path sample = SAMPLES.resolve("model-4-rules.json");
        // Its rows followed y = 2·power + 3·age + (0 for 1.1, 100 for 1.10), with means of 80 and 4.
        assertThat(Cli.withInput("power,age,code\n93 hp,1,1.10\nnone,0,1.1\n", "predict", sample, "-")
                        .out()
                        .lines()
                        .skip(1)
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .containsExactly(new double[] {289, 172}, within(1e-9));
        Pawl.load(sample).save(folder.resolve("again.json"));
        assertThat(folder.resolve("again.json")).hasSameTextualContentAs(sample);
    }

    @Test
    void aModelOfALaterVersionIsRefusedWithTheRemedy() throws IOException {
        Path later = Files.writeString(folder.resolve("later.json"), "{\"formatVersion\": 6}");
        assertThatThrownBy(() -> Pawl.load(later)).hasMessageContaining("upgrade Pawl");
    }

    static void unpack(int version, Path folder) throws IOException {
        try (InputStream packed = new java.util.zip.GZIPInputStream(
                Files.newInputStream(SAMPLES.resolve("service-" + version + ".db.gz")))) {
            Files.copy(packed, folder.resolve("pawl.db"));
        }
    }

    @Test
    void aDataFolderOfVersionThreeKeepsItsChoiceItsOffsetsAndItsPatchedWindow() throws IOException {
        unpack(3, folder);
        try (Served served = Served.in(folder)) {
            JsonNode model = served.client().through("followed", 6);

            assertThat(model.get("firstRow").asInt()).isEqualTo(3);
            assertThat(model.at("/tuned/l2").asDouble()).isPositive();
            assertThat(model.at("/source/offsets/0").asInt()).isEqualTo(7);
            assertThat(model.at("/source/skipped").asInt()).isOne();
        }
    }

    /** Its rows had the targets 1 to 6, an hour apart. The second was deleted, and "late" waits for its label. */
    @Test
    void aDataFolderOfVersionFourKeepsItsPinItsGapsItsTimesAndWhatWaits() throws IOException {
        unpack(4, folder);
        try (Served served = Served.in(folder)) {
            Client client = served.client();
            assertThat(client.post("timed/predict", "x\n1\n")
                            .ok()
                            .at("/predictions/0")
                            .asDouble())
                    .isCloseTo(3.5, within(1e-9));
            assertThat(client.post("timed/labels", "id,y\nlate,7\n")
                            .ok()
                            .get("joined")
                            .asInt())
                    .isOne();
            assertThat(client.through("timed", 7).get("intercept").asDouble()).isCloseTo(5, within(1e-9));
            assertThat(client.post("file/predict", Files.readString(SAMPLES.resolve("rows-terms.txt")))
                            .ok()
                            .at("/predictions/0")
                            .asDouble())
                    .isCloseTo(
                            Double.parseDouble(Files.readAllLines(SAMPLES.resolve("predictions-terms.csv"))
                                    .get(1)),
                            within(1e-9));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4})
    void aDataFolderOfEveryVersionOpensWholeAndGoesOn(int version) throws IOException {
        unpack(version, folder);
        try (Served served = Served.in(folder)) {
            for (String name : List.of("table", "libsvm")) {
                String rows = Files.readString(SAMPLES.resolve("rows-" + name + ".txt"));
                Function<String, JsonNode> post = key -> served.client()
                        .with("Idempotency-Key", key)
                        .call(
                                "POST",
                                "/v1/models/" + name + "/rows",
                                name.equals("table") ? "text/csv" : "text/x-libsvm",
                                rows)
                        .ok();
                Model file = Pawl.load(SAMPLES.resolve("model-1-" + name + ".json"));
                long stored = post.apply("first").get("lastRow").asLong();
                assertThat(served.client().through(name, stored).get("version").asInt())
                        .isOne();
                // The same rows twice have the same optimum, which they can have only where the stored ones are whole.
                JsonNode doubled = served.client()
                        .through(name, post.apply("second").get("lastRow").asLong());
                assertThat(doubled.at("/provenance/rows").asLong()).isEqualTo(2 * stored);
                assertThat(doubled.get("objective").asDouble()).isCloseTo(file.objective(), withinPercentage(1e-3));
            }
        }
    }

    @Test
    @Tag("process")
    void aCheckpointOfVersionOneIsResumed() throws Exception {
        Files.copy(SAMPLES.resolve("checkpoint-1.json"), folder.resolve("checkpoint.json"));
        Cli resumed = new Launched(
                        folder,
                        Map.of(),
                        "fit",
                        SAMPLES.resolve("rows-libsvm.txt").toAbsolutePath(),
                        "--l1",
                        0.01,
                        "--local-cluster",
                        1,
                        "--checkpoint",
                        ".",
                        "--json")
                .finish();
        assertThat(resumed.err()).contains("resuming");
        assertThat(resumed.json().get("objective").asDouble())
                .isCloseTo(Pawl.load(SAMPLES.resolve("model-1-libsvm.json")).objective(), withinPercentage(1e-3));
    }
}
