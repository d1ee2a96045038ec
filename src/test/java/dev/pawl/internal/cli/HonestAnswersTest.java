package dev.pawl.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.pawl.Pawl;
import dev.pawl.api.Model;
import dev.pawl.api.Row;
import dev.pawl.internal.input.table.Reading;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Figures and notices that must not mislead. The values are from NumPy and statsmodels, or from closed forms. */
class HonestAnswersTest {
    private Desk desk;

    @BeforeEach
    void open(@TempDir Path folder) {
        desk = new Desk(folder);
    }

    private double measure(String name, String rows) {
        return Cli.withInput(rows, "evaluate", desk.model(), "-", "--json")
                .json()
                .get(name)
                .asDouble();
    }

    @ParameterizedTest
    @CsvSource({"poisson, --exposure, d2", "tweedie, --exposure, d2", "gamma, --exposure, d2", "squared, --offset, r2"})
    void aModelWithoutCoefficientsExplainsNothingBeyondItsOffset(String loss, String flag, String measure) {
        String rows = "x,years,claims\n0,1,1\n1,1,1\n0,10,9\n1,10,11\n0,100,105\n1,100,95\n";
        desk.fit(rows, "--loss", loss, flag, "years", "--l1", 1000, "--tol", 1e-12);
        assertThat(measure(measure, rows)).isCloseTo(0, within(1e-7));
    }

    @Test
    void classWeightsDoNotShrinkStandardErrors() {
        // With one switch the sandwich is that of a log odds ratio, whatever each label's weight.
        String rows = "x,y\n" + "0,0\n".repeat(120) + "1,0\n".repeat(77) + "0,1\n1,1\n1,1\n";
        desk.fit(rows, "--loss", "logistic", "--class-weight", "balanced", "--standard-errors");
        assertThat(Pawl.load(desk.model()).standardErrors()[0])
                .isCloseTo(Math.sqrt(1.0 / 120 + 1.0 / 77 + 1 + 0.5), within(1e-5));
    }

    @Test
    void aProgramCanAskWhatWasFilledInARow() {
        desk.fit("area,rooms,y\n1,2,3\n2,1,5\n4,4,6\n3,1,1\n");
        Model model = Pawl.load(desk.model());
        assertThat(model.notices(Row.named(Map.of("area", 1, "rooms", 2)).withTarget(1)))
                .isEmpty();
        assertThat(model.notices(Row.named(Map.of("area", 1, "romos", 2))).toString())
                .contains("lacks 1 column", "'rooms'", "'romos'");
        assertThat(model.notices(Row.of(1)).toString()).contains("1 of the model's 2 features");
    }

    @Test
    void aValueFarFromAllOthersIsNamedWithItsLine() {
        String rows = "year,x,y\n"
                + Reading.lines(60, k -> {
                    int i = k + 1;
                    return (i == 30 ? 0 : 2000 + 7 * i % 20) + "," + 5 * i % 13 + ","
                            + (3 * (7 * i % 20) + 2 * (5 * i % 13) + i * i % 7 - 3);
                });
        assertThat(desk.run("cv", rows).err()).contains("line 31, column 'year': 0 lies far", "--na year=0");
        assertThat(desk.run("cv", rows, "--na", "year=0").err()).doesNotContain("lies far");
        assertThat(desk.coefficient("year")).isCloseTo(3, within(0.1));
        assertThat(desk.fit("rare,x,y\n" + Reading.lines(50, i -> (i == 7 ? 1 : 0) + "," + i * i + "," + i % 3))
                        .err())
                .doesNotContain("lies far");
    }

    private static String days(IntUnaryOperator day) {
        return "day,x,y\n"
                + Reading.lines(120, row -> {
                    int i = day.applyAsInt(row);
                    return LocalDate.of(2024, 1, 1).plusDays(i / 2) + "," + 7 * i % 11 + ","
                            + (i / 10 * (7 * i % 11) + i * i % 5);
                });
    }

    private double leastError(String rows, Object... flags) {
        return desk.run(
                        "cv",
                        rows,
                        Stream.concat(Stream.of("--json"), Stream.of(flags)).toArray())
                .json()
                .at("/best/error")
                .asDouble();
    }

    @Test
    void timeThatRunsBackwardsIsToldAndCanBeOrdered() {
        assertThat(desk.run("cv", days(row -> row), "--time-ordered").err()).doesNotContain("order of the file");
        assertThat(desk.run("cv", days(row -> 119 - row), "--time-ordered").err())
                .contains("'day' runs backwards", "--time orders");
        assertThat(leastError(days(row -> row * 7 % 120), "--time-ordered", "--time", "day", "--folds", 5))
                .isCloseTo(leastError(days(row -> row), "--time-ordered", "--folds", 5), withinPercentage(1e-6));
        assertThat(desk.run("cv", days(row -> row % 8), "--time-ordered", "--time", "day")
                        .err())
                .contains("only 3 folds");
        Cli.withInput(days(row -> row) + ",1,1\n", "cv", "-", "--time-ordered", "--time", "day")
                .refused("row 121", "no time");
    }

    @Test
    void rowsThatADateTellsApartAreNoRepeats() {
        IntFunction<String> row = i -> LocalDate.of(2024, 1, 1).plusDays(i) + "," + i % 4 + "," + (i % 4 + i / 4 % 2);
        assertThat(desk.run("cv", "day,x,y\n" + Reading.lines(200, row)).err()).doesNotContain("repeat");
        assertThat(desk.run("cv", "day,x,y\n" + Reading.lines(100, row).repeat(2))
                        .err())
                .contains("50% of the rows repeat");
        assertThat(Reading.of("user,y\n" + Reading.lines(100_000, i -> "u" + i % 20_000 + "," + i % 7))
                        .features())
                .hasSize(20_000);
    }

    @Test
    void aFoldWithoutAFiniteOptimumIsRefused() {
        String rows = "x,y\n"
                + Reading.lines(110, k -> {
                    double x = (7 * (k + 1) % 11 - 5) / 2.5;
                    return x + "," + (k < 10 ? 0 : Math.round(Math.exp(1 + 0.7 * x)));
                });
        Cli.withInput(rows, "cv", "-", "--loss", "poisson", "--time-ordered")
                .refused("first 10 rows", "only targets of 0", "lower --folds");
        desk.run("cv", rows, "--loss", "poisson", "--time-ordered", "--folds", 3);
        assertThat(desk.coefficient("x")).isBetween(0.3, 0.75);
        Cli.withInput(
                        "x,y\n" + Reading.lines(30, k -> k + "," + (k == 3 ? 0.5 : 1)),
                        "cv",
                        "-",
                        "--loss",
                        "logistic",
                        "--proportions")
                .refused("only targets of 1");
    }

    @Test
    void aStrayWordInATargetOfHugeNumbersIsRefused() {
        String rows = IntStream.range(0, 30)
                .mapToObj(k -> k + "," + (k == 9 ? "oops" : "9007199254740993" + k) + "\n")
                .collect(Collectors.joining("", "x,y\n", ""));
        Cli fitted = Cli.withInput(rows, "fit", "-", "--loss", "multinomial", "--l2", 1);
        assertThat(fitted.exit()).isEqualTo(2);
        assertThat(fitted.err()).contains("line 11", "'oops' is not a number");
    }
}
