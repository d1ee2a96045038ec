package dev.pawl.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import dev.pawl.internal.input.table.Reading;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** ONNX Runtime must predict from raw rows what {@code predict} does. */
class ExportTest {
    private static final List<String> NAMES = List.of("x", "v0", "kind", "zip", "e");
    private static final String NEW_ROWS =
            "1.5,-200,a,1010,1\n,0.3,B,01020,2.5\n7,,never seen,99,0\n-3,2,,NA,3\n2,1,n/A,1010.0,1\n";

    @TempDir
    private Path folder;

    private Path export(String rows, String flags) throws IOException {
        Path model = folder.resolve("model.json");
        Cli.run(Stream.concat(
                                Stream.of(
                                        "fit",
                                        Files.writeString(folder.resolve("rows"), rows),
                                        "--model",
                                        model,
                                        "--json"),
                                Stream.of(flags.split(" ")))
                        .toArray())
                .json();
        assertThat(Cli.run("export", model, "--onnx", folder.resolve("model.onnx"))
                        .exit())
                .isZero();
        return model;
    }

    /** For each row, the cells of all outputs. */
    private List<List<Object>> run(Map<String, Object> columns) throws OrtException {
        OrtEnvironment runtime = OrtEnvironment.getEnvironment();
        try (OrtSession session =
                runtime.createSession(folder.resolve("model.onnx").toString())) {
            Map<String, OnnxTensor> inputs = new HashMap<>();
            for (String name : session.getInputNames()) {
                inputs.put(name, OnnxTensor.createTensor(runtime, columns.get(name)));
            }
            List<List<Object>> rows = new ArrayList<>();
            for (Map.Entry<String, ai.onnxruntime.OnnxValue> output : session.run(inputs)) {
                Object[] values = (Object[]) output.getValue().getValue();
                for (int row = 0; row < values.length; row++) {
                    if (rows.size() == row) {
                        rows.add(new ArrayList<>());
                    }
                    rows.get(row)
                            .addAll(
                                    values[row] instanceof double[] numbers
                                            ? Arrays.stream(numbers).boxed().toList()
                                            : List.of((String[]) values[row]));
                }
            }
            return rows;
        }
    }

    private static Map<String, Object> columns() {
        Map<String, Object> columns = new HashMap<>();
        for (String name : NAMES) {
            List<String> cells = NEW_ROWS.lines()
                    .map(line -> line.split(",", -1)[NAMES.indexOf(name)])
                    .toList();
            columns.put(
                    name,
                    name.matches("kind|zip")
                            ? cells.stream().map(cell -> new String[] {cell}).toArray(String[][]::new)
                            : cells.stream()
                                    .map(cell -> new double[] {cell.isEmpty() ? Double.NaN : Double.parseDouble(cell)})
                                    .toArray(double[][]::new));
        }
        return columns;
    }

    private static String table(String targets) {
        Random random = new Random(1);
        String[] values = targets.split(" ");
        return String.join(",", NAMES) + ",y\n"
                + Reading.lines(
                        300,
                        k -> random.nextGaussian() + "," + random.nextInt(9) + ","
                                + List.of("a", "b", "c", "").get(random.nextInt(4)) + ","
                                + (1010 + 10 * random.nextInt(3)) + "," + (1 + random.nextInt(3)) + ","
                                + values[random.nextInt(values.length)]);
    }

    private void assertSame(List<List<Object>> rows, Path model, String input) {
        List<String> expected = Cli.withInput(input, "predict", model, "-")
                .out()
                .lines()
                .skip(1)
                .toList();
        assertThat(rows).hasSameSizeAs(expected).isNotEmpty();
        for (int row = 0; row < rows.size(); row++) {
            String[] cells = expected.get(row).split(",");
            assertThat(rows.get(row)).hasSameSizeAs(cells);
            for (int k = 0; k < cells.length; k++) {
                if (rows.get(row).get(k) instanceof Double number) {
                    assertThat(number).as("row " + row).isCloseTo(Double.parseDouble(cells[k]), within(1e-9));
                } else {
                    assertThat(rows.get(row).get(k)).isEqualTo(cells[k]);
                }
            }
        }
    }

    @ParameterizedTest
    @CsvSource({
        "1 2 9, squared --offset e",
        "1 2 9, huber --unit-rows",
        "no yes, logistic --offset e",
        "0 0.3 1, logistic --proportions",
        "3 7 11, multinomial",
        "u v, multinomial --unit-rows",
        "0 1 4, poisson --exposure e",
        "1 2 9, gamma",
        "0 0 9, tweedie --exposure e"
    })
    void everyLossPredictsAsPredictDoes(String targets, String flags) throws Exception {
        Path model = export(table(targets), "--l2 0.01 --text zip --na -200 --loss " + flags);
        assertSame(run(columns()), model, String.join(",", NAMES) + "\n" + NEW_ROWS);
    }

    @Test
    void aRowThatPredictWouldRefuseHasNoNumberAndNoLabel() throws Exception {
        export(table("no yes").replace(",,", ",d,"), "--l2 0.01 --text zip --loss logistic --missing fail");
        assertThat(run(columns()).subList(1, 5)).containsOnly(List.of("", Double.NaN));
    }

    @Test
    void timeStampsKeepTheirDigits() throws Exception {
        export("t,y\n" + Reading.lines(4, k -> 1_700_000_000 + 60 * k + "," + (k + 1)), "--l2 0");
        assertThat((Double) run(Map.of("t", new double[][] {{1_700_000_120}}))
                        .get(0)
                        .get(0))
                .isCloseTo(3, within(1e-7));
    }

    @Test
    void aModelOfLibsvmTextTakesOneMatrix() throws Exception {
        Path model = export("1 1:2 3:1\n-1 2:1\n1 1:1 2:4\n", "--l2 0.1 --loss logistic");
        assertSame(run(Map.of("features", new double[][] {{1, 0, 5}, {0, -2, 0}})), model, "1 1:1 3:5\n1 2:-2\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"squared", "multinomial"})
    void everyTermIsInTheGraph(String loss) throws IOException, OrtException {
        Path model = export(
                Rentals.table(400, 1, Rentals.target(loss)),
                Rentals.TERMS + " --decreasing noise --pair when.yearday:shop --l2 0.01 --loss " + loss);
        List<String[]> rows = Stream.concat(
                        Rentals.table(40, 2, margin -> 0).lines().skip(1),
                        Stream.of(
                                "1960-02-29 23:30,-1e9,nowhere,odd good red day,1e9,0",
                                "2100-03-01 00:00,55,,a a a a,,0",
                                ",,east,x y z good,3,0"))
                .map(line -> line.split(","))
                .toList();
        Map<String, Object> columns = new HashMap<>();
        columns.put(
                "when",
                rows.stream()
                        .map(row -> new double[] {
                            row[0].isEmpty()
                                    ? Double.NaN
                                    : LocalDateTime.parse(row[0].replace(' ', 'T'))
                                            .toEpochSecond(ZoneOffset.UTC)
                        })
                        .toArray(double[][]::new));
        Map.of("heat", 1, "noise", 4)
                .forEach((name, place) -> columns.put(
                        name,
                        rows.stream()
                                .map(row ->
                                        new double[] {row[place].isEmpty() ? Double.NaN : Double.parseDouble(row[place])
                                        })
                                .toArray(double[][]::new)));
        columns.put("shop", rows.stream().map(row -> new String[] {row[2]}).toArray(String[][]::new));
        columns.put(
                "note", rows.stream().map(row -> prepared(row[3].split(" "))).toArray(String[][]::new));
        assertSame(
                run(columns),
                model,
                rows.stream()
                        .map(row -> String.join(",", row) + "\n")
                        .collect(Collectors.joining("", Rentals.HEADER, "")));
    }

    /** The distinct words and pairs, padded with empty texts. */
    private static String[] prepared(String[] words) {
        Stream<String> pairs = IntStream.range(1, words.length).mapToObj(k -> words[k - 1] + " " + words[k]);
        return Stream.concat(Stream.concat(Stream.of(words), pairs).distinct(), Stream.generate(() -> ""))
                .limit(8)
                .toArray(String[]::new);
    }
}
