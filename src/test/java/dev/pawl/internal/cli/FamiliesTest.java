package dev.pawl.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.api.Model;
import dev.pawl.api.Settings;
import dev.pawl.testing.Actors;
import dev.pawl.testing.Nist;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Small tables under each loss, offset, factor and bound, against answers that were worked out with R. */
class FamiliesTest {
    private static final String COUNTS = "x,e,y\n0,1,1\n1,2,3\n2,0.5,0\n3,4,9\n4,1,4\n5,3,14\n";
    private static final String THREE =
            "a,b,c,y\n1,2,500,3\n2,1,300,4\n3,4,800,4\n4,3,100,9\n5,7,900,6\n6,5,200,12\n7,8,400,13\n8,6,700,11\n";
    private static final String LETTERS = "x,y\n1,a\n2,a\n3,b\n4,a\n5,b\n6,b\n7,a\n8,b\n9,c\n";

    @TempDir
    private Path folder;

    private Path model() {
        return folder.resolve("model.json");
    }

    private Cli run(String command, String table, String flags) {
        return Cli.withInput(
                table,
                Stream.concat(Stream.of(command, "-", "--model", model()), Stream.of(flags.split(" ")))
                        .toArray());
    }

    private JsonNode fit(String table, String flags) throws IOException {
        run("fit", table, flags + " --tol 1e-12 --json").json();
        return Cli.parse(Files.readString(model()));
    }

    private static double[] numbers(JsonNode first, JsonNode rest) {
        return Stream.concat(Stream.of(first), rest.valueStream())
                .mapToDouble(number -> number.isNull() ? Double.NaN : number.asDouble())
                .toArray();
    }

    private static void assertNear(double[] found, double... expected) {
        assertThat(found).hasSameSizeAs(expected);
        for (int k = 0; k < found.length; k++) {
            assertThat(found[k]).isCloseTo(expected[k], within(expected[k] == 0 ? 0 : 3e-5 * Math.abs(expected[k])));
        }
    }

    private void assertFits(String table, String flags, double... expected) throws IOException {
        for (String solver : List.of("auto", "svrg-sd", "saga-sd")) {
            JsonNode saved = fit(table, flags + " --max-passes 100000 --solver " + solver);
            assertNear(numbers(saved.get("intercept"), saved.get("coefficients")), expected);
        }
    }

    private double[] predicted(String table) {
        return Stream.of(Cli.withInput(table, "predict", model(), "-")
                        .out()
                        .lines()
                        .toList()
                        .get(1)
                        .split(","))
                .filter(cell -> !cell.matches("[a-z]"))
                .mapToDouble(Double::parseDouble)
                .toArray();
    }

    @Test
    void anExposureMultipliesTheMeanAndPredictionsNeedIt() throws IOException {
        assertFits(
                "x,e,y\n0,1,1\n1,2,1.5\n2,0.5,0\n3,4,2.25\n4,1,4\n5,3,4.666666666666667\n",
                "--loss poisson --weight e",
                -0.1409992,
                0.3361865);
        assertFits(COUNTS, "--loss poisson --exposure e", -0.1409992, 0.3361865);
        assertNear(predicted("x,e\n2,10\n"), 17.01268);
        assertNear(predicted("x,e\n2,0\n"), 0);
        Cli.withInput("x\n2\n", "predict", model(), "-").refused("'e'", "exposure");
        assertFits(COUNTS, "--loss tweedie --exposure e", -0.1773604, 0.3418116);
        assertFits("x,e,y\n0,2,3\n0,2,5\n1,2,8\n", "--loss poisson --exposure e", Math.log(2), Math.log(2));
    }

    @Test
    void aRowWithoutExposureIsDroppedOrRefused() {
        assertThat(run("fit", COUNTS + "2,0,0\n", "--loss poisson --exposure e --json")
                        .json()
                        .toString())
                .contains("dropped 1 row with an exposure of 0", "\"rows\":6");
        run("fit", COUNTS + "2,0,3\n", "--loss poisson --exposure e").refused("line 8");
        run("fit", COUNTS + "2,-1,3\n", "--loss poisson --exposure e").refused("line 8");
        run("fit", COUNTS, "--exposure e").refused("log link");
    }

    @Test
    void aPathBeginsFromTheModelOfItsOffsetsAndFreeColumns() {
        JsonNode path = run("cv", COUNTS, "--loss poisson --exposure e --folds 6 --depth 1e-7 --tol 1e-9 --json")
                .json()
                .get("path");
        assertNear(
                new double[] {
                    path.at("/0/l1").asDouble(),
                    path.at("/0/nonzeros").asDouble(),
                    path.at("/99/error").asDouble()
                },
                2.376105,
                0,
                0.4082267);
        JsonNode free = run("cv", THREE, "--penalty-factor a=0 --folds 4 --points 10 --json")
                .json()
                .get("path");
        assertNear(
                new double[] {
                    free.at("/0/l1").asDouble(), free.at("/0/nonzeros").asDouble()
                },
                1.556764,
                1);
    }

    @Test
    void aSteepMeanNeitherOverflowsNorGivesNan() throws IOException {
        String steep = "x,y\n100,2\n500,5\n1000,9\n2000,30\n2500,70\n3600,400\n";
        assertFits(steep, "--loss poisson", 0.4554296, 0.001535172);
        assertFits(steep, "--loss poisson --no-standardize", 0.4554296, 0.001535172);
        Cli far = Cli.withInput("x\n1000000\n", "predict", model(), "-");
        assertThat(far.err()).contains("overflows");
        assertThat(far.out()).doesNotContain("NaN", "Inf");
    }

    @Test
    void aLevelOfZerosIsNamedAndAPenaltyMendsIt() throws IOException {
        String zeros = "d,y\n0,2\n0,3\n0,4\n1,0\n1,0\n1,0\n";
        assertThat(run("fit", zeros, "--loss poisson").err()).contains("no finite optimum", "'d'");
        assertFits(zeros, "--loss poisson --l2 0.1", 1.048039, -2.958940);
    }

    @Test
    void aTargetOutOfRangeIsRefusedAtItsLine() throws IOException {
        run("fit", COUNTS, "--loss gamma --ignore e").refused("line 4", "above 0");
        run("fit", COUNTS + "1,1,-2\n", "--loss poisson").refused("line 8", "-2");
        run("fit", "1 1:2\n-1 1:3\n", "--loss tweedie").refused("line 2");
        run("fit", COUNTS, "--loss logistic --proportions").refused("line 3", "0 to 1");
        run("fit", LETTERS, "--loss logistic").refused("--loss multinomial");
        assertFits(COUNTS.replace("2,0.5,0\n", ""), "--loss gamma --ignore e", 0.4205352, 0.4380669);
    }

    @Test
    void classesGetProbabilitiesAndSortByValue() throws IOException {
        for (String solver : List.of("auto", "svrg-sd", "saga-sd")) {
            assertThat(fit(LETTERS, "--loss multinomial --l2 0.1 --solver " + solver)
                            .get("classes")
                            .toString())
                    .isEqualTo("[\"a\",\"b\",\"c\"]");
            assertNear(predicted("x\n9\n"), 0.1673555, 0.5248623, 0.3077822);
        }
        assertThat(Cli.withInput(LETTERS, "evaluate", model(), "-", "--json")
                        .json()
                        .get("confusion")
                        .toString())
                .isEqualTo("[[3,1,0],[1,3,0],[0,1,0]]");
        run("cv", LETTERS, "--loss multinomial --folds 3").refused("'c'");
        fit("x,y\n1,1\n2,1\n3,2\n4,1\n5,2\n6,10\n7,2\n8,10\n9,10\n", "--loss multinomial --l2 0.1");
        assertThat(Cli.withInput("x\n2\n", "predict", model(), "-").out())
                .startsWith("prediction,probability_1,probability_2,probability_10\n");
        assertNear(predicted("x\n2\n"), 1, 0.6448026, 0.2939891, 0.0612083);
        assertNear(predicted("x\n10000\n"), 10, 0, 0, 1);
    }

    @Test
    void aClassThatStandsApartIsNamedWithoutAPenalty() {
        assertThat(run("fit", LETTERS, "--loss multinomial").err()).contains("no finite optimum", "'x'");
    }

    @Test
    void factorsAndBoundsAreInTheUsersUnits() throws IOException {
        assertFits(THREE, "--l1 0.1 --penalty-factor b=2,c=3", 3.464595, 1.427325, 0.03865843, -0.004741578);
        assertFits(THREE, "--l1 1.6 --penalty-factor a=0", 1.214286, 1.452381, 0, 0);
        assertFits(THREE, "--upper a=1", 4.132258, 1, 0.6053763, -0.007397849);
        assertThat(fit(THREE, "--upper a=1").at("/coefficients/0").asDouble()).isEqualTo(1);
        assertFits(THREE, "--nonnegative", 1.214286, 1.452381, 0, 0);
        run("fit", THREE, "--lower q=1").refused("'q'", "--lower");
        run("fit", THREE, "--lower 1 --upper b=0").refused("'b'");
    }

    @Test
    void balancedClassesCountTheRowsWeights() throws IOException {
        assertFits(
                "x,w,y\n1,1,0\n2,2,0\n3,1,0\n4,3,1\n5,1,0\n6,1,0\n7,1,1\n8,2,0\n",
                "--loss logistic --weight w --class-weight balanced",
                -0.4052027,
                0.08883515);
    }

    @Test
    void standardErrorsIgnoreTheScaleOfWeightsAndSkipARedundantColumn() throws IOException {
        for (String unit : List.of("", "e-2")) {
            JsonNode saved = fit(
                    "x,w,y\n1,1@,2\n2,2@,3\n3,3@,7\n4,1@,8\n5,2@,9\n6,0,14\n".replace("@", unit),
                    "--weight w --standard-errors");
            assertNear(numbers(saved.get("interceptStandardError"), saved.get("standardErrors")), 1.298893, 0.3858288);
        }
        String table = "x,z,v,y\n1,1,0,2\n2,0,1,3\n3,0,1,7\n4,1,0,8\n5,0,1,9\n6,1,0,14\n";
        JsonNode saved = fit(table, "--standard-errors");
        assertThat(saved.at("/standardErrors/2").isNull()).isTrue();
        assertNear(
                Arrays.copyOf(numbers(saved.get("interceptStandardError"), saved.get("standardErrors")), 3),
                1.196825,
                0.2912261,
                0.9947264);
        assertThat(run("fit", table, "--standard-errors --solver svrg-sd").err())
                .contains("no standard errors");
        run("fit", table, "--standard-errors --l2 1").refused("biases");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"Norris", "Pontius", "NoInt1", "NoInt2", "Filip", "Longley", "Wampler3", "Wampler4", "Wampler5"})
    void standardErrorsAreThoseThatNistCertifies(String name) throws IOException {
        Nist set = Nist.read(name);
        Model fitted = Actors.fit(
                set.dataset(), Settings.builder().intercept(set.hasIntercept()).standardErrors(true));
        assertNear(
                DoubleStream.concat(fitted.interceptStandardError().stream(), Arrays.stream(fitted.standardErrors()))
                        .toArray(),
                set.standardErrors());
    }

    @Test
    void theHuberDeltaFollowsTheResidualsAndNotTheOutliers() throws IOException {
        Random random = new Random(1);
        String table = IntStream.range(0, 2000)
                .mapToObj(i ->
                        i / 7.0 + "," + (5e6 * i / 7 + 1e3 * random.nextGaussian() + (i % 50 == 0 ? 1e9 : 0)) + "\n")
                .collect(Collectors.joining("", "x,y\n", ""));
        JsonNode saved = fit(table, "--loss huber");
        assertThat(saved.at("/provenance/settings/huberDelta").asDouble()).isBetween(1200.0, 1600.0);
        assertThat(saved.at("/coefficients/0").asDouble()).isCloseTo(5e6, within(2.0));
    }

    @Test
    void keptColumnsComeOutAsTheyWentIn() throws IOException {
        fit(THREE, "--l2 1");
        assertThat(Cli.withInput(
                                "id,a,b,c,note\n007,1.50,2,3,\"=1,2\"\n12345678901234567891,1,2,3,NA\n",
                                "predict",
                                model(),
                                "-",
                                "--keep",
                                "note,id,a")
                        .out()
                        .lines()
                        .map(line -> line.substring(0, line.lastIndexOf(','))))
                .containsExactly("note,id,a", "\"'=1,2\",007,1.50", "NA,12345678901234567891,1");
    }
}
