package dev.pawl.internal.model;

import static dev.pawl.internal.input.table.Reading.lines;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.api.Loss;
import dev.pawl.api.Settings;
import dev.pawl.internal.cli.Cli;
import dev.pawl.internal.input.table.Reading;
import dev.pawl.testing.Actors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** {@code predict} and {@code evaluate} on rows as users have them. */
class RawRowsTest {
    /** price = 2·area, and 10 more with a garden. The mean area is 2.5. */
    private static final String HOUSES = "floor area,garden,price\n1,true,12\n2,false,4\n3,false,6\n4,true,18\n";
    /** y = 2·first + 3·second, with indices from 0. */
    private static final String INDEXED = "2 0:1\n3 1:1\n5 0:1 1:1\n0\n";

    @TempDir
    Path folder = Path.of("");

    private Path model(String text, Settings.Builder settings) throws IOException {
        Path file = folder.resolve("model.json");
        Actors.fit(Reading.of(text).data(), settings).save(file);
        return file;
    }

    private Cli predict(String training, String rows) throws IOException {
        return Cli.withInput(rows, "predict", model(training, Settings.builder().l2(1e-9)), "-");
    }

    private Path classifier(String negative, String positive) throws IOException {
        String text = "x,class\n" + lines(4, k -> k + "," + (k < 2 ? negative : positive));
        return model(text, Settings.builder().loss(Loss.LOGISTIC).l2(0.1));
    }

    private static void assertPredicts(Cli run, double... expected) {
        assertThat(run.exit()).as(run.err()).isZero();
        assertThat(run.out().lines().skip(1).mapToDouble(Double::parseDouble).toArray())
                .containsExactly(expected, within(1e-3));
    }

    static Stream<Arguments> oneHouse() {
        return Stream.of(
                argumentSet("as in training", "floor area,garden,price\n5,true,0\n"),
                argumentSet("without the target", "floor area,garden\n5,true\n"),
                argumentSet("with an empty target", "floor area,garden,price\n5,true,\n"),
                argumentSet("reordered", "garden,floor area\ntrue,5\n"),
                argumentSet("respelt", "Floor_Area;GARDEN\r\n5,0;TRUE\r\n"),
                argumentSet("wider", "who,floor area,garden,age\nme,5,true,3\n"),
                argumentSet("without a header", "5,true,0\n"),
                argumentSet("without a header or the target", "5,true\n"),
                argumentSet("between a title and a note", "Offers\n\nfloor area,garden\n5,true\nAs of May\n"));
    }

    @ParameterizedTest
    @MethodSource("oneHouse")
    void oneRowGivesOnePredictionHoweverItIsWritten(String rows) throws IOException {
        assertPredicts(predict(HOUSES, rows), 20);
    }

    @Test
    void whatIsIgnoredOrFilledInIsCounted() throws IOException {
        Cli run = predict(HOUSES, "floor area,garden,age\n5,shared,1\nNA,true,2\n");
        assertPredicts(run, 15, 15);
        assertThat(run.err()).contains("ignored 1 column", "'age'", "'garden=shared'", "filled 1 missing cell");
    }

    @Test
    void aFileOfOneColumnKeepsItsMissingCells() throws IOException {
        Cli run = predict(HOUSES, "floor area\n1\n\"\"\nNA\n4\n");
        assertPredicts(run, 7, 10, 10, 13);
        assertThat(run.err()).contains("lacks 1 column", "'garden'");
    }

    @Test
    void aLongColumnOfBareNumbersIsNotTakenForLabels() throws IOException {
        Cli run = predict("x,y\n1,2\n2,4\n3,6\n", "0\n".repeat(1500) + "5\n");
        double[] expected = new double[1501];
        expected[1500] = 10;
        assertPredicts(run, expected);
    }

    @Test
    void aLoneLevelIsARow() throws IOException {
        assertPredicts(predict("kind,y\na,1\nb,3\na,1\nb,3\n", "b\n"), 3);
    }

    @Test
    void columnsNamedByNumbersMatchByName() throws IOException {
        assertPredicts(predict("0,1,y\n1,0,2\n0,1,3\n1,1,5\n0,0,0\n", "1,0\n10,1\n"), 32);
    }

    @Test
    void aRowOfTotalsIsLeftOutOnlyWhereItAddsUp() throws IOException {
        String rows = "garden,floor area\ntrue,1\nfalse,2\n";
        assertPredicts(predict(HOUSES, rows + "Total,3\n"), 12, 4);
        assertPredicts(predict(HOUSES, rows + "Total,5\n"), 12, 4, 15);
    }

    @Test
    void rowsThatCannotBeMatchedAreRefused() throws IOException {
        predict(HOUSES, "a,b\n1,2\n").refused("none of the model's columns", "'floor area'");
        predict(HOUSES, "1,2,3,4,5\n").refused("5 columns", "header");
        predict(HOUSES, "garden,floor area,price\ntrue,1\nfalse,2\n").refused("line 2", "2 cells");
        predict(HOUSES, "floor area,garden\n1,true\nbig,true\n").refused("line 3", "column 'floor area'");
        predict(HOUSES, "floor area,garden\n1,true\n1e200,true\n").refused("line 3", "too large");
    }

    @Test
    void indicesCountFromTheModelsBase() throws IOException {
        Cli run = predict(INDEXED, "0 1:1\n1:2 7:1\n");
        assertPredicts(run, 3, 6);
        assertThat(run.err()).contains("ignored 1 value");
    }

    @Test
    void aLoneLabelIsARowWithoutFeatures() throws IOException {
        assertPredicts(predict(INDEXED, "+1\n"), 0);
    }

    @ParameterizedTest
    @CsvSource({"no, yes", "FALSE, TRUE", "1, 2", "-1, 1", "2, 10"})
    void predictionsAreTheUsersOwnLabels(String negative, String positive) throws IOException {
        Cli run = Cli.withInput("x\n-5\n9\n", "predict", classifier(negative, positive), "-");
        assertThat(run.out().lines().map(line -> line.substring(0, line.indexOf(','))))
                .containsExactly("prediction", negative, positive);
    }

    @Test
    void aLabelThatLooksLikeAFormulaStaysText() throws IOException {
        assertThat(Cli.withInput("x\n-5\n", "predict", classifier("=A1", "b"), "-")
                        .out())
                .contains("\n'=A1,");
    }

    @Test
    void thePositiveLabelIsNamedWhateverItsCase() throws IOException {
        Path file = folder.resolve("model.json");
        Cli.withInput("x,y\n1,no\n2,yes\n", "fit", "-", "--loss=logistic", "--l2=1", "--positive=NO", "--model", file);
        assertThat(Cli.parse(Files.readString(file)).get("labels").toString()).isEqualTo("[\"yes\",\"no\"]");
    }

    @Test
    void threeLabelsAreRefusedByName() {
        Cli.withInput("x,y\n1,red\n2,green\n3,blue\n", "fit", "-", "--loss", "logistic")
                .refused("3 labels", "'blue', 'green', 'red'");
    }

    @Test
    void evaluateMeasuresTheRowsThatHaveATarget() throws IOException {
        Path file = model(HOUSES, Settings.builder().l2(1e-9));
        Cli run = Cli.withInput(
                "price,garden,floor area\n13,true,1\n,true,2\n1,false,2\n", "evaluate", file, "-", "--json");
        JsonNode measures = run.json();
        assertThat(measures.get("mae").asDouble()).isCloseTo(2, within(1e-3));
        assertThat(measures.get("rmse").asDouble()).isCloseTo(Math.sqrt(5), within(1e-3));
        assertThat(run.err()).contains("1 row without a target");
    }

    @Test
    void evaluateMatchesLabelsWhateverTheirCase() throws IOException {
        Cli run = Cli.withInput("x,class\n0,FALSE\n3,True\n", "evaluate", classifier("false", "true"), "-", "--json");
        assertThat(run.json().get("accuracy").asDouble()).isEqualTo(1);
    }

    @Test
    void evaluateRefusesAnUnknownLabelWithItsLine() throws IOException {
        Cli.withInput("x,class\n0,no\n3,maybe\n", "evaluate", classifier("no", "yes"), "-")
                .refused("line 3", "'maybe'");
        Cli.withInput("x,class\n0,0\n3,2\n", "evaluate", classifier("0", "1"), "-")
                .refused("line 3", "the label is 2");
    }
}
