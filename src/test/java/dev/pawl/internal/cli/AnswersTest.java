package dev.pawl.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.Pawl;
import dev.pawl.api.Dataset;
import dev.pawl.api.Loss;
import dev.pawl.api.Model;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Row;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.api.StopReason;
import dev.pawl.internal.method.printed.PrintedMethods;
import dev.pawl.internal.store.Fields;
import dev.pawl.testing.Actors;
import dev.pawl.testing.RealData;
import dev.pawl.testing.Sample;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Small inputs on which solvers have been known to go wrong, with answers from NumPy and scikit-learn. */
class AnswersTest {
    @TempDir
    private Path folder;

    @ParameterizedTest
    @EnumSource(value = Solver.class, mode = EnumSource.Mode.EXCLUDE, names = "NEWTON")
    void doesNotStopAtZeroBecauseNothingMoved(Solver solver) throws IOException {
        Dataset data = Pawl.read(write("a,b\n-2,-1\n0,0\n2,1\n"), ReadOptions.defaults());
        Settings.Builder settings = Settings.builder()
                .solver(solver)
                .l1(0.1)
                .l2(0.5)
                .standardize(false)
                .tol(1e-14);
        for (int seed = 0; seed < 20; seed++) {
            Model model = Actors.fit(
                    data,
                    settings.seed(seed)
                            .workers(
                                    PrintedMethods.isPrinted(settings.workers(1).build()) ? 1 : 1 + seed % 8));
            assertThat(model.converged()).isTrue();
            assertThat(model.coefficients()[0]).isCloseTo(0.38947368, within(1e-7));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "svrg-sd", "saga-sd"})
    void smallTablesGetTheirKnownAnswers(String solver) throws IOException {
        assertModel(
                fit(
                        write("a,c,b\n0,5,17\n1,7,19\n2,11,23\n3,13,29\n"),
                        solver,
                        "--l2",
                        0.025,
                        "--no-standardize",
                        "--tol",
                        1e-14),
                12.904818,
                2.1151586,
                0.65804935);
        assertModel(
                fit(
                        write("a,w,b\n1,1,1\n2,1,3\n3,500,2\n4,1,5\n"),
                        solver,
                        "--l2",
                        0.1,
                        "--no-standardize",
                        "--weight",
                        "w",
                        "--tol",
                        1e-14),
                1.7924379,
                0.071269897);
        assertModel(
                fit(
                        write("a,b\n1,1\n2,3\n" + "3,2\n".repeat(500) + "4,5\n"),
                        solver,
                        "--l2",
                        0.1,
                        "--no-standardize",
                        "--tol",
                        1e-14),
                1.7924379,
                0.071269897);
        assertModel(fit(write("a,b\n1,5\n2,5\n7,5\n"), solver), 5, 0);
        assertModel(fit(write("a,w,b\n1,0.3,0.1\n2,7,0.1\n7,1,0.1\n"), solver, "--l1", 0.1, "--weight", "w"), 0.1, 0);
        JsonNode constant = fit(write("k,a,b\n7,1,2\n7,2,4\n7,3,5\n7,4,9\n"), solver, "--tol", 1e-9);
        assertModel(constant, -0.5, 0, 2.2);
        assertThat(constant.get("gap").isNull()).isTrue();
        assertThat(constant.at("/provenance/notices").toString()).contains("constant", "'k'");
        assertModel(fit(write("tiny,b\n1e-20,1\n2e-20,2\n3e-20,3\n"), solver, "--tol", 1e-9), 0, 1e20);
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "svrg-sd", "saga-sd"})
    void realTablesGetTheirKnownObjectives(String solver) throws IOException {
        assertThat(coefficients(fit(RealData.file("winequality-white.csv.gz"), solver, "--l1", 1e6)))
                .containsOnly(0);
        assertObjective(fit(RealData.file("cadata.libsvm.gz"), solver, "--l2", 1e-3, "--no-standardize"), 2418688085.0);
        assertObjective(
                fit(RealData.file("california-housing.csv.gz"), solver, "--target", "median_house_value", "--l2", 0.01),
                2428385440.0);
        assertThat(zeros(assertObjective(fit(RealData.file("diabetes.tsv.gz"), solver, "--l1", 1), 1533.768717)))
                .containsExactly("AGE", "S2", "S4");
        assertThat(zeros(assertObjective(
                        fit(RealData.file("winequality-white.csv.gz"), solver, "--l1", 0.01), 0.2943982847)))
                .contains("citric acid");
        assertObjective(
                fit(RealData.file("a9a.libsvm.gz"), solver, "--loss", "logistic", "--l2", 1e-4, "--no-standardize"),
                0.3244130441);
        assertThat(Cli.run("evaluate", folder.resolve("model.json"), RealData.file("a9a.t.libsvm.gz"), "--json")
                        .json()
                        .get("accuracy")
                        .asDouble())
                .isCloseTo(0.8498, within(3e-4));
    }

    @ParameterizedTest
    @CsvSource({
        "squared, --l1, 0.001",
        "squared, --l1, 0.1",
        "squared, --l2, 0.01",
        "logistic, --l1, 0.001",
        "logistic, --l2, 0.0001"
    })
    void autoFinishesOnFarMoreColumnsThanRows(String loss, String penalty, double weight) throws IOException {
        assertThat(fit(RealData.file("leukemia.libsvm.gz"), "auto", "--loss", loss, penalty, weight)
                        .get("converged")
                        .asBoolean())
                .isTrue();
    }

    @ParameterizedTest
    @CsvSource({"Longley, 1", "NoInt1, 1", "Norris, 1", "Pontius, 2", "Wampler1, 5"})
    void nistsCertifiedCoefficientsComeOutToSevenDigits(String name, int degree) throws IOException {
        List<String> lines;
        try (InputStream in =
                new java.util.zip.GZIPInputStream(Files.newInputStream(RealData.file("nist/" + name + ".dat.gz")))) {
            lines = new String(in.readAllBytes(), StandardCharsets.ISO_8859_1)
                    .lines()
                    .map(String::strip)
                    .toList();
        }
        double[] certified = lines.stream()
                .filter(line -> line.matches("B\\d +[-\\d].*"))
                .mapToDouble(line -> Double.parseDouble(line.split(" +")[1]))
                .toArray();
        List<Row> rows = lines.stream()
                .skip(60)
                .filter(line -> !line.isEmpty())
                .map(line -> Arrays.stream(line.split(" +"))
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .map(cells -> Row.of(
                                degree == 1
                                        ? Arrays.copyOfRange(cells, 1, cells.length)
                                        : IntStream.rangeClosed(1, degree)
                                                .mapToDouble(power -> Math.pow(cells[1], power))
                                                .toArray())
                        .withTarget(cells[0]))
                .toList();
        boolean intercept = !name.equals("NoInt1");
        Model model = Actors.fit(Pawl.dataset(rows), Settings.builder().intercept(intercept));
        double[] found = DoubleStream.concat(
                        intercept ? DoubleStream.of(model.intercept()) : DoubleStream.empty(),
                        Arrays.stream(model.coefficients()))
                .toArray();
        assertThat(model.converged()).isTrue();
        assertThat(found).hasSameSizeAs(certified);
        IntStream.range(0, found.length)
                .forEach(j -> assertThat(found[j] / certified[j]).isCloseTo(1, within(1e-8)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "svrg-sd"})
    void storageDoesNotChangeTheAnswer(String solver) throws IOException {
        Sample drawn = Sample.random(new Random(1), 3000, 200, 0.03, Loss.SQUARED, false, false);
        Sample sample = new Sample(
                drawn.rows(),
                Arrays.stream(drawn.targets()).map(target -> target + 1000).toArray(),
                drawn.weights());
        JsonNode table = fit(write(sample.csv(0, 3000)), solver, "--l1", 1e-3, "--tol", 1e-12, "--workers", 1);
        JsonNode libsvm = fit(write(sample.libsvm(0, 3000)), solver, "--l1", 1e-3, "--tol", 1e-12, "--workers", 1);
        assertThat(coefficients(libsvm)).containsExactly(coefficients(table), within(1e-8));
        assertThat(libsvm.at("/provenance/passes").asDouble())
                .isCloseTo(table.at("/provenance/passes").asDouble(), withinPercentage(20));
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "svrg-sd", "saga-sd", "katyusha"})
    void separableClassesAreNamedAsSuch(String solver) throws IOException {
        Cli run = Cli.run("fit", write("a,b\n-1,0\n1,1\n"), "--loss", "logistic", "--solver", solver);
        assertThat(run.exit()).isEqualTo(3);
        assertThat(run.err()).contains("no finite optimum", "--l2");
    }

    @ParameterizedTest
    @CsvSource({"svrg-sd, squared", "saga-sd, squared", "svrg-sd, logistic", "saga, squared", "auto, squared"})
    void aStepTooLargeIsRolledBackAndShrunk(String solver, String loss) throws IOException {
        Path data = write(Sample.dense(1, 500, 5, Loss.LOGISTIC).csv(0, 500));
        assertThat(fit(data, solver, "--loss", loss, "--l2", 0.01, "--step", 50)
                        .at("/provenance/notices")
                        .toString())
                .contains("rolled back", "shrunk");
    }

    @ParameterizedTest
    @ValueSource(strings = {"svrg-sd", "saga-sd", "svrg-i", "katyusha", "catalyst"})
    void asPrintedAStepTooLargeDivergesAndLeavesAFiniteModel(String solver) throws IOException {
        Path model = folder.resolve("model.json");
        Cli run = Cli.run(
                "fit",
                write(Sample.dense(1, 500, 5, Loss.SQUARED).csv(0, 500)),
                "--solver",
                solver,
                "--paper",
                "--l2",
                0.01,
                "--step",
                50,
                "--model",
                model);
        assertThat(run.exit()).isEqualTo(3);
        assertThat(run.err()).contains("diverged");
        assertThat(Pawl.load(model).stopReason()).isEqualTo(StopReason.DIVERGED);
    }

    private Path write(String text) throws IOException {
        return Files.writeString(Files.createTempFile(folder, "data", ".txt"), text);
    }

    private JsonNode fit(Path data, String solver, Object... flags) throws IOException {
        Path model = folder.resolve("model.json");
        Cli.run(Stream.concat(Stream.of("fit", data, "--solver", solver, "--json", "--model", model), Stream.of(flags))
                        .toArray())
                .json();
        return Cli.parse(Files.readString(model));
    }

    private static void assertModel(JsonNode model, double intercept, double... coefficients) {
        assertThat(model.get("intercept").asDouble()).isCloseTo(intercept, within(2e-6));
        IntStream.range(0, coefficients.length).forEach(j -> assertThat(coefficients(model)[j])
                .isCloseTo(coefficients[j], within(1e-6 * Math.abs(coefficients[j]))));
    }

    private static JsonNode assertObjective(JsonNode model, double expected) {
        assertThat(model.get("objective").asDouble() - expected)
                .isBetween(-1e-9 * expected, model.get("gap").asDouble() + 1e-9 * expected);
        return model;
    }

    private static double[] coefficients(JsonNode model) {
        return new Fields(model).numbers("coefficients");
    }

    private static List<String> zeros(JsonNode model) {
        return IntStream.range(0, coefficients(model).length)
                .filter(j -> coefficients(model)[j] == 0)
                .mapToObj(j -> model.get("features").get(j).asText())
                .toList();
    }
}
