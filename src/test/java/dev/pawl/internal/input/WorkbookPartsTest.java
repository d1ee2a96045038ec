package dev.pawl.internal.input;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.table.Reading;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Workbooks as the standard allows them, written out here part by part. */
class WorkbookPartsTest {
    private static final String TRANSITIONAL = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";

    private static Reading read(String namespace, String styles, IntFunction<String> firstCell) throws IOException {
        String rows = IntStream.rangeClosed(1, 3)
                .mapToObj(
                        k -> "<row>" + firstCell.apply(k) + "<c><v>" + k + "</v></c><c><v>" + k * k + "</v></c></row>")
                .collect(Collectors.joining());
        String header = Stream.of("a", "x", "y")
                .map(name -> "<c t='inlineStr'><is><t>" + name + "</t></is></c>")
                .collect(Collectors.joining());
        Map<String, String> parts = new HashMap<>(Map.of(
                "xl/workbook.xml",
                        "<workbook xmlns='" + namespace
                                + "' xmlns:r='r'><sheets><sheet name='S' r:id='1'/></sheets></workbook>",
                "xl/_rels/workbook.xml.rels",
                        "<Relationships><Relationship Id='1' Type='t/worksheet' Target='/xl/s.xml'/><Relationship Id='2' Type='t/styles' Target='styles.xml'/>"
                                + "<Relationship Id='3' Type='t/sharedStrings' Target='texts.xml'/></Relationships>",
                "xl/texts.xml",
                        "<sst><si><t>north_x000D_</t></si><si><r><t>nor</t></r><r><t>th</t></r><rPh><t>kita</t></rPh></si></sst>",
                "xl/s.xml",
                        "<worksheet xmlns='" + namespace + "'><sheetData><row>" + header + "</row>" + rows
                                + "</sheetData></worksheet>"));
        if (!styles.isEmpty()) {
            parts.put("xl/styles.xml", "<styleSheet>" + styles + "</styleSheet>");
        }
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (Map.Entry<String, String> part : parts.entrySet()) {
                zip.putNextEntry(new ZipEntry(part.getKey()));
                zip.write(part.getValue().getBytes(StandardCharsets.UTF_8));
            }
        }
        return Reading.of(bytes.toByteArray(), ReadOptions.builder());
    }

    @ParameterizedTest
    @ValueSource(strings = {TRANSITIONAL, "http://purl.oclc.org/ooxml/spreadsheetml/main"})
    void aFormulaThatWasFilledDownGivesItsStoredValues(String namespace) throws IOException {
        IntFunction<String> cell = k -> "<c><f t='shared' si='0'"
                + (k == 1 ? " ref='A2:A4'>DAYS360(B2,SALES2024!A1)</f>" : "/>") + "<v>" + 10 * k + "</v></c>";
        assertThat(read(namespace, "", cell).rows()).containsExactly("10 1 -> 1", "20 2 -> 4", "30 3 -> 9");
    }

    @Test
    void isoDatesAreDates() throws IOException {
        assertThat(read(TRANSITIONAL, "", k -> "<c t='d'><v>2024-01-0" + k + "T00:00:00</v></c>")
                        .notices())
                .contains("'a': it holds dates");
    }

    @Test
    void escapesRunsAndPhoneticGuidesMakeNoOtherLevel() throws IOException {
        assertThat(read(TRANSITIONAL, "", k -> "<c t='s'><v>" + k % 2 + "</v></c>")
                        .features())
                .containsExactly("a=north", "x");
    }

    @Test
    void aConditionalFormatIsNoCellsStyle() throws IOException {
        String styles =
                "<numFmts><numFmt numFmtId='164' formatCode='0.0'/></numFmts><cellXfs><xf numFmtId='0'/><xf numFmtId='164'/></cellXfs>"
                        + "<dxfs><dxf><numFmt numFmtId='164' formatCode='yyyy-mm-dd'/></dxf></dxfs>";
        assertThat(read(TRANSITIONAL, styles, k -> "<c s='1'><v>" + 7 * k + "</v></c>")
                        .rows())
                .startsWith("7 1 -> 1");
    }
}
