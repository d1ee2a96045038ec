package dev.pawl.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code cv --terms auto}. */
class TermSearchTest {
    private Desk desk;

    @BeforeEach
    void open(@TempDir Path folder) {
        desk = new Desk(folder);
    }

    private JsonNode auto(String rows, String flags) {
        return desk.run("cv", rows, (Object[])
                        ("--terms auto --json " + flags).strip().split(" "))
                .json();
    }

    private static List<String> terms(JsonNode result) {
        return result.get("terms")
                .valueStream()
                .map(term -> term.get("kind").asText() + " "
                        + term.get("columns")
                                .valueStream()
                                .map(JsonNode::asText)
                                .sorted()
                                .collect(Collectors.joining(":")))
                .toList();
    }

    @Test
    void itFindsTheTermsAndSaysHowWellTheyPredict() throws IOException {
        Path report = desk.folder().resolve("report.html");
        JsonNode result = auto(Rentals.table(5000, 1, margin -> margin), "--report " + report);
        assertThat(terms(result).subList(0, 4))
                .containsExactlyInAnyOrder("curve heat", "pair heat:shop", "curve when.hour", "words note");
        assertThat(result.get("folds").asInt()).isEqualTo(5);
        assertThat(result.get("path").valueStream())
                .allMatch(point -> point.get("converged").asBoolean());
        double rmse = Cli.withInput(Rentals.table(5000, 2, margin -> margin), "evaluate", desk.model(), "-", "--json")
                .json()
                .get("rmse")
                .asDouble();
        assertThat(rmse * rmse)
                .isLessThan(1.3 * Rentals.NOISE)
                .isCloseTo(result.get("expectedError").asDouble(), withinPercentage(12));
        assertThat(Files.readString(report)).contains("\"heat\":{", "\"spread\":[", "\"name\":\"good\"");
    }

    @Test
    void theReportGivesTheShareOfMissingCells() throws IOException {
        Path report = desk.folder().resolve("report.html");
        StringBuilder rows = new StringBuilder("x,y\n");
        for (int i = 0; i < 400; i++) {
            rows.append(i % 4 == 0 ? ",9" : i % 50 + "," + Math.abs(i % 50 - 25))
                    .append('\n');
        }
        auto(rows.toString(), "--report " + report);
        assertThat(Files.readString(report)).contains("in 25% of the rows.");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void onPureNoiseItFindsNothing(int seed) {
        Random random = new Random(seed);
        JsonNode result = auto(Rentals.table(600, seed, margin -> random.nextGaussian()), "");
        assertThat(terms(result)).isEmpty();
        assertThat(result.get("expectedError").asDouble()).isBetween(0.85, 1.2);
        assertThat(result.get("notices").toString()).contains("the model is a constant");
        assertThat(desk.predict(Rentals.table(3, 9, margin -> 0))).hasSize(3).satisfies(all -> assertThat(all)
                .containsOnly(all[0]));
    }

    @ParameterizedTest
    @Tag("thorough")
    @ValueSource(
            strings = {
                "logistic --class-weight balanced",
                "multinomial",
                "poisson --solver svrg-sd",
                "gamma --group noise",
                "tweedie --time when --time-ordered",
                "huber --weight noise --one-se"
            })
    void itWorksUnderEveryLoss(String flags) {
        JsonNode result =
                auto(Rentals.table(1500, 3, Rentals.target(flags.split(" ")[0])), "--folds 3 --loss " + flags);
        assertThat(terms(result)).contains("curve heat", "pair heat:shop");
        assertThat(result.get("gap").asDouble())
                .isLessThanOrEqualTo(1e-6 * result.get("objective").asDouble());
    }

    @Test
    void itKeepsWhatWasGivenAndAddsNoMorePairsThanAllowed() {
        assertThat(terms(auto(Rentals.table(500, 4, margin -> margin), "--folds 3 --max-pairs 0 --pair noise:shop")))
                .filteredOn(term -> term.startsWith("pair"))
                .containsExactly("pair noise:shop");
    }

    @Test
    void itNamesALossThatWouldSuitAndPlainCvNamesIt() {
        Random random = new Random(5);
        String skewed = IntStream.range(0, 600)
                .mapToObj(k -> k % 100 + "," + Math.exp(k % 100 / 20.0 + random.nextGaussian() / 3) + "\n")
                .collect(Collectors.joining("", "x,y\n", ""));
        assertThat(auto(skewed, "--folds 3").get("notices").toString()).contains("--loss gamma");
        assertThat(desk.run("cv", Rentals.table(200, 5, margin -> margin), "--points", 3)
                        .err())
                .contains("'when', 'note'", "--terms auto");
    }

    @ParameterizedTest
    @CsvSource({
        "--terms auto --l1-ratio 1, leave out --l1-ratio",
        "--terms auto --folds 2, three folds",
        "--max-pairs 3, --terms auto",
        "--terms auto --nonnegative, --increasing"
    })
    void whatItCannotHonourIsRefused(String flags, String message) {
        Cli.withInput(Rentals.table(50, 1, margin -> margin), (Object[]) ("cv - " + flags).split(" "))
                .refused(message);
    }
}
