package dev.pawl.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.Pawl;
import dev.pawl.api.Loss;
import dev.pawl.api.Model;
import dev.pawl.api.Row;
import dev.pawl.api.Settings;
import dev.pawl.api.StopReason;
import dev.pawl.internal.input.text.Input;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.testing.Actors;
import dev.pawl.testing.Browser;
import dev.pawl.testing.Sample;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandsTest {
    private static final Sample SAMPLE = Sample.dense(1, 400, 4, Loss.LOGISTIC);
    private static final String HOSTILE = "</script><img src=x onerror=alert(1)>";

    @TempDir
    private Path folder;

    private Path data;
    private Path model;

    @BeforeEach
    void writeData() throws IOException {
        data = Files.writeString(folder.resolve("rows.csv"), SAMPLE.csv(0, 400).replaceFirst("x0", HOSTILE));
        model = folder.resolve("model.json");
    }

    @Test
    void fitPrintsItsFactsAndWritesItsModelAndTrace() throws IOException {
        Path trace = folder.resolve("trace.csv");
        JsonNode facts = Cli.run(
                        "fit",
                        data,
                        "--l1",
                        0.01,
                        "--solver",
                        "saga-sd",
                        "--repeat",
                        2,
                        "--json",
                        "--model",
                        model,
                        "--trace",
                        trace)
                .json();
        assertThat(facts.fieldNames())
                .toIterable()
                .contains(
                        "solver",
                        "converged",
                        "objective",
                        "gap",
                        "passes",
                        "rows",
                        "features",
                        "nonzeros",
                        "workers",
                        "kernels",
                        "blas",
                        "readSeconds");
        assertThat(facts.get("solveSeconds")).hasSize(2);
        JsonNode file = Cli.parse(Files.readString(model));
        assertThat(file.at("/provenance/dataHash").asText())
                .isEqualTo(HexFormat.of().formatHex(Input.sha256().digest(Files.readAllBytes(data))));
        assertThat(file.at("/provenance/settings/l1").asDouble()).isEqualTo(0.01);
        List<String> lines = Files.readAllLines(trace);
        assertThat(lines.get(0)).isEqualTo("epoch,passes,seconds,objective,gap,theta");
        assertThat(Double.parseDouble(lines.get(lines.size() - 1).split(",")[3]))
                .isEqualTo(file.get("objective").asDouble());
    }

    @Test
    void aFitThatStopsEarlyExitsThreeAndMarksItsModel() {
        assertThat(Cli.run(
                                "fit",
                                data,
                                "--l2",
                                1e-3,
                                "--solver",
                                "svrg-sd",
                                "--max-passes",
                                5,
                                "--tol",
                                1e-14,
                                "--model",
                                model)
                        .exit())
                .isEqualTo(3);
        assertThat(Pawl.load(model).stopReason()).isEqualTo(StopReason.MAX_PASSES);
        assertThat(Pawl.load(model).passes()).isLessThanOrEqualTo(5);
    }

    @Test
    void evaluateAgreesWithTheDefinitionsOnPredictsOutput() {
        Cli.run("fit", data, "--loss", "logistic", "--l2", 0.1, "--unit-rows", "--model", model, "--json")
                .json();
        double[] p = Cli.run("predict", model, data)
                .out()
                .lines()
                .skip(1)
                .mapToDouble(line -> Double.parseDouble(line.split(",")[1]))
                .toArray();
        double[] b = SAMPLE.targets();
        JsonNode measures = Cli.run("evaluate", model, data, "--json").json();
        double auc = IntStream.range(0, 400 * 400)
                .filter(k -> b[k / 400] > b[k % 400])
                .mapToDouble(k -> p[k / 400] > p[k % 400] ? 1 : 0)
                .average()
                .orElseThrow();
        assertThat(measures.get("auc").asDouble()).isCloseTo(auc, within(1e-12));
        assertThat(measures.get("logLoss").asDouble())
                .isCloseTo(
                        IntStream.range(0, 400)
                                .mapToDouble(i -> -Math.log(b[i] > 0 ? p[i] : 1 - p[i]))
                                .average()
                                .orElseThrow(),
                        within(1e-12));
    }

    @Test
    void unitRowsAreTheRowsOverTheirLength() {
        double[][] unit = Arrays.stream(SAMPLE.rows())
                .map(row -> Vectors.times(1 / Math.sqrt(Vectors.dot(row, row)), row))
                .toArray(double[][]::new);
        Model scaled = Actors.fit(SAMPLE.dataset(), Settings.builder().l2(0.01).unitRows(true));
        Model given = Actors.fit(
                new Sample(unit, SAMPLE.targets(), SAMPLE.weights()).dataset(),
                Settings.builder().l2(0.01));
        assertThat(scaled.predict(Row.of(SAMPLE.rows()[0])).value())
                .isCloseTo(given.predict(Row.of(unit[0])).value(), within(1e-10));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--l1 -1 | l1 must be",
                "--tol NaN | tol must be",
                "--solver sgd | no solver",
                "--l22 1 | did you mean --l2",
                "--solver gram --loss logistic | squared loss only",
                "--solver gram --step 1 | --step",
                "--paper | --paper needs",
                "--solver saga --workers 2 | sequential",
                "--solver katyusha --sigma 0.5 | --sigma",
                "--solver saga --energy 0.9 | --energy",
                "--solver svrg-i --paper --l1 0.1 | prox-svrg",
                "--positive 1 | --loss logistic",
                "--trace t.txt | .csv or .jsonl",
                "--report no/such/r.html | does not exist",
                "--checkpoint c | for a cluster",
                "--solver saga --local-cluster 2 | sequential",
                "--min-nodes 2 | --listen",
                "--config no.conf | configuration",
                "--repeat 0 | --repeat"
            })
    void whatCannotBeHonouredIsRefusedAndOverwritesNothing(String flags, String words) throws IOException {
        Files.writeString(model, "precious");
        Cli.run(Stream.concat(Stream.of("fit", data, "--model", model), Stream.of(flags.split(" ")))
                        .toArray())
                .refused(words);
        assertThat(model).hasContent("precious");
    }

    @Test
    void anOutputMayNotBeTheInput() {
        Cli.run("fit", data, "--model", data).refused("is also the input");
    }

    @Test
    void generatedDataHasItsShapeInBothFormats() {
        Object[] shape = {"generate", "--rows", 300, "--features", 40, "--nonzeros", 10, "--noise", 0};
        String libsvm = Cli.run(shape).out();
        assertThat(libsvm.lines()).hasSize(300).allMatch(line -> line.split(" ").length == 11);
        JsonNode sparse = Cli.withInput(libsvm, "fit", "-", "--json").json();
        JsonNode table = Cli.withInput(
                        Cli.run(Stream.concat(Stream.of(shape), Stream.of("--format", "csv"))
                                        .toArray())
                                .out(),
                        "fit",
                        "-",
                        "--json")
                .json();
        assertThat(sparse.get("objective").asDouble())
                .isLessThan(1e-8)
                .isCloseTo(table.get("objective").asDouble(), within(1e-15));
    }

    /** The mean of a unit vector over a quarter turn has the squared length 8/π². */
    @ParameterizedTest
    @CsvSource({"2, 1", "2, 2", "8, 1", "30, 3"})
    void driftTurnsTheCoefficientsThroughARightAngle(int features, int seed) {
        String rows = Cli.run(
                        "generate",
                        "--rows",
                        20_000,
                        "--features",
                        features,
                        "--seed",
                        seed,
                        "--noise",
                        0,
                        "--drift",
                        1)
                .out();
        double left = Cli.withInput(rows, "fit", "-", "--json")
                .json()
                .get("objective")
                .asDouble();
        double all = Cli.withInput(rows, "fit", "-", "--l1", 100, "--json")
                .json()
                .get("objective")
                .asDouble();
        assertThat(1 - left / all).isCloseTo(8 / (Math.PI * Math.PI), within(0.015));
    }

    @Test
    void compareGivesEachSolverItsBestStepAndDrawsThem() throws Exception {
        Path report = folder.resolve("compare.html");
        List<Object> problem =
                List.of("compare", data, "--l2", 0.01, "--solvers", "svrg-sd,svrg-sd:paper,saga", "--json");
        JsonNode tuned = Cli.run(Stream.concat(problem.stream(), Stream.of("--tune-step", "--report", report))
                        .toArray())
                .json()
                .get("results");
        JsonNode fixed = Cli.run(Stream.concat(problem.stream(), Stream.of("--step", 0.2))
                        .toArray())
                .json()
                .get("results");
        assertThat(tuned.findValuesAsText("solver")).containsExactly("svrg-sd", "svrg-sd:paper", "saga");
        IntStream.range(0, 3).forEach(k -> assertThat(tuned.get(k).get("passes").asDouble())
                .isLessThanOrEqualTo(fixed.get(k).get("passes").asDouble()));
        assertDrawn(report, 3, "svrg-sd:paper");
    }

    @Test
    void theReportsOfFitAndCvDrawAndKeepTextAsText() throws Exception {
        Path report = folder.resolve("report.html");
        Cli.run("fit", data, "--l2", 0.01, "--solver", "svrg-sd", "--report", report, "--json")
                .json();
        assertDrawn(report, 4, "&lt;img src=x");
        Cli.run("cv", data, "--report", report, "--json").json();
        assertDrawn(report, 3, "&lt;img src=x");
    }

    @Test
    void aChartDrawsDistancesFarBelowTheRoundingOfOne() throws Exception {
        Path report = folder.resolve("tiny.html");
        Cli.withInput(
                        "x,y\n1,1e-12\n2,3e-12\n3,2e-12\n",
                        "fit",
                        "-",
                        "--l2",
                        0.1,
                        "--solver",
                        "svrg-sd",
                        "--report",
                        report,
                        "--json")
                .json();
        assertDrawn(report, 4, "converged");
    }

    @Test
    void aMisspeltSettingAndAnUnwrittenFormatAreRefused() throws IOException {
        Path config = Files.writeString(folder.resolve("typo.conf"), "\npawl.engine.histroy = 3");
        Cli.run("fit", data, "--config", config).refused("line 2", "histroy");
        Cli.run("generate", "--output", folder.resolve("rows.bz2")).refused(".gz");
    }

    private void assertDrawn(Path report, int charts, String text) throws Exception {
        assertThat(Files.readString(report)).doesNotContain(HOSTILE).doesNotContainPattern("(src|href)=\"http");
        String page = Browser.render(report.toUri(), folder);
        assertThat(page.split("<svg class=\"plot\"")).hasSize(charts + 1);
        assertThat(page.replaceAll("title=\"[^\"]*\"", "")).contains(text).doesNotContain("<img");
    }
}
