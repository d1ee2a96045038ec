package dev.pawl.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.Pawl;
import dev.pawl.internal.cli.Cli;
import dev.pawl.internal.input.table.Reading;
import dev.pawl.testing.ClickLog;
import dev.pawl.testing.ClusterKeys;
import dev.pawl.testing.Launched;
import dev.pawl.testing.Workloads;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Clusters on loopback. Where a node is paused, killed or short of heap it is a process of its own. */
@Tag("process")
class ClusterTest {
    /** Slow enough to be disturbed midway, by its small step. */
    private static final List<Object> SLOW = List.of(
            "--l2",
            1e-4,
            "--solver",
            "svrg-sd",
            "--step",
            0.0005,
            "--no-subspace",
            "--epoch-length",
            2,
            "--tol",
            1e-9,
            "--max-passes",
            100_000,
            "--json");

    @TempDir
    private static Path folder;

    private static double minimum;

    private final List<Launched> launched = new ArrayList<>();

    @BeforeAll
    static void generate() throws IOException {
        Cli.run(
                "generate",
                "--rows",
                50_000,
                "--features",
                30,
                "--condition",
                300,
                "--output",
                folder.resolve("rows.libsvm"));
        minimum = Cli.run("fit", folder.resolve("rows.libsvm"), "--l2", 1e-4, "--json")
                .json()
                .get("objective")
                .asDouble();
        Files.writeString(
                folder.resolve("quick.conf"),
                "akka.cluster.failure-detector { acceptable-heartbeat-pause = 3 s, heartbeat-interval = 300 ms }");
    }

    @AfterEach
    void killAll() {
        launched.forEach(Launched::close);
    }

    @ParameterizedTest
    @CsvSource({"COVTYPE_LASSO, 3, svrg-sd, true", "NEWS20_LOGISTIC, 2, saga-sd, false"})
    @Tag("long")
    void realWorkloadsReachTheirMinima(Workloads workload, int nodes, String solver, boolean sorted) throws Exception {
        Path file = workload.write(folder.resolve("workload.libsvm"), sorted);
        JsonNode facts = launch(
                        Map.of(), workload.flags(), "fit", file, "--solver", solver, "--local-cluster", nodes, "--json")
                .finish()
                .json();
        assertThat(facts.at("/cluster/nodes").asInt()).isEqualTo(nodes);
        assertThat(facts.get("objective").asDouble() - workload.minimum)
                .isBetween(-1e-10, facts.get("gap").asDouble() + 1e-10);
    }

    @ParameterizedTest
    @CsvSource({"COVTYPE_LASSO, 2, auto", "NEWS20_LOGISTIC, 3, svrg-sd"})
    @EnabledIfSystemProperty(named = "pawl.test.long", matches = "true")
    @Tag("long")
    void theyDoSoOnTheOtherNumberOfNodesToo(Workloads workload, int nodes, String solver) throws Exception {
        realWorkloadsReachTheirMinima(workload, nodes, solver, false);
    }

    @Test
    @Tag("long")
    void nodesSweepALogToTheSameChoiceAndOptimum() throws Exception {
        Path log = Files.writeString(folder.resolve("log.csv"), ClickLog.csv(8000, 50_000));
        List<Object> flags = List.of(
                "--loss",
                "logistic",
                "--l1-ratio",
                0,
                "--no-standardize-levels",
                "--folds",
                3,
                "--points",
                30,
                "--json");
        JsonNode alone = Cli.run(
                        Stream.concat(Stream.of("cv", log), flags.stream()).toArray())
                .json();
        JsonNode shared =
                onTwoNodes(Stream.concat(Stream.of("cv", log), flags.stream()).toList());
        assertThat(shared.get("solver").asText()).isEqualTo("svrg-sd");
        assertThat(shared.at("/best/error").asDouble())
                .isCloseTo(alone.at("/best/error").asDouble(), within(1e-4));
        assertThat(shared.at("/path/20/objective").asDouble())
                .isCloseTo(alone.at("/path/20/objective").asDouble(), within(1e-3));
    }

    @Test
    @Tag("long")
    void workersMayJoinLateBePausedAndBeKilled() throws Exception {
        Launched fit = launch(
                Map.of(),
                SLOW,
                "fit",
                "rows.libsvm",
                "--listen",
                "127.0.0.1:0",
                "--config",
                "quick.conf",
                "--trace",
                "trace.jsonl");
        String address = fit.awaitError("listening on (\\S+)");
        Launched first = launch(
                Map.of(),
                List.of("--listen", "127.0.0.1:" + Launched.freePort()),
                "worker",
                "--join",
                address,
                "--config",
                "quick.conf");
        fit.awaitError("epoch \\d");
        first.signal("STOP");
        Launched late = launch(Map.of(), List.of("--stream"), "worker", "--join", address, "--config", "quick.conf");
        fit.awaitError("(?s)(was lost.*streaming|streaming.*was lost).*epoch \\d");
        late.signal("STOP");
        first.signal("CONT");
        first.awaitError("joining again");
        late.close();
        assertOptimal(fit);
        assertThat(first.finish().exit()).isZero();
        List<JsonNode> trace = Files.readAllLines(folder.resolve("trace.jsonl")).stream()
                .map(Cli::parse)
                .toList();
        assertThat(trace)
                .isSortedAccordingTo(Comparator.comparingDouble(
                        epoch -> -epoch.get("objective").asDouble()))
                .isSortedAccordingTo(
                        Comparator.comparingDouble(epoch -> epoch.get("passes").asDouble()));
    }

    @Test
    @Tag("long")
    void aKilledCoordinatorLeavesNoProcessAndResumesFromItsCheckpoint() throws Exception {
        Object[] command = {"fit", "rows.libsvm", "--local-cluster", 2, "--checkpoint", "kept", "--config", "quick.conf"
        };
        Launched killed = launch(Map.of(), SLOW, command);
        Path checkpoint = folder.resolve("kept/checkpoint.json");
        Launched.eventually(
                "a checkpoint",
                () -> Files.exists(checkpoint) && Pawl.load(checkpoint).passes() > 3);
        List<ProcessHandle> children = killed.process().children().toList();
        killed.close();
        assertThat(children).hasSize(2);
        // A process that has ended has no command line, though nobody may have collected it yet.
        Launched.eventually("the workers to end", () -> children.stream()
                .noneMatch(
                        child -> child.isAlive() && child.info().commandLine().isPresent()));
        double saved = Pawl.load(checkpoint).objective();
        Launched resumed = launch(Map.of(), SLOW, command);
        assertThat(Double.parseDouble(resumed.awaitError("epoch 0 .* objective (\\S+)")))
                .isCloseTo(saved, withinPercentage(1e-6));
        resumed.process().children().findFirst().orElseThrow().destroyForcibly();
        assertThat(assertOptimal(resumed).at("/cluster/nodes").asInt()).isOne();
    }

    @Test
    void underMutualTlsOnlyTheHoldersOfTheKeyJoin() throws Exception {
        for (String store : List.of("cluster.p12", "stranger.p12")) {
            ClusterKeys.make(folder, store, "a password");
        }
        Map<String, String> password = Map.of("PAWL_TLS_PASSWORD", "a password");
        Path table = Path.of("docs/examples/houses.csv").toAbsolutePath();
        Launched fit = launch(
                password,
                List.of(),
                "fit",
                table,
                "--l1",
                100,
                "--listen",
                "localhost:0",
                "--keystore",
                "cluster.p12",
                "--json");
        String address = fit.awaitError("listening on (\\S+)");
        Cli stranger = launch(
                        password,
                        List.of(),
                        "worker",
                        "--join",
                        address,
                        "--keystore",
                        "stranger.p12",
                        "--join-timeout",
                        4)
                .finish();
        assertThat(stranger.exit()).isOne();
        assertThat(stranger.err()).contains("no coordinator took this worker on");
        launch(password, List.of(), "worker", "--join", address, "--keystore", "cluster.p12");
        assertThat(fit.finish().json().get("objective").asDouble())
                .isCloseTo(
                        Cli.run("fit", table, "--l1", 100, "--json")
                                .json()
                                .get("objective")
                                .asDouble(),
                        withinPercentage(1e-8));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--loss logistic --group g",
                "--loss multinomial --solver svrg-sd --folds 2 --points 3 --depth 0.3"
            })
    @Tag("long")
    void crossValidationFindsThePathOfOneProcess(String flags) throws Exception {
        Random random = new Random(5);
        Path file = Files.writeString(
                folder.resolve("folds.csv"),
                "t,z,g,y\n"
                        + Reading.lines(
                                3000,
                                i -> 1_700_000_000 + random.nextInt(99) + ","
                                        + (i % 9 == 0 ? "" : random.nextGaussian() + i / 1500) + "," + i % 40 + ","
                                        + i / 1500));
        List<Object> command = Stream.<Object>concat(
                        Stream.of("cv", file, "--tol", 1e-8, "--json"), Stream.of(flags.split(" ")))
                .toList();
        assertSamePath(Cli.run(command.toArray()).json(), onTwoNodes(command));
    }

    /** Under l1 alone, columns of one row could share their effect in any way, and held-out errors would differ. */
    @ParameterizedTest
    @CsvSource({
        "squared, 0.9, working-set-gram",
        "multinomial, 0, conjugate-gradients",
        "multinomial, 0.9, working-set-gram"
    })
    @Tag("long")
    void theFoldsOfWideRowsShareTheirPasses(String loss, double ratio, String algorithm) throws Exception {
        Random random = new Random(5);
        Path file = Files.writeString(
                folder.resolve("wide.libsvm"),
                Reading.lines(
                        150,
                        i -> i % 3
                                + IntStream.range(0, 40)
                                        .mapToObj(k -> " " + (1 + 30 * k + (k < 4 ? 0 : random.nextInt(30))) + ":"
                                                + (random.nextGaussian() + (k == i % 3 ? 2 : 0)))
                                        .collect(Collectors.joining())));
        List<Object> command = List.of(
                "cv",
                file,
                "--loss",
                loss,
                "--l1-ratio",
                ratio,
                "--folds",
                3,
                "--points",
                4,
                "--depth",
                0.2,
                "--tol",
                1e-9,
                "--json");
        JsonNode there = onTwoNodes(command);
        assertThat(there.get("pathAlgorithm").asText()).isEqualTo(algorithm);
        assertSamePath(Cli.run(command.toArray()).json(), there);
    }

    /** The coordinator and both nodes are actor systems of this JVM, which spares three starts. */
    private static JsonNode onTwoNodes(List<Object> command) {
        String address = "127.0.0.1:" + Launched.freePort();
        List<CompletableFuture<Cli>> nodes = Stream.generate(() -> CompletableFuture.supplyAsync(
                        () -> Cli.run("worker", "--join", address, "--workers", 1), work -> new Thread(work).start()))
                .limit(2)
                .toList();
        JsonNode facts = Cli.run(Stream.concat(command.stream(), Stream.of("--listen", address, "--min-nodes", 2))
                        .toArray())
                .json();
        assertThat(nodes).allMatch(node -> node.join().exit() == 0);
        return facts;
    }

    private static void assertSamePath(JsonNode here, JsonNode there) {
        assertThat(there.get("path")).hasSameSizeAs(here.get("path"));
        for (int point = 0; point < here.get("path").size(); point++) {
            for (String field : List.of("l1", "objective", "error")) {
                String at = "/path/" + point + "/" + field;
                assertThat(there.at(at).asDouble()).as(at).isCloseTo(here.at(at).asDouble(), withinPercentage(0.01));
            }
        }
    }

    @Test
    void aCoordinatorGivesUpAtTheDeadline() throws Exception {
        Cli alone = launch(
                        Map.of(),
                        List.of(),
                        "fit",
                        "rows.libsvm",
                        "--listen",
                        "127.0.0.1:0",
                        "--min-nodes",
                        2,
                        "--join-timeout",
                        1)
                .finish();
        assertThat(alone.exit()).isOne();
        assertThat(alone.err()).contains("only 0 of 2 nodes joined");
    }

    private Launched launch(Map<String, String> variables, List<Object> flags, Object... command) throws IOException {
        launched.add(new Launched(
                folder,
                variables,
                Stream.concat(Stream.of(command), flags.stream()).toArray()));
        return launched.get(launched.size() - 1);
    }

    private static JsonNode assertOptimal(Launched fit) throws Exception {
        JsonNode facts = fit.finish().json();
        assertThat(facts.get("objective").asDouble()).isCloseTo(minimum, withinPercentage(1e-7));
        return facts;
    }

    @ParameterizedTest
    @Tag("long")
    @ValueSource(
            strings = {
                "--loss multinomial --l1 0.01 --penalty-factor x=0 --class-weight balanced --solver saga-sd",
                "--loss poisson --exposure e --standard-errors",
                "--loss huber --nonnegative --l2 0.1 --solver svrg-sd"
            })
    void otherLossesReachTheOptimumOfOneProcess(String flags) throws Exception {
        Random random = new Random(5);
        Path file = Files.writeString(
                folder.resolve("counts.csv"),
                IntStream.range(0, 3000)
                        .mapToObj(i -> i % 7 + "," + random.nextGaussian() + "," + (1 + i % 3) + ","
                                + random.nextInt(2 + i % 7 / 2) + "\n")
                        .collect(Collectors.joining("", "x,z,e,y\n", "")));
        Object[] here = Stream.concat(Stream.of("fit", file, "--json"), Stream.of(flags.split(" ")))
                .toArray();
        double objective = Cli.run(here).json().get("objective").asDouble();
        assertThat(onTwoNodes(List.of(here)).get("objective").asDouble())
                .isCloseTo(objective, within(2e-6 * objective));
    }
}
