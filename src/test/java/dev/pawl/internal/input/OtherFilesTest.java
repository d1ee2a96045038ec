package dev.pawl.internal.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.pawl.Pawl;
import dev.pawl.api.ReadOptions;
import dev.pawl.internal.cli.Cli;
import dev.pawl.internal.input.table.Reading;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Workbooks, JSON, archives and folders give the rows of the same table in CSV. */
class OtherFilesTest {
    private static final List<String> ROWS =
            Reading.of("x,y\n1,2\n2,3\n3,7\n4,8\n5,9\n6,14\n").rows();

    @TempDir
    private Path folder;

    private Path write(String name, String text) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        return Files.writeString(folder.resolve(name), text);
    }

    private static byte[] zip(String... namesAndTexts) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream out = new ZipOutputStream(bytes)) {
            for (int k = 0; k < namesAndTexts.length; k += 2) {
                out.putNextEntry(new ZipEntry(namesAndTexts[k]));
                out.write(namesAndTexts[k + 1].getBytes(UTF_8));
            }
        }
        return bytes.toByteArray();
    }

    @ParameterizedTest
    @ValueSource(ints = {1900, 1904})
    void aWorkbookGivesItsFirstVisibleSheetWithoutTitleDatesOrTotals(int epoch) {
        Path book = ParquetTest.SAMPLES.resolve("dates-" + epoch + ".xlsx");
        Reading sales = ParquetTest.read(book, ReadOptions.builder());
        assertThat(sales.rows()).isEqualTo(ROWS);
        assertThat(sales.notices()).contains("read the sheet 'Sales'", "'day': it holds dates", "totals");
        assertThat(ParquetTest.read(book, ReadOptions.builder().text(List.of("day")))
                        .features())
                .contains("day=2024-01-01 06:00:00");
        assertThat(ParquetTest.read(book, ReadOptions.builder().sheet("OLD")).features())
                .containsExactly("a");
        Cli.run("fit", book, "--sheet", "new").refused("'old', 'Sales'");
        Cli.run("fit", "docs/examples/houses.csv", "--sheet", "new").refused("no workbook");
    }

    @Test
    void aMergedCellFillsItsRowsAndCellsBesideTheTableAreLeftOut() {
        Path book = ParquetTest.SAMPLES.resolve("merged.xlsx");
        assertThat(ParquetTest.read(book, ReadOptions.builder()).rows())
                .isEqualTo(Reading.of("g,x,y\na,1,2\na,2,3\na,3,7\nb,4,8\nb,5,9\nb,6,14\n")
                        .rows());
        Cli.run("fit", book, "--model", folder.resolve("model"), "--json").json();
        assertThat(Cli.run("predict", folder.resolve("model"), book).out().lines())
                .hasSize(8);
    }

    @Test
    void totalsThatAddUpAreDroppedWhereverTheirLabelStandsAndOtherwiseNamed() {
        String rows = "x,g,y\n1,a,2\n2,a,3\n3,b,7\n";
        assertThat(Reading.of(rows + "6,Total,12\n").rows()).hasSize(3);
        assertThat(Reading.of(rows + "6,sum,11\n").rows()).hasSize(4);
        assertThat(Reading.of(rows + "6,,12\n").notices()).contains("the sum of those above");
    }

    @Test
    void aFormulaGivesItsStoredValueOrIsRefusedByItsCell() {
        assertThat(ParquetTest.read(ParquetTest.SAMPLES.resolve("formulas.xlsx"), ReadOptions.builder())
                        .rows())
                .isEqualTo(ROWS);
        Cli.run("fit", ParquetTest.SAMPLES.resolve("formulas-bare.xlsx")).refused("cell B2", "no stored value");
    }

    @ParameterizedTest
    @ValueSource(strings = {"%s\n%s\n\n%s\r\n%s", "\ufeff[%s,%s,%s,%s]", "[\n %s,\n %s,\n %s,\n %s\n]\n"})
    void jsonMayLeaveOutNamesAndHoldLists(String frame) {
        Reading json = Reading.of(frame.formatted(
                        "{'x':1,'y':2,'tags':[1]}",
                        "{'x':'2','k':'a','y':3}",
                        "{'k':'a','y':7,'x':null}",
                        "{'x':NaN,'k':'b','y':1e1}")
                .replace('\'', '"'));
        Reading csv = Reading.of("x,k,y\n1,,2\n2,a,3\n,a,7\n,b,10\n");
        assertThat(json.features()).isEqualTo(csv.features());
        assertThat(json.rows()).isEqualTo(csv.rows());
        assertThat(json.notices()).contains("'tags': it holds lists");
    }

    @Test
    void aNameMayFirstComeLateInJsonAndAFaultHasItsLine() {
        String text = Reading.lines(
                40_000, k -> "{\"x\":" + k % 7 + (k > 33_000 ? ",\"z\":" + k % 2 : "") + ",\"y\":" + k % 5 + "}");
        assertThat(Reading.of(text).rows())
                .isEqualTo(Reading.of("x,z,y\n"
                                + Reading.lines(40_000, k -> k % 7 + "," + (k > 33_000 ? k % 2 : "") + "," + k % 5))
                        .rows());
        Reading.assertRefused("{\"count\":2,\"page\":1,\"cars\":[{\"x\":1}]}", "inside 'cars'");
        Reading.assertRefused(text + "{\"x\":", "line 40001", "not JSON");
        Reading.assertRefused(Reading.lines(3000, k -> "{\"n" + k + "\":1,\"y\":2}"), "limit of 1000 names");
    }

    @Test
    void aZipIsAFolderAndIsHeldToItsChecksumsAndTheLimit() throws IOException {
        byte[] bytes = zip(
                "t/part-10.csv",
                "Y;X\n8;4\n9;5\n14;6\n",
                "__MACOSX/t/._part-2.csv",
                "\0",
                "t/README.md",
                "Hi",
                "t/part-2.csv",
                "x,y\n1,2\n2,3\n3,7\n");
        assertThat(Reading.of(bytes, ReadOptions.builder()).rows()).isEqualTo(ROWS);
        int directory = new String(bytes, StandardCharsets.ISO_8859_1).indexOf("PK\1\2");
        bytes[directory + 16]++;
        Reading.assertRefused(bytes, ReadOptions.builder(), "part-10.csv is damaged");
        bytes[directory + 27] = 0x7f;
        Reading.assertRefused(bytes, ReadOptions.builder(), "200 times its size");
    }

    @Test
    void aPartitionedFolderHasItsKeysAsColumns() throws IOException {
        write("t/g=a/part-0.csv", "x,y\n1,3\n2,5\n3,8\n");
        write("t/g=b%2Fc/part-0.json", "{\"y\":13,\"x\":1}\n{\"y\":16,\"x\":2}\n{\"y\":19,\"x\":4}\n");
        write("t/g=a/.part-0.csv.crc", "\0");
        write("t/g=a/part-1.csv", "");
        write("t/_SUCCESS", "");
        Path table = folder.resolve("t");
        Path model = folder.resolve("model");
        Cli.run("fit", table, "--model", model, "--json").json();
        assertThat(Pawl.load(model).features()).containsExactly("x", "g=a", "g=b/c");
        assertThat(Pawl.load(model).coefficients()[0]).isCloseTo(2.1, within(1e-9));
        assertThat(Cli.run(
                                "predict",
                                model,
                                table.resolve("g=b%2Fc/part-0.json"),
                                table.resolve("g=a/part-0.csv"),
                                "--keep",
                                "g,x")
                        .out()
                        .lines()
                        .map(line -> line.replaceAll(",[^,]*$", "")))
                .containsExactly("g,x", "b/c,1", "b/c,2", "b/c,4", "a,1", "a,2", "a,3");
        Cli.run("fit", table, "--model", table.resolve("g=a/part-0.csv")).refused("in the input's folder");
        Cli.run("fit", table, table.resolve("g=a")).refused("comes twice");
        write("t/_delta_log/0.json", "{}");
        Cli.run("fit", table).refused("Delta");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"x,z,y~1,2,3 | has 'z'", "y,w~1,2 | lacks 'x'", "1 1:2 | is LIBSVM text", "x,y~1,2~3,4,5 | line 3"
            })
    void aFileThatDoesNotMatchIsNamed(String text, String fault) throws IOException {
        Cli.run("fit", write("a.csv", "x,y\n1,2\n2,5\n"), write("b.csv", text.replace('~', '\n')))
                .refused("b.csv", fault);
    }

    @Test
    void libsvmFilesShareOneIndexBase() throws IOException {
        write("a", "2 1:1\n3 1:2\n");
        write("b", "7 0:1 1:3\n");
        assertThat(ParquetTest.read(folder, ReadOptions.builder()).rows())
                .containsExactly("0 1 -> 2", "0 2 -> 3", "1 3 -> 7");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'x':{'0':1.5,'1':null,'2':3},'y':{'0':2,'1':3,'2':7}}",
                "{'0':{'x':1.5,'y':2},'1':{'x':NaN,'y':3},'2':{'x':3,'y':7}}",
                "{'x':[1.5,null,3],'y':[2,3,7]}",
                "{'columns':['x','y'],'index':[0,1,2],'data':[[1.5,2],[null,3],[3,7]]}",
                "{'schema':{'fields':[]},'data':[{'index':0,'x':1.5,'y':2},{'index':1,'x':null,'y':3},{'index':2,'x':3,'y':7}]}",
                "{'count':3,'page':1,'data':[{'x':1.5,'y':2},{'y':3},{'x':3,'y':7}]}"
            })
    void oneObjectMayHoldAWholeTable(String json) {
        assertThat(Reading.of(json.replace('\'', '"')).rows()).containsExactly("1.5 -> 2", "2.25 -> 3", "3 -> 7");
    }
}
