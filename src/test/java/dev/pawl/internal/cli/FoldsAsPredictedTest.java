package dev.pawl.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Every way to walk a path judges a fold as a fit of its other rows and {@code evaluate} do, unseen levels included.
 */
class FoldsAsPredictedTest {
    private static final String HEADER = "fold,common,rare,x,y\n";

    @ParameterizedTest
    @CsvSource({
        "squared, 0, auto, 120, 1",
        "logistic, 0.5, auto, 120, 1",
        "squared, 0, svrg-sd, 120, 1",
        "squared, 0, svrg-sd, 120, 100",
        "squared, 0, auto, 300, 280",
        "logistic, 0.5, auto, 300, 280",
        "multinomial, 0.5, auto, 120, 1"
    })
    void aLevelOfOneFoldGetsItsColumnsMeanEffect(
            String loss, double ratio, String solver, int count, int rare, @TempDir Path folder) {
        List<String> rows = rows(loss, count, rare);
        Desk desk = new Desk(folder);
        JsonNode point = desk.run(
                        "cv",
                        HEADER + String.join("\n", rows),
                        "--json",
                        "--fold",
                        "fold",
                        "--text",
                        "rare",
                        "--loss",
                        loss,
                        "--l1-ratio",
                        ratio,
                        "--solver",
                        solver,
                        "--points",
                        3,
                        "--depth",
                        0.05,
                        "--tol",
                        1e-8,
                        "--max-passes",
                        5000)
                .json()
                .at("/path/2");
        double error = 0;
        for (String fold : List.of("0", "1")) {
            Map<Boolean, String> parts = rows.stream()
                    .collect(Collectors.partitioningBy(
                            row -> row.startsWith(fold), Collectors.joining("\n", HEADER, "")));
            desk.fit(
                    parts.get(false),
                    "--ignore",
                    "fold",
                    "--text",
                    "rare",
                    "--loss",
                    loss,
                    "--l1",
                    point.get("l1"),
                    "--l2",
                    point.get("l2"),
                    "--tol",
                    1e-10);
            JsonNode quality = Cli.withInput(parts.get(true), "evaluate", desk.model(), "-", "--json")
                    .json();
            error += (loss.equals("squared")
                            ? Math.pow(quality.get("rmse").asDouble(), 2)
                            : quality.get("logLoss").asDouble())
                    / 2;
        }
        assertThat(point.get("error").asDouble()).isCloseTo(error, withinPercentage(0.05));
    }

    private static List<String> rows(String loss, int count, int rare) {
        Random random = new Random(count);
        return IntStream.range(0, count)
                .mapToObj(i -> {
                    String level = i % 2 == 0 && i % 3 == 0 ? "c" : i % 7 == 1 ? "b" : "a";
                    double y = (level.equals("b") ? 4 : 0) + random.nextGaussian();
                    return i % 2 + "," + level + ",r" + i % rare + "_" + (rare > 1 ? i % 13 : 0) + ","
                            + (rare > 1 ? "w" + i % 50 : "" + random.nextInt(9)) + ","
                            + (loss.equals("squared")
                                    ? y
                                    : loss.equals("logistic") ? (y > 1 ? 1 : 0) : Math.signum(Math.round(y)));
                })
                .toList();
    }
}
