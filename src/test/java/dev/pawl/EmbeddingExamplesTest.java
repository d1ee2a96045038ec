package dev.pawl;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.internal.cli.Cli;
import dev.pawl.testing.Launched;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each Java block of the manual's page on embedding is a whole program, and must print what the page says. */
@Tag("process")
class EmbeddingExamplesTest {
    private static final Pattern EXAMPLE = Pattern.compile("(?s)```java\n(.*?)```.*?```text\n(.*?)```");

    @Test
    void everyExampleCompilesRunsAndEnds(@TempDir Path folder) throws Exception {
        List<java.util.regex.MatchResult> examples = EXAMPLE.matcher(Files.readString(Path.of("docs/embedding.md")))
                .results()
                .toList();
        assertThat(examples).hasSizeGreaterThan(1);
        // An embedding program has none of the optional libraries.
        String classPath = Arrays.stream(System.getProperty("java.class.path").split(":"))
                .filter(
                        entry -> !entry.matches(
                                ".*(picocli|slf4j-simple|akka-http|akka-cluster|akka-remote|akka-distributed|sqlite|kafka|pekko|reactor-core|micrometer|parquet|aalto|zstd|snappy|lz4|brotli|tukaani|protobuf-java|test-classes).*"))
                .collect(Collectors.joining(":"));
        for (java.util.regex.MatchResult example : examples) {
            Path source = Files.writeString(folder.resolve("Example.java"), example.group(1));
            Files.copy(
                    Path.of("docs/examples/houses.csv"),
                    folder.resolve("houses.csv"),
                    StandardCopyOption.REPLACE_EXISTING);
            Cli run = new Launched(
                            folder,
                            Path.of(System.getProperty("java.home"), "bin/java"),
                            Map.of(),
                            "-cp",
                            classPath,
                            source)
                    .finish();
            assertThat(run.exit()).as(run.err()).isZero();
            assertThat(run.out()).isEqualTo(example.group(2));
        }
    }
}
