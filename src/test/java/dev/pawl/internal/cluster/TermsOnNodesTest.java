package dev.pawl.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.internal.cli.Cli;
import dev.pawl.internal.cli.Rentals;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("process")
class TermsOnNodesTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"huber | fit --l2 0.03 --solver svrg-sd " + Rentals.TERMS, "poisson | cv --terms auto --folds 3"})
    void nodesReachTheModelOfOneProcess(String loss, String command, @TempDir Path folder) throws IOException {
        Path rows = Files.writeString(folder.resolve("rows.csv"), Rentals.table(1000, 1, Rentals.target(loss)));
        String words = command + " " + rows + " --json --loss " + loss;
        JsonNode here = Cli.run((Object[]) words.split(" ")).json();
        JsonNode there =
                Cli.run((Object[]) (words + " --local-cluster 2").split(" ")).json();
        assertThat(there.get("features")).isEqualTo(here.get("features"));
        assertThat(there.get("objective").asDouble())
                .isCloseTo(here.get("objective").asDouble(), withinPercentage(1e-3));
    }
}
