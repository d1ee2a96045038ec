package dev.pawl.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.pawl.Pawl;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Row;
import dev.pawl.internal.input.table.Reading;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Files as people have them, which once gave a wrong model or none. */
class OrdinaryFilesTest {
    @TempDir
    private Path folder;

    @Test
    void anUnseenOrBlankLevelGetsTheAverageEffect() {
        fit("c,y\n" + "a,10\n".repeat(6) + "b,20\nb,20\nc,60\nc,60\n");
        assertThat(predict("c,other\nz,1\n,1\nc,1\n")).containsExactly(new double[] {22, 22, 60}, within(1e-9));
        assertThat(Pawl.load(model()).predict(Row.named(Map.of("c", "z"))).value())
                .isCloseTo(22, within(1e-9));
        fit("c,w,y\na,6,10\na,0,10\nb,1,20\nb,1,20\nc,1,60\nc,1,60\n", "--weight", "w");
        assertThat(predict("c\nz\n")).containsExactly(new double[] {22}, within(1e-9));
    }

    @Test
    void booleansMatchHoweverTheyAreSpelt() {
        fit("b,y\nTrue,5\nFalse,1\nTrue,5\nFalse,1\n");
        assertThat(predict("b\n1\n0\nyes\n")).containsExactly(new double[] {5, 1, 5}, within(1e-9));
        fit("b,y\n1,5\n0,1\n1,5\n0,1\n");
        assertThat(predict("b\nTRUE\nfalse\n")).containsExactly(new double[] {5, 1}, within(1e-9));
    }

    @Test
    void aLabelMatchesWhereOnlyOneFits() {
        fit("x,y\n1,<=50K\n2,<=50K\n3,>50K\n4,>50K\n", "--loss", "logistic", "--l2", 0.1);
        Cli scored = Cli.withInput("x,y\n1,<=50K.\n4,>50K.\n2,'<=50K'\n", "evaluate", model(), "-", "--json");
        assertThat(scored.json().get("accuracy").asDouble()).isOne();
        assertThat(scored.err()).contains("'<=50K.' as '<=50K'");
    }

    @Test
    void compactDatesAreLeftOut() {
        fit("date,x,y\n"
                + Reading.lines(
                        12,
                        i -> "2014062" + i % 3 + "T000000," + (i + 1) + "," + (2 * (i + 1) + (i + 1) * (i + 1) % 5)));
        assertThat(predict("x\n0\n1\n")).containsExactly(new double[] {2.242424, 2.242424 + 1.975524}, within(1e-5));
    }

    @Test
    void numbersBetweenBlanksMayBeFollowedByATabAndAName() {
        Reading read = Reading.of(
                Reading.lines(
                        30,
                        i -> 18 + i % 7 + ".0   " + (i == 4 ? "?" : 300 + 3 * i + ".5") + "      8  1\t\"make " + i
                                + "\""),
                ReadOptions.builder().target("1"));
        assertThat(read.features()).containsExactly("column2", "column3", "column4");
        assertThat(read.rows().get(1)).isEqualTo("303.5 8 1 -> 19");
    }

    @Test
    void naCanBeACode() {
        String text = "region,y\nEU,10\nEU,12\nNA,30\nNA,32\n,50\n,52\n";
        assertThat(fit(text).err()).contains("--not-na NA");
        assertThat(fit(text, "--not-na", "NA").err()).doesNotContain("--not-na");
        assertThat(predict("region,y\nNA,0\n,0\n")).containsExactly(new double[] {31, 51}, within(1e-9));
        assertThat(Pawl.load(model()).predict(Row.named(Map.of("region", "NA"))).value())
                .isCloseTo(31, within(1e-9));
    }

    @Test
    void levelsThatDifferInSpellingAreNamed() {
        assertThat(Reading.of("c,y\n" + "Centre,1\ncentre,2\ncentre.,3\nｃｅｎｔｒｅ,4\nedge,5\n".repeat(3))
                        .notices())
                .contains("only in spelling", "'Centre', 'centre', 'centre.', 'ｃｅｎｔｒｅ'");
    }

    @Test
    void aSpreadsheetsErrorsAreMissingCells() {
        Reading read = Reading.of("x,y\n1,1\n#DIV/0!,2\n#REF!,3\n3,#VALUE!\n#DIV/0!,5\n5,6\n");
        assertThat(read.rows()).containsExactly("1 -> 1", "3 -> 2", "3 -> 3", "3 -> 5", "5 -> 6");
        assertThat(read.notices()).contains("2 of #DIV/0!, 1 of #REF!", "1 of #VALUE!");
    }

    @ParameterizedTest
    @ValueSource(strings = {",", " "})
    void aBackslashEscapesAQuoteOrEndsAPath(String separator) {
        String rows =
                "\"say \\\"hi\\\", ok\"|1\n\"5\\\" nail\"|2\n\"C:\\dir\\\"|3\n\"a \\\"b\\\"\"|4\n\"{\\\"\"k\"|5\n";
        assertThat(Reading.of(("\"c\"|\"y\"\n" + rows.repeat(3)).replace("|", separator))
                        .features())
                .containsExactlyInAnyOrder("c=say \"hi\", ok", "c=5\" nail", "c=C:\\dir\\", "c=a \"b\"", "c={\\\"k");
    }

    @Test
    void arffDeclaresItsColumns() {
        String header =
                "% houses\n@RELATION houses\n\n@attribute 'floor area' numeric\n@attribute zone {1,2,3}\n@attribute y numeric\n@data\n";
        String rows = "1,1,3\n2,2,15 % a remark\n3, '3', 7\n{0 4, 2 9}\n5,2,20\n6,3,14\n7,1,15\n8,2,27\n";
        fit(header + rows);
        assertThat(Pawl.load(model()).features()).containsExactly("floor area", "zone=1", "zone=2", "zone=3");
        assertThat(Cli.withInput(header + rows, "evaluate", model(), "-", "--json")
                        .json()
                        .get("r2")
                        .asDouble())
                .isCloseTo(0.9972326, within(1e-7));
        assertThat(Reading.of(header.replace("{1,2,3}", "{'a, b', NA}") + "1,'a, b',2\n?,NA,4\n")
                        .rows())
                .containsExactly("1 0 1 -> 2", "1 1 0 -> 4");
        Reading.assertRefused(header + "1,4,3\n", "line 8", "'zone'", "declared levels");
        Reading.assertRefused(header + "1,1,3,{2}\n", "line 8", "weight");
        Reading.assertRefused(header + "1,1\n", "line 8", "2 values");
        Cli.withInput(header + rows, "fit", "-", "--target", "zone").refused("holds words");
    }

    private Path model() {
        return folder.resolve("model.json");
    }

    private Cli fit(String text, Object... flags) {
        return new Desk(folder).fit(text, flags);
    }

    private double[] predict(String text) {
        return new Desk(folder).predict(text);
    }

    @Test
    void oneColumnMayHaveBlanksInItsCellsAndOutputMayBeADash() {
        fit("size,y\n" + "2 BHK,10\n3 BHK,30\n".repeat(3));
        assertThat(new Desk(folder).predict("size\n2 BHK\n3 BHK\n", "--output", "-"))
                .containsExactly(new double[] {10, 30}, within(1e-9));
        Cli.withInput("x,y\n1,2\n2,3\n", "fit", "-", "--model", "-").refused("--model needs a file");
    }
}
