package dev.pawl.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.pawl.Pawl;
import dev.pawl.api.Row;
import dev.pawl.internal.input.table.Reading;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys, units and the rules of single columns, from the file to the predictions of a stored model. */
class ColumnRulesTest {
    private static final List<String> SHOPS =
            List.of("1234567890123456701", "1234567890123456702", "1234567890123459999");

    private Desk desk;

    @BeforeEach
    void open(@TempDir Path folder) {
        desk = new Desk(folder);
    }

    private static String shops(String format) {
        return Reading.lines(6, i -> format.formatted(SHOPS.get(i / 2), 10 + 20 * (i / 2) + 2 * (i % 2)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"%s,%d", "{\"shop\": %s, \"y\": %d}"})
    void longKeysStayApart(String format) {
        String rows = (format.startsWith("{") ? "" : "shop,y\n") + shops(format);
        desk.fit(rows, "--text", "shop");
        assertThat(desk.predict(rows)).containsExactly(new double[] {11, 11, 31, 31, 51, 51}, within(1e-9));
        assertThat(Pawl.load(desk.model())
                        .predict(Row.named(Map.of("shop", Long.valueOf(SHOPS.get(1)))))
                        .value())
                .isCloseTo(31, within(1e-9));
        desk.fit(rows, "--target", "shop", "--loss", "multinomial", "--l2", 1e-3);
        assertThat(Pawl.load(desk.model()).classes()).isEqualTo(SHOPS);
        assertThat(Cli.withInput(rows, "evaluate", desk.model(), "-", "--json")
                        .json()
                        .get("accuracy")
                        .asDouble())
                .isOne();
    }

    @Test
    void longKeysAreGroupsOfTheirOwn() {
        String rows = "shop,x,y\n" + Reading.lines(12, i -> SHOPS.get(i % 3) + "," + i + "," + (i + i * i % 5));
        assertThat(desk.run("cv", rows, "--group", "shop").err()).contains("only 3 groups");
    }

    @Test
    void codesThatAreOneNumberGetANoticeAndCanBeKeptApart() {
        String rows = "icd,y\n250.1,10\n250.1,12\n250.10,30\n250.10,32\n401,50\n401,52\n";
        assertThat(desk.fit(rows, "--text", "icd").err()).contains("'250.1' and '250.10'", "--verbatim icd");
        assertThat(desk.fit(rows.replace("250.1,", "250.2,"), "--text", "icd").err())
                .doesNotContain("--verbatim");
        desk.fit(rows, "--verbatim", "icd");
        assertThat(desk.predict("ICD\n250.10\n250.1\n401\n")).containsExactly(new double[] {31, 11, 51}, within(1e-9));
        assertThat(desk.predict("{\"icd\": 250.10}\n{\"icd\": \"250.1\"}\n"))
                .containsExactly(new double[] {31, 11}, within(1e-9));
        assertThat(Pawl.load(desk.model())
                        .predict(Row.named(Map.of("icd", "250.10")))
                        .value())
                .isCloseTo(31, within(1e-9));
        Cli.withInput("250.10\n", "predict", desk.model(), "-", "--no-header").refused("needs it by name");
    }

    @Test
    void aLevelThatWasAFloatMatchesItsDecimal() {
        desk.fit("dose,y\n" + (double) 0.1f + ",10\n" + (double) 0.2f + ",30\n0.3,80\n", "--text", "dose");
        assertThat(desk.predict("dose\n0.1\n0.2\n" + (double) 0.3f + "\n"))
                .containsExactly(new double[] {10, 30, 80}, within(1e-9));
    }

    @ParameterizedTest
    @ValueSource(strings = {"%d hp", "%dhp", "\"%d,0 hp\""})
    void numbersWithOneUnitAreNumbers(String cell) {
        String rows =
                "power,y\n" + Reading.lines(40, k -> cell.formatted(50 + 5 * (k % 10)) + "," + (100 + 10 * (k % 10)));
        assertThat(desk.fit(rows + "null hp,145\n").err()).contains("as numbers in 'hp'", "filled 1 missing cell");
        assertThat(desk.predict("power,z\n93 hp,1\n60,1\nnull hp,1\n"))
                .containsExactly(new double[] {186, 120, 145}, within(1e-9));
        Cli.withInput("power,z\n93 kW,1\n", "predict", desk.model(), "-").refused("'93 kW' is not a number");
        assertThat(desk.fit(rows + "electric,145\n").err()).contains("1 cell of 'power' as missing");
        assertThat(desk.coefficient("power")).isCloseTo(2, within(1e-9));
        assertThat(desk.fit(rows + "70 kW,145\n".repeat(3)).err()).contains("--number power");
        desk.fit(rows + "70 kW,145\n".repeat(3), "--number", "power");
        assertThat(desk.predict("power,z\n93 hp,1\n93 kW,1\n")).containsExactly(new double[] {186, 145}, within(1e-9));
    }

    @Test
    void oneFlagCountsAllBadSpellingsAsMissing() {
        String rows =
                "area,y\n" + Reading.lines(3000, i -> (i % 15 == 0 ? i + " - " + (i + 750) : "" + i) + "," + 2 * i);
        Cli.withInput(rows, "fit", "-").refused("--number");
        assertThat(desk.fit(rows, "--number", "area", "--missing", "drop").err())
                .contains("dropped 200 rows");
        assertThat(desk.coefficient("area")).isCloseTo(2, within(1e-9));
        assertThat(desk.predict("area,z\n10,1\n1 - 2,1\n")).containsExactly(new double[] {20, 3000}, within(2.0));
        desk.fit("x,y\n1,2\n2,sold\n3,6\n4,5 or 6\n5,10\n", "--number", "y");
        assertThat(desk.coefficient("x")).isCloseTo(2, within(1e-9));
    }

    @Test
    void aMarkMayHoldForOneColumn() {
        String rows = "year,x,y\n1,0,3\n2,1,8\n3,0,9\n0,2,10\n2,5,16\n";
        desk.fit(rows, "--na", "Year=0");
        assertThat(desk.predict("year,x\n0,0\n4,1\n")).containsExactly(new double[] {6, 14}, within(1e-9));
        assertThat(desk.predict("year,x\n99,0\n", "--na", "year=99")).containsExactly(new double[] {6}, within(1e-9));
        assertThat(desk.fit(rows, "--na", "yaer=0").err()).contains("names no column");
    }
}
