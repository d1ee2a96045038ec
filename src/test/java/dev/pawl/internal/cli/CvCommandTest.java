package dev.pawl.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.Pawl;
import dev.pawl.api.Model;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code pawl cv} with every default, on tables that once misled it. */
class CvCommandTest {
    @TempDir
    private Path folder;

    @Test
    void ridgeFindsItsPenaltyWhateverTheTargetsUnit() {
        assertThat(r2("docs/examples/houses.csv", "--l1-ratio", 0)).isGreaterThan(0.956);
        Path areas = write(
                "area,price\n50,150000\n60,185000\n70,205000\n80,245000\n90,268000\n100,305000\n110,325000\n120,362000\n");
        assertThat(model(areas, "--l1-ratio", 0, "--folds", 4).coefficients()[0])
                .isCloseTo(2985, withinPercentage(1));
        IntToDoubleFunction line = i -> 2 * i - 7 * i % 11 + 5 * i % 7 - 3;
        assertThat(r2(table(line, 1e6), "--l1-ratio", 0)).isCloseTo(0.989, within(0.001));
        assertThat(ridge(table(line, 1e6))).isCloseTo(ridge(table(line, 1)), withinPercentage(1e-6));
    }

    @Test
    void aRidgePathReachesStrongPenaltiesToo() {
        IntToDoubleFunction noise = i -> 13 * i * i % 17 + i % 2;
        assertThat(ridge(table(noise, 1e-6)))
                .isGreaterThan(0.1)
                .isCloseTo(ridge(table(noise, 1)), withinPercentage(1e-6));
    }

    @Test
    void theElasticNetIsAsGoodInAnyUnit() {
        Random random = new Random(1);
        double[][] rows = Stream.generate(() -> random.doubles(61, -1, 1).toArray())
                .limit(70)
                .toArray(double[][]::new);
        double[] errors = DoubleStream.of(1, 1e7, 1e-7)
                .map(unit -> {
                    Path file = write(Arrays.stream(rows)
                            .map(row -> cells(Arrays.copyOf(row, 60)) + unit * (3 * row[0] - 2 * row[1] + 0.3 * row[60])
                                    + "\n")
                            .collect(Collectors.joining()));
                    return Cli.run("cv", file, "--l1-ratio", 0.5, "--json")
                                    .json()
                                    .at("/best/error")
                                    .asDouble()
                            / (unit * unit);
                })
                .toArray();
        assertThat(errors[1]).isLessThan(1.05 * errors[0]);
        assertThat(errors[2]).isLessThan(1.05 * errors[0]);
    }

    @Test
    void thePathHasItsPointsOverTheRangeFoundOrTheDepthGiven() {
        JsonNode found = Cli.run("cv", "docs/examples/houses.csv", "--json").json();
        assertThat(found.get("path")).hasSize(100);
        assertThat(found.get("foldTol").asDouble()).isEqualTo(1e-3);
        assertThat(found.at("/path/90/error").asDouble())
                .isCloseTo(found.at("/best/error").asDouble(), withinPercentage(0.1));
        assertThat(found.at("/best/nonzeros")).isEqualTo(found.get("nonzeros"));
        for (int ratio = 0; ratio < 2; ratio++) {
            JsonNode given = Cli.run(
                            "cv",
                            "docs/examples/houses.csv",
                            "--depth",
                            0.2,
                            "--points",
                            7,
                            "--l1-ratio",
                            ratio,
                            "--tol",
                            1e-8,
                            "--json")
                    .json();
            String penalty = ratio == 0 ? "/l2" : "/l1";
            assertThat(given.at("/path/6" + penalty).asDouble()
                            / given.at("/path/0" + penalty).asDouble())
                    .isCloseTo(0.2, within(1e-12));
            assertThat(given.get("foldTol").asDouble()).isEqualTo(1e-8);
            assertThat(given.get("notices").toString()).contains("end of the path", "--depth");
        }
    }

    @Test
    void repeatedRowsGetANoticeAndGroupsStopTheLeak() {
        Random random = new Random(1);
        StringBuilder text = new StringBuilder(
                "case," + IntStream.range(0, 15).mapToObj(j -> "x" + j + ",").collect(Collectors.joining()) + "y\n");
        for (int row = 0; row < 20; row++) {
            text.append((row + "," + cells(random.doubles(15).toArray()) + random.nextGaussian() + "\n").repeat(5));
        }
        Path file = write(text.toString());
        JsonNode leaking = Cli.run("cv", file, "--ignore", "case", "--json").json();
        assertThat(leaking.get("notices").toString()).contains("80% of the rows repeat", "--group");
        JsonNode grouped = Cli.run("cv", file, "--group", "case", "--json").json();
        assertThat(grouped.get("features").asInt()).isEqualTo(15);
        assertThat(grouped.at("/oneStandardError/nonzeros").asInt()).isZero();
        assertThat(grouped.at("/best/error").asDouble())
                .isGreaterThan(3 * leaking.at("/best/error").asDouble());
        assertThat(grouped.get("notices").toString()).doesNotContain("repeat");
        assertThat(Cli.run("cv", file, "--fold", "case", "--json")
                        .json()
                        .get("folds")
                        .asInt())
                .isEqualTo(20);
    }

    @Test
    void aFeatureThatOnlyMisleadsLeavesTheEmptyModel() {
        Path file = write("f,x,y\na,1,1\na,2,2\na,3,4\nb,1,3\nb,2,2\nb,3,1\n");
        JsonNode result = Cli.run("cv", file, "--fold", "f", "--json").json();
        assertThat(result.get("nonzeros").asInt()).isZero();
        assertThat(result.get("notices").toString()).contains("strongest end", "empty");
    }

    @Test
    void thousandsOfRareLevelsAreCertified() {
        Random random = new Random(4);
        StringBuilder text = new StringBuilder("a,b,c,d,e,f,g,h,i,j,level,y\n");
        for (int row = 0; row < 10_000; row++) {
            double[] x = DoubleStream.generate(random::nextGaussian).limit(10).toArray();
            int level = (int) Math.pow(1 + random.nextDouble() * (Math.pow(6000, 0.3) - 1), 1 / 0.3);
            text.append(cells(x))
                    .append('k')
                    .append(level)
                    .append(random.nextDouble() < 1 / (1 + Math.exp(x[1] - x[0])) ? ",yes\n" : ",no\n");
        }
        JsonNode result = Cli.run("cv", write(text.toString()), "--loss", "logistic", "--json")
                .json();
        assertThat(result.get("features").asInt()).isGreaterThan(3000);
        assertThat(result.get("path")).hasSize(100).allMatch(point -> point.get("converged")
                .asBoolean());
        assertThat(result.get("nonzeros").asInt())
                .isBetween(2, 500)
                .isEqualTo(result.at("/best/nonzeros").asInt());
    }

    @Test
    void foldsThatCannotWorkAreRefused() {
        Path file = write("g,x,y\na,1,0\na,2,1\nb,3,0\nb,4,0\nc,5,0\nc,7,0\n");
        Cli.run("cv", file, "--fold", "g", "--loss", "logistic").refused("outside the fold 'a'", "only one label");
        Cli.run("cv", file, "--group", "g", "--fold", "g").refused("give one of them");
        Cli.run("cv", file, "--group", "g", "--time-ordered").refused("give one of them");
        Cli.run("cv", file, "--fold", "g", "--folds", 3).refused("leave out --folds");
        Cli.run("cv", file, "--group", "h").refused("no one column 'h' for --group");
        Cli.run("cv", write("g,x,y\na,1,0\n,2,1\nb,3,0\n"), "--group", "g").refused("line 3", "no group");
        assertThat(Cli.run("cv", file, "--group", "g").err()).contains("only 3 groups");
    }

    @Test
    void theHelpListsOnlyWhatCvTakes() {
        assertThat(Cli.run("cv", "--help").out())
                .contains("--group", "--fold=")
                .doesNotContain("--l1=", "--l2", "compare");
    }

    private Path table(IntToDoubleFunction target, double unit) {
        return write(IntStream.rangeClosed(1, 30)
                .mapToObj(i -> i + "," + 7 * i % 11 + "," + unit * target.applyAsDouble(i) + "\n")
                .collect(Collectors.joining("", "a,b,y\n", "")));
    }

    private static String cells(double[] numbers) {
        return Arrays.stream(numbers).mapToObj(number -> number + ",").collect(Collectors.joining());
    }

    private static double ridge(Path file) {
        return Cli.run("cv", file, "--l1-ratio", 0, "--json").json().get("l2").asDouble();
    }

    private Model model(Object file, Object... flags) {
        Path model = folder.resolve("model.json");
        Cli.run(Stream.concat(Stream.of("cv", file, "--json", "--model", model), Stream.of(flags))
                        .toArray())
                .json();
        return Pawl.load(model);
    }

    private double r2(Object file, Object... flags) {
        model(file, flags);
        return Cli.run("evaluate", folder.resolve("model.json"), file, "--json")
                .json()
                .get("r2")
                .asDouble();
    }

    private Path write(String text) {
        try {
            return Files.writeString(Files.createTempFile(folder, "rows", ".csv"), text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
