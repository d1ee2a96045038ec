package dev.pawl.internal.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.Pawl;
import dev.pawl.api.Loss;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Settings;
import dev.pawl.internal.cli.Cli;
import dev.pawl.internal.cluster.rows.Errand;
import dev.pawl.internal.cluster.rows.Holder;
import dev.pawl.internal.cluster.rows.NodeRows;
import dev.pawl.internal.cluster.rows.RowDealer;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.MomentSums;
import dev.pawl.internal.data.Moments;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.fit.ModelOrigin;
import dev.pawl.internal.fit.RowView;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.input.files.DataFiles;
import dev.pawl.internal.input.table.Reading;
import dev.pawl.testing.Actors;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Nodes in this JVM, with every errand and answer sent through bytes, must hold what one process would. */
class SharesTest {
    private static final Settings LOGISTIC =
            Settings.builder().loss(Loss.LOGISTIC).build();

    @TempDir
    private Path folder;

    private final List<String> news = new ArrayList<>();

    private record Near(NodeRows rows) implements Holder {
        @Override
        public String name() {
            return "near";
        }

        @Override
        @SuppressWarnings("unchecked")
        public <R> CompletableFuture<R> send(Errand<R> errand) {
            return CompletableFuture.completedFuture(
                    (R) TransportTest.across(((Errand<?>) TransportTest.across(errand)).run(rows)));
        }

        List<Block> blocks() {
            return rows.shards(RowView.PLAIN, 1).stream()
                    .flatMap(shard -> shard.slices().stream())
                    .map(Slice::block)
                    .distinct()
                    .toList();
        }
    }

    private static List<Holder> nodes(int count) {
        return Stream.<Holder>generate(() -> new Near(new NodeRows(true)))
                .limit(count)
                .toList();
    }

    private RowDealer dealer(Path data, ReadOptions options, Settings settings, int nodes) throws IOException {
        return new RowDealer(
                new RowDealer.Job(DataFiles.of(List.of(data), null, true), options, settings, null),
                nodes,
                new Engine(Actors.SYSTEM).tuning(),
                news::add);
    }

    private Path write(String name, String text) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        return Files.writeString(folder.resolve(name), text);
    }

    private static double figure(RowDealer dealer, String name) {
        JsonNode figures = Cli.parse(dealer.figures().toString());
        return figures.get(name).asDouble() / figures.get("inputBytes").asDouble();
    }

    private static void assertHeld(
            RowDealer dealer, List<Holder> nodes, Path data, ReadOptions options, Settings settings) {
        LoadedData one = LoadedData.of(Pawl.read(data, options));
        ModelOrigin origin = ModelOrigin.of(one, settings);
        assertThat(dealer.agreement().origin())
                .usingRecursiveComparison()
                .withEqualsForType((a, b) -> Math.abs(a - b) <= 1e-12 * Math.abs(a), Double.class)
                .isEqualTo(origin);
        assertThat(dealer.agreement().dataNotices()).containsExactlyInAnyOrderElementsOf(one.remarks());
        double[] none = new double[one.numeric().width() + 1];
        Moments expected = MomentSums.of(origin.learnt(one.numeric(), settings).slices(), none);
        Moments held = MomentSums.of(
                new Rows(
                                nodes.stream()
                                        .flatMap(node -> ((Near) node).blocks().stream())
                                        .toList(),
                                none.length - 1)
                        .slices(),
                none);
        assertThat(held.rows()).isEqualTo(expected.rows());
        IntStream.range(0, none.length).forEach(j -> assertThat(held.squares()[j])
                .isCloseTo(expected.squares()[j], within(1e-10 * expected.squares()[j])));
    }

    private static String sorted(String format, int k) {
        String label = k < 2500 ? "no" : "yes";
        String kind = k % 11 == 0 ? "" : k == 4000 ? "rare" : "k" + k % 3;
        return switch (format) {
            case "libsvm" ->
                Math.min(1, k / 2500) + " " + (k == 5000 ? 0 : 1) + ":" + k % 7 + " " + (2 + k % 13) + ":0.5";
            case "json" ->
                "{\"x\":" + (k % 9 == 0 ? null : k % 7) + ",\"kind\":\"" + kind + "\",\"y\":\"" + label + "\"}";
            default ->
                (k == 0 ? "\ufeffA title\nnote;x;kind;y\r\n" : k % 1700 == 0 ? ";;;\n" : "") + "\"a\n\"\"b\"\"\nc"
                        + k % 2 + "\";" + (k % 9 == 0 ? "" : k % 7 + ",5") + ";" + kind + ";" + label
                        + (k == 5999 ? "\nTotal;1;;" : "\r");
        };
    }

    @ParameterizedTest
    @CsvSource({"csv, 2", "csv, 4", "json, 3", "libsvm, 4"})
    void sortedTextIsParsedOnceIntoLikeSharesAndALostShareOnceMore(String format, int count) throws IOException {
        Path file = write("rows", Reading.lines(6000, k -> sorted(format, k)));
        List<Holder> nodes = nodes(count);
        try (RowDealer dealer = dealer(file, ReadOptions.defaults(), LOGISTIC, count)) {
            dealer.deal(nodes);
            assertHeld(dealer, nodes, file, ReadOptions.defaults(), LOGISTIC);
            assertThat(List.of(
                            figure(dealer, "parsedByNodes"),
                            figure(dealer, "parsedByCoordinator"),
                            figure(dealer, "mixedBytes")))
                    .containsExactly(1.0, 0.0, 0.0);
            dealer.deal(nodes.subList(1, count));
            assertHeld(dealer, nodes.subList(1, count), file, ReadOptions.defaults(), LOGISTIC);
            assertThat(figure(dealer, "parsedByNodes")).isCloseTo(1 + 1.0 / count, within(0.15));
            List<Holder> more = Stream.concat(nodes.stream().skip(1), Stream.of(new Near(new NodeRows(false))))
                    .toList();
            dealer.deal(more);
            assertHeld(dealer, more, file, ReadOptions.defaults(), LOGISTIC);
            assertThat(figure(dealer, "parsedByCoordinator")).isCloseTo(1.0 / count, within(0.15));
        }
    }

    @Test
    void filesThatArePartitionedByLabelAndCannotBeCutAreMixed() throws IOException {
        for (int label = 0; label < 2; label++) {
            try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(write("t/y=" + label + "/part", "")))) {
                out.write(("x,z\n" + Reading.lines(900, k -> k % 7 + "," + k % 2)).getBytes(UTF_8));
            }
        }
        ReadOptions options = ReadOptions.builder().target("y").build();
        for (List<Holder> nodes : List.of(nodes(2), nodes(4))) {
            try (RowDealer dealer = dealer(folder.resolve("t"), options, LOGISTIC, nodes.size())) {
                dealer.deal(nodes);
                assertHeld(dealer, nodes, folder.resolve("t"), options, LOGISTIC);
                nodes.forEach(node -> assertThat(((Near) node)
                                .blocks().stream()
                                        .flatMapToDouble(block -> Arrays.stream(block.targets()))
                                        .average()
                                        .orElseThrow())
                        .isCloseTo(0, within(0.02)));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"kinds-none.parquet", "dates-1900.xlsx"})
    void rowGroupsAndWorkbooksAreSharedToo(String name) throws IOException {
        Path file = Path.of("src/test/resources/tables", name);
        List<Holder> nodes = nodes(2);
        try (RowDealer dealer =
                dealer(file, ReadOptions.defaults(), Settings.builder().build(), 2)) {
            dealer.deal(nodes);
            assertHeld(
                    dealer,
                    nodes,
                    file,
                    ReadOptions.defaults(),
                    Settings.builder().build());
            assertThat(figure(dealer, "parsedByNodes")).isEqualTo(name.endsWith("parquet") ? 1 : 0);
        }
    }

    @Test
    void nodesNumberManyLevelsAsOneProcessDoes() throws IOException {
        Path file = write(
                "rows",
                "user,hash,y\n"
                        + Reading.lines(
                                40_000,
                                k -> "u" + k * 7919 % 12_007 + ","
                                        + List.of("12e00001", "ab00cd11", "00ff00ff", "00000120")
                                                .get(k % 4) + "," + k % 2));
        List<Holder> nodes = nodes(3);
        try (RowDealer dealer = dealer(file, ReadOptions.defaults(), LOGISTIC, 3)) {
            dealer.deal(nodes);
            assertThat(dealer.agreement().origin().schema().features())
                    .hasSize(12_011)
                    .isEqualTo(LoadedData.of(Pawl.read(file, ReadOptions.defaults()))
                            .schema()
                            .features());
        }
    }

    @Test
    void rowsThatAreReadAgainAfterALossKeepTheRulesOfTheirColumns() throws IOException {
        Path data = write(
                "units.csv",
                IntStream.range(0, 5000)
                        .mapToObj(k ->
                                (k % 97) + " kg," + (k % 10 == 0 ? -99 : k % 7) + ",k" + k % 5 + "," + k % 2 + "\n")
                        .collect(Collectors.joining("", "mass,age,kind,y\n", "")));
        ReadOptions options = ReadOptions.builder().na(List.of("age=-99")).build();
        List<Holder> nodes = nodes(3);
        try (RowDealer dealer = dealer(data, options, LOGISTIC, 3)) {
            dealer.deal(nodes);
            dealer.deal(nodes.subList(0, 2));
            assertHeld(dealer, nodes.subList(0, 2), data, options, LOGISTIC);
        }
    }

    @Test
    void aCutInsideQuotesThatLookLikeRowsIsFoundOut() throws IOException {
        Path file = write(
                "rows",
                "x,note,y\n"
                        + Reading.lines(
                                600, k -> k % 7 + ",\"" + (k == 300 ? "1,a,2\n".repeat(9000) : "") + "b\"," + k % 2));
        ReadOptions options = ReadOptions.builder().ignore(List.of("note")).build();
        List<Holder> nodes = nodes(2);
        try (RowDealer dealer = dealer(file, options, LOGISTIC, 2)) {
            dealer.deal(nodes);
            assertHeld(dealer, nodes, file, options, LOGISTIC);
            assertThat(news.toString()).contains("read in one piece", "streaming");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"1,2,3", "oops,2", "1,-2"})
    void aFaultHasTheLineThatOneProcessGives(String bad) throws IOException {
        Path file = write("rows", "x,y\n" + Reading.lines(200_000, k -> k == 170_000 ? bad : k % 70 + "," + k % 3));
        Settings poisson = Settings.builder().loss(Loss.POISSON).build();
        try (RowDealer dealer = dealer(file, ReadOptions.defaults(), poisson, 3)) {
            assertThatThrownBy(() -> dealer.deal(nodes(3))).hasMessageContaining("line 170002");
        }
    }

    @Test
    void aFileThatChangesIsRefused() throws IOException {
        Path file = write("rows", Reading.lines(6000, k -> sorted("libsvm", k)));
        try (RowDealer dealer = dealer(file, ReadOptions.defaults(), LOGISTIC, 2)) {
            dealer.deal(nodes(2));
            write("rows", Files.readString(file).replace("0.5", "0.7"));
            assertThatThrownBy(() -> dealer.deal(nodes(1))).hasMessageContaining("has changed");
        }
    }
}
