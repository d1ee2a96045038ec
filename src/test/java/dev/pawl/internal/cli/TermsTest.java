package dev.pawl.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.Pawl;
import dev.pawl.api.Model;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Terms that the user names. */
class TermsTest {
    private Desk desk;

    @BeforeEach
    void open(@TempDir Path folder) {
        desk = new Desk(folder);
    }

    private static String table(String header, int rows, IntFunction<String> row) {
        return IntStream.range(0, rows).mapToObj(row).collect(Collectors.joining("\n", header + "\n", "\n"));
    }

    private static Object[] flags(String text) {
        return text.split(" ");
    }

    @ParameterizedTest
    @ValueSource(strings = {"squared", "logistic", "multinomial", "poisson", "gamma", "tweedie", "huber"})
    void everyMethodCertifiesTheSameOptimum(String loss) {
        String rows = Rentals.table(400, 1, Rentals.target(loss));
        List<JsonNode> fits = List.of("auto", "svrg-sd", "saga-sd").stream()
                .map(solver -> desk.fit(
                                rows,
                                flags(Rentals.TERMS + " --increasing noise --l2 0.03 --json --loss " + loss
                                        + " --solver " + solver))
                        .json())
                .toList();
        for (JsonNode fit : fits) {
            assertThat(fit.get("objective").asDouble())
                    .isCloseTo(fits.get(0).get("objective").asDouble(), withinPercentage(2e-4));
        }
        assertThat(fits.get(0).get("algorithm").asText()).isEqualTo("conjugate-gradients");
        assertThat(fits.get(1).get("solver").asText()).isEqualTo("svrg-sd");
    }

    @Test
    void theObjectiveIsThatOfTheStoredModelOnTheRawRows() {
        String rows = Rentals.table(300, 2, margin -> margin);
        double l2 = 0.01;
        double objective = desk.fit(
                        rows, flags(Rentals.TERMS + " --no-standardize --no-standardize-levels --json --l2 " + l2))
                .json()
                .get("objective")
                .asDouble();
        double[] predictions = desk.predict(rows);
        List<String> lines = rows.lines().skip(1).toList();
        double loss = IntStream.range(0, lines.size())
                .mapToDouble(row -> Math.pow(
                                predictions[row]
                                        - Double.parseDouble(lines.get(row).replaceAll(".*,", "")),
                                2)
                        / 2)
                .average()
                .orElseThrow();
        Model model = Pawl.load(desk.model());
        double[] x = model.coefficients();
        double penalty = IntStream.range(0, x.length)
                .mapToDouble(j -> x[j]
                        * x[j]
                        * (model.features().get(j).startsWith("shop=")
                                ? 2
                                : model.features().get(j).startsWith("note~") ? 1 / 16.0 : 1))
                .sum();
        assertThat(loss + l2 * penalty / 2).isCloseTo(objective, within(1e-10));
    }

    @Test
    void aFaintPenaltyGivesEachValueAndEachCellItsMean() {
        Random random = new Random(3);
        double[][] means = {{1, 5, -2, 0, 7, 7, 3}, {4, 4, 0, 1, -6, 2, 2}};
        desk.fit(
                table(
                        "x,side,y",
                        280,
                        k -> 3 * (k % 7) + "," + (k / 7 % 2 == 0 ? "a" : "b") + ","
                                + (means[k / 7 % 2][k % 7] + (k < 140 ? 1 : -1))),
                "--pair",
                "x:side",
                "--l2",
                1e-10);
        int[] picks = random.ints(8, 0, 14).toArray();
        assertThat(desk.predict(table("x,side", 8, k -> 3 * (picks[k] % 7) + "," + (picks[k] < 7 ? "a" : "b"))))
                .containsExactly(
                        Arrays.stream(picks)
                                .mapToDouble(k -> means[k / 7][k % 7])
                                .toArray(),
                        within(1e-4));
    }

    @Test
    void aCurveIsContinuousGoesOnBeyondItsRangeAndIgnoresAWildCell() {
        Random random = new Random(4);
        desk.fit(
                table("x,y", 2000, k -> {
                    double x = 10 * random.nextDouble();
                    return (k == 7 ? 1e12 : x) + "," + (2 * x + Math.sin(x) + random.nextGaussian() / 10);
                }),
                "--curve",
                "x",
                "--l2",
                1e-4);
        double[] inside = desk.predict(table("x", 10_001, k -> Double.toString(k / 1000.0)));
        for (int k = 1; k < inside.length; k++) {
            assertThat(inside[k])
                    .isCloseTo(inside[k - 1], within(0.02))
                    .isCloseTo(2 * k / 1000.0 + Math.sin(k / 1000.0), within(0.6));
        }
        double[] beyond = desk.predict("x\n15\n-5\n1e9\n1e15\n");
        assertThat(beyond[0]).isBetween(25.0, 32.0);
        assertThat(beyond[1]).isBetween(-12.0, -6.0);
        assertThat(beyond[2]).isEqualTo(beyond[3]).isBetween(0.0, 45.0);
    }

    @ParameterizedTest
    @CsvSource({"--increasing, 1", "--decreasing, -1"})
    void aShapedCurveNeverTurns(String flag, int sign) {
        Random random = new Random(5);
        String rows = table(
                "x,y",
                1000,
                k -> k / 100.0 + "," + sign * (k / 300.0 + Math.sin(k / 100.0) + random.nextGaussian() / 3));
        for (String command : List.of("fit --l2 1e-4", "cv --terms auto")) {
            desk.run(command.split(" ")[0], rows, flags(command.replaceFirst("\\w+ ", "") + " " + flag + " x"));
            double[] curve = desk.predict(table("x", 400, k -> Double.toString(k / 10.0 - 15)));
            assertThat(Arrays.stream(curve).map(y -> sign * y).toArray()).isSorted();
            assertThat(sign * (curve[230] - curve[150])).isBetween(2.5, 4.0);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "dd/MM/yyyy HH:mm",
                "M/d/yyyy h:mm a",
                "dd.MM.yy HH:mm",
                "d MMM yyyy HH:mm:ss",
                "yyyyMMdd'T'HHmmss",
                "yyyy-MM-dd'T'HH:mm:ss'+05:30'"
            })
    void datesReadTheSameHoweverTheyAreWritten(String pattern) {
        IntFunction<LocalDateTime> when =
                k -> LocalDateTime.of(2023, 1, 1, 0, 0).plusHours(37L * k);
        List<Double> objectives = List.of("yyyy-MM-dd HH:mm", pattern).stream()
                .map(style -> desk.fit(
                                table(
                                        "when,y",
                                        300,
                                        k -> when.apply(k).format(DateTimeFormatter.ofPattern(style, Locale.US)) + ","
                                                + (when.apply(k).getHour() + k % 7)),
                                flags("--date when --l2 0.01 --json --workers 1"))
                        .json()
                        .get("objective")
                        .asDouble())
                .toList();
        assertThat(objectives.get(1)).isEqualTo(objectives.get(0));
    }

    @Test
    void anInstantIsTheSameInAnyZoneAndADoubtfulOrderIsRefused() {
        desk.fit(
                table("when,y", 96, k -> "2024-03-%02dT%02d:00+02:00,%d"
                        .formatted(1 + k / 24, k % 24, k % 24 == 10 ? 9 : 0)),
                flags("--date when --l2 1e-6"));
        double[] same = desk.predict("when\n2024-03-02T10:00+02:00\n2024-03-02T08:00Z\n2024-03-02 10:00\n");
        assertThat(same).containsOnly(same[0]);
        assertThat(same[0]).isCloseTo(9, within(0.1));
        Cli.withInput("when\n01/02/2024\n", "predict", desk.model(), "-").refused("line 2", "day or the month first");

        String doubtful = table("when,y", 60, k -> "%02d/%02d/2024,%d".formatted(1 + k % 12, 1 + k / 12, k));
        Cli.withInput(doubtful, "fit", "-", "--date", "when").refused("'when'", "--date-order day-first");
        desk.fit(doubtful, flags("--date when --date-order day-first --l2 0.01"));
        Cli.withInput("when\n01/25/2024\n", "predict", desk.model(), "-").refused("line 2", "not day-first");
        assertThat(Cli.withInput("when\nsoon\n", "predict", desk.model(), "-").err())
                .contains("no dates", "when=soon");
        Cli.withInput("when,y\n2024-01-01,1\nsoon,2\n", "fit", "-", "--date", "when")
                .refused("'soon'", "--na");
    }

    @ParameterizedTest
    @CsvSource({
        "The BIKE was great!, the bike was awful, GREAT xyzzy",
        "Велосипед отличный, Велосипед ужасный, ОТЛИЧНЫЙ",
        "自行车很好, 自行车很差, 真好"
    })
    void textInAnyScriptHasWords(String good, String bad, String praise) {
        desk.fit(table("note,y", 40, k -> k % 2 == 0 ? good + ",1" : bad + ",-1"), flags("--words note --l2 1e-3"));
        double[] predictions = desk.predict("note,other\n" + praise + ",1\nnever seen,1\n,1\n");
        assertThat(predictions[0]).isGreaterThan(0.5);
        assertThat(predictions[1]).isEqualTo(predictions[2]).isCloseTo(0, within(0.2));
    }

    @ParameterizedTest
    @CsvSource({"squared, true", "multinomial, true", "poisson, false", "multinomial, false"})
    void effectsSumToTheMargin(String loss, boolean terms) {
        desk.fit(
                Rentals.table(300, 6, Rentals.target(loss)),
                flags((terms ? Rentals.TERMS : "--ignore note") + " --l2 0.01 --loss " + loss));
        String rows = Rentals.table(20, 7, Rentals.target(loss)) + "1990-01-01,-300,nowhere,unheard of,,\n,,,,1,\n";
        List<String[]> lines = Cli.withInput(rows, "predict", desk.model(), "-", "--explain")
                .out()
                .lines()
                .map(line -> line.split(","))
                .toList();
        List<String> names = List.of(lines.get(0));
        assertThat(lines).hasSize(23);
        for (String[] line : lines.subList(1, lines.size())) {
            java.util.function.ToDoubleFunction<String> sum = pattern -> IntStream.range(0, line.length)
                    .filter(k -> names.get(k).matches(pattern))
                    .mapToDouble(k -> Double.parseDouble(line[k]))
                    .sum();
            if (loss.equals("multinomial")) {
                assertThat(sum.applyAsDouble("effect_.*_high") - sum.applyAsDouble("effect_.*_low"))
                        .isCloseTo(
                                Math.log(sum.applyAsDouble("probability_high") / sum.applyAsDouble("probability_low")),
                                within(1e-7));
            } else if (Double.parseDouble(line[0]) != 0 && Double.parseDouble(line[0]) < Double.MAX_VALUE) {
                double prediction = Double.parseDouble(line[0]);
                assertThat(sum.applyAsDouble("effect_.*"))
                        .isCloseTo(loss.equals("poisson") ? Math.log(prediction) : prediction, within(1e-9));
            }
        }
    }

    @Test
    void aPairShowsOnlyWhatItsColumnsDoTogether() {
        desk.fit(
                table(
                        "a,b,y",
                        900,
                        k -> k % 6 + "," + k / 6 % 5 + "," + (3.0 * (k % 6) + (k % 6 - 2.5) * (k / 6 % 5 - 2))),
                flags("--pair a:b --l2 1e-9"));
        assertThat(Cli.withInput("a,b\n5,4\n", "predict", desk.model(), "-", "--explain")
                        .out()
                        .lines()
                        .toList())
                .satisfiesExactly(
                        header -> assertThat(header)
                                .isEqualTo("prediction,effect_intercept,effect_a,effect_b,effect_a:b"),
                        row -> assertThat(Arrays.stream(row.split(","))
                                        .mapToDouble(Double::parseDouble)
                                        .toArray())
                                .containsExactly(new double[] {20, 7.5, 7.5, 0, 5}, within(1e-3)));
    }

    @Test
    void aFitLikeAModelHasItsProblemAndLearnsTheNewRows() throws IOException {
        String rows = Rentals.table(300, 8, Rentals.target("poisson"));
        double objective = desk.fit(rows, flags(Rentals.TERMS + " --ignore noise --loss poisson --l2 0.02 --json"))
                .json()
                .get("objective")
                .asDouble();
        Path like = Files.move(desk.model(), desk.folder().resolve("like.json"));
        assertThat(desk.fit(rows, "--like", like, "--json")
                        .json()
                        .get("objective")
                        .asDouble())
                .isCloseTo(objective, withinPercentage(2e-4));
        desk.fit(rows.replace("east", "west"), "--like", like);
        assertThat(Pawl.load(desk.model()).features()).contains("shop=west").doesNotContain("shop=east", "noise");
        Cli.withInput(rows.replace("heat,", "cold,"), "fit", "-", "--like", like)
                .refused("'heat'");
        Cli.withInput(rows, "fit", "-", "--like", like, "--curve", "noise").refused("leave out --curve");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--l1-ratio 0", "--l1-ratio 1 --time when --time-ordered"})
    void aPathTakesTerms(String options) {
        JsonNode result = desk.run(
                        "cv",
                        Rentals.table(500, 9, margin -> margin),
                        flags("--date when --curve heat --words note --pair heat:shop --json --folds 3 --points 8 "
                                + options))
                .json();
        assertThat(result.get("best").get("error").asDouble()).isLessThan(0.25);
        assertThat(result.get("terms").get(0).get("columns").toString()).contains("heat");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--curve shop | needs numbers",
                "--curve y | is no feature",
                "--pair heat | as A:B",
                "--pair heat:shop --increasing heat | can be in no pair",
                "--pair heat:note --words note | free text",
                "--increasing heat --decreasing heat | choose one",
                "--curve heat --nonnegative | no coefficient to bound",
                "--curve heat --no-intercept | has an intercept"
            })
    void whatCannotBeMeantIsRefused(String options, String message) {
        Cli.withInput(Rentals.table(50, 1, margin -> margin), flags("fit - --l2 1 " + options))
                .refused(message);
    }
}
