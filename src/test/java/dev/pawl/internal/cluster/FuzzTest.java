package dev.pawl.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Replays what fuzzing has found, and a fixed set of damaged seeds. */
class FuzzTest {
    @ParameterizedTest
    @ValueSource(
            strings = {"table", "libsvm", "arff", "model", "json", "parquet", "sheet", "records", "chunk", "frame"})
    void damagedInputIsRefusedOrUsable(String parser) throws IOException {
        Random random = new Random(1);
        List<byte[]> inputs = new ArrayList<>();
        for (byte[] seed : Fuzzed.seeds(parser)) {
            inputs.add(seed);
            for (int round = 0; round < 200; round++) {
                byte[] damaged = Arrays.copyOf(seed, round % 4 == 0 ? 1 + random.nextInt(seed.length) : seed.length);
                damaged[random.nextInt(damaged.length)] =
                        round % 2 == 0 ? (byte) random.nextInt() : seed[random.nextInt(seed.length)];
                inputs.add(damaged);
            }
        }
        for (File found :
                Objects.requireNonNullElse(new File("src/test/resources/fuzz", parser).listFiles(), new File[0])) {
            inputs.add(Files.readAllBytes(found.toPath()));
        }
        assertThat(inputs.stream().map(bytes -> Fuzzed.feed(parser, bytes))).contains(true, false);
    }
}
