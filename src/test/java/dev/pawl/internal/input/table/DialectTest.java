package dev.pawl.internal.input.table;

import static dev.pawl.internal.input.table.Reading.assertRefused;
import static dev.pawl.internal.input.table.Reading.lines;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import dev.pawl.api.ReadOptions;
import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class DialectTest {
    private static final String HEADER = "area,town,price\n";
    private static final String BODY = "1250.5,Malmö,3.25\n980,Bern,-2\n2100.75,Malmö,4.5\n640.25,Bern,1\n";
    private static final String CLEAN = HEADER + BODY;
    private static final String GERMAN = CLEAN.replace(',', ';').replace('.', ',');
    private static final List<String> ROWS =
            List.of("1250.5 0 1 -> 3.25", "980 1 0 -> -2", "2100.75 0 1 -> 4.5", "640.25 1 0 -> 1");

    static Stream<Arguments> dialects() {
        List<String> body = BODY.lines().toList();
        return Stream.of(
                argumentSet("clean", CLEAN),
                argumentSet("semicolons", CLEAN.replace(',', ';')),
                argumentSet("tabs", CLEAN.replace(',', '\t')),
                argumentSet("bars", CLEAN.replace(',', '|')),
                argumentSet("runs of blanks", CLEAN.replace(",", "   ")),
                argumentSet("decimal commas", GERMAN),
                argumentSet("points for thousands", GERMAN.replace("1250", "1.250")),
                argumentSet("narrow spaces for thousands", GERMAN.replace("1250", "1\u202f250")),
                argumentSet("apostrophes for thousands", CLEAN.replace("1250", "1'250")),
                argumentSet("commas for thousands", CLEAN.replace("1250.5", "\"1,250.5\"")),
                argumentSet("quoted decimal commas", CLEAN.replaceAll("(\\d+)\\.(\\d+)", "\"$1,$2\"")),
                argumentSet(
                        "currency and brackets", CLEAN.replace("3.25", "$3.25").replace("-2", "($2)")),
                argumentSet("true minus", CLEAN.replace('-', '−')),
                argumentSet("all quoted", CLEAN.replaceAll("[^,\n]+", "\"$0\"")),
                argumentSet("padded", CLEAN.replace(",", " ,  ")),
                argumentSet("CRLF", CLEAN.replace("\n", "\r\n")),
                argumentSet("CR", CLEAN.replace('\n', '\r')),
                argumentSet("no last line end", CLEAN.strip()),
                argumentSet("byte-order mark", "\ufeff" + CLEAN),
                argumentSet("separator hint", "sep=;\n" + GERMAN),
                argumentSet("title", "Sales, spring\n\n" + CLEAN),
                argumentSet("padded title", "Sales,,\n,,\n" + CLEAN),
                argumentSet("remarks", "# area, town, price\n# in francs\n" + CLEAN + "# end, at last\n"),
                argumentSet("header as a remark", "# " + CLEAN),
                argumentSet("units in brackets", HEADER + "[m2],,[CHF]\n" + BODY),
                argumentSet("bare units", HEADER + "m2,,$\n" + BODY),
                argumentSet("long title and units", lines(80, k -> "A remark") + HEADER + "m2,-,$\n" + BODY),
                argumentSet("empty rows", CLEAN.replace("\n", "\n,,\n\n")),
                argumentSet("empty columns", CLEAN.replace("\n", ",,\n")),
                argumentSet("footnote", CLEAN + "\nSource: a register, 2024\n"),
                argumentSet("totals", CLEAN + "Total,,6.75\n"),
                argumentSet("Markdown", "```\n" + (HEADER + "---,---,---\n" + BODY).replace(',', '|') + "```\n"),
                argumentSet("pandas index", "," + HEADER + lines(4, k -> k + "," + body.get(k))),
                argumentSet("pandas index that repeats", "," + HEADER + lines(4, k -> k % 2 + "," + body.get(k))),
                argumentSet("R row names", HEADER + lines(4, k -> "\"car " + k + "\"," + body.get(k))),
                argumentSet("decomposed accents", CLEAN.replace("ö", "o\u0308")));
    }

    @ParameterizedTest
    @MethodSource("dialects")
    void everyDialectGivesTheCleanFilesNumbers(String text) {
        Reading reading = Reading.of(text);
        assertThat(reading.rows()).isEqualTo(ROWS);
        assertThat(reading.features()).containsExactly("area", "town=Bern", "town=Malmö");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-16", "x-UTF-16LE-BOM", "UTF-16LE", "UTF-16BE", "X-UTF-32LE-BOM", "windows-1252"})
    void theEncodingIsFound(String charset) {
        Reading reading = Reading.of(CLEAN.getBytes(Charset.forName(charset)), ReadOptions.builder());
        assertThat(reading.rows()).isEqualTo(ROWS);
        assertThat(reading.features()).contains("town=Malmö");
    }

    @Test
    void anotherCodePageIsAssumedAloudUntilItIsNamed() {
        Charset cyrillic = Charset.forName("windows-1251");
        byte[] bytes = CLEAN.replace("Malmö", "Омск").getBytes(cyrillic);
        assertThat(Reading.of(bytes, ReadOptions.builder()).notices()).contains("Windows-1252", "--encoding");
        assertThat(Reading.of(bytes, ReadOptions.builder().encoding(cyrillic)).features())
                .contains("town=Омск");
    }

    @Test
    void aFileWithoutAHeaderKeepsItsFirstRow() {
        Reading reading = Reading.of(BODY);
        assertThat(reading.rows()).isEqualTo(ROWS);
        assertThat(reading.notices()).contains("found no header", "--header");
    }

    @ParameterizedTest
    @ValueSource(strings = {"Data:  y  x", "# y x", "y x"})
    void columnsAreFoundUnderProse(String header) {
        String prose = "Some Institute\n\nData:  1 response\n  B0  0.5  0.25\n  Residual 0.75\n" + "\n".repeat(50);
        Reading reading = Reading.of(
                prose + header + "\n  1  .5\n  2  7\n  3  9\n",
                ReadOptions.builder().target("y"));
        assertThat(reading.rows()).containsExactly("0.5 -> 1", "7 -> 2", "9 -> 3");
        assertThat(reading.notices()).contains("skipped 4 lines above the table");
    }

    @Test
    void rowsAboveALineOfWordsAreNotTakenForProse() {
        assertRefused("My title\nx y\n1 2\n3 4\nsecond part\n5 6\n7 8\n9 1\n", "line 5", "'second'");
    }

    @Test
    void whatIsSkippedIsCounted() {
        assertThat(Reading.of(HEADER + ",,\n" + BODY + "Total,,6.75\nAs of May\n")
                        .notices())
                .contains("1 empty row, from line 2", "outside the table's columns, from line 8", "holds totals");
    }

    @Test
    void timesOfDayInTheFirstColumnAreNoLibsvmPairs() {
        assertThat(Reading.of("10:30\t1\t2\n11:45\t3\t4\n").rows()).containsExactly("1 -> 2", "3 -> 4");
    }

    @Test
    void namesThatAreNumbersAreAHeaderWhereTheRowShowsIt() {
        assertThat(Reading.of("0,1,2\n0.5,1.5,2.5\n3.5,2,1\n").features()).containsExactly("0", "1");
        assertThat(Reading.of("day,2020,2021\n2024-01-01,1,2\n2024-01-02,3,4\n").features())
                .containsExactly("2020");
    }

    @ParameterizedTest
    @CsvSource({"'x,2020,2021', 2020", "'2019,2020,2021', 2020"})
    void aDoubtfulHeaderAsksForTheFlag(String first, String name) {
        String text = first + "\n1,5,2\n4,3,9\n";
        assertRefused(text, "line 1", "--header or --no-header");
        assertThat(Reading.of(text, ReadOptions.builder().header(true)).features())
                .contains(name);
    }

    @ParameterizedTest
    @ValueSource(strings = {"x;y\n1.234;1\n7;2\n", "x\ty\n1.234\t1\n700\t2\n", "x\ty\n1,234\t1\n7\t2\n"})
    void aMarkThatMayGroupThousandsAsksForTheFlag(String text) {
        assertRefused(text, "line 2", "column 'x'", "1.234", "1234", "--decimal");
        char mark = text.contains(",") ? ',' : '.';
        assertThat(Reading.of(text, ReadOptions.builder().decimal(mark)).rows()).startsWith("1.234 -> 1");
        assertThat(Reading.of(text, ReadOptions.builder().decimal(mark == ',' ? '.' : ','))
                        .rows())
                .startsWith("1234 -> 1");
    }

    @Test
    void mixedDecimalMarksAreRefused() {
        assertRefused("x;y\n1,5;1\n2,5;2\n3.5;3\n", "line 4", "'3.5'", "--decimal");
    }

    @Test
    void aRowOfAnotherLengthIsRefused() {
        assertRefused(CLEAN + "1,Bern\n", "line 6", "2 cells");
        assertRefused(CLEAN + "1,Bern,2,3\n", "line 6", "column 4", "quotes");
    }

    @Test
    void aStrayQuoteSwallowsNoRows() {
        assertRefused(CLEAN + "1,\"Bern,2\n3,Bern,4\n", "line 6", "never closed");
        assertRefused(CLEAN + "1,\"Bern,2\n3,Bern,4\n5,\"Bern,6\n", "line 6", "runs on");
    }

    @Test
    void otherFormatsAreNamed() {
        assertRefused("[[1, 2], [3, 4]]", "row 1", "not a JSON object");
        assertRefused("{\"x\": {\"0\": [1]}, \"y\": {\"0\": 2}}", "an object for each row");
        assertRefused("// exported\n{\"x\": 1, \"y\": 2}\n", "JSON", "line above it");
        assertRefused("PK\3\4abc", "workbook");
        assertRefused("x,y\n1\0,2\n", "line 2", "not text");
        assertRefused("", "no rows");
        assertRefused(HEADER, "no rows");
    }
}
