package dev.pawl.internal.input.table;

import static dev.pawl.internal.input.table.Reading.assertRefused;
import static dev.pawl.internal.input.table.Reading.lines;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.api.ReadOptions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ColumnKindsTest {
    private static final String GAPS = "x,kind,y\n1,a,1\nNA,b,2\n5,,3\n3,a,4\n100,b,\n";

    @Test
    void missingNumbersBecomeTheMeanAndMissingTextsALevel() {
        Reading reading = Reading.of(GAPS);
        assertThat(reading.features()).containsExactly("x", "kind=a", "kind=b", "kind=(missing)");
        assertThat(reading.rows()).containsExactly("1 1 0 0 -> 1", "3 0 1 0 -> 2", "5 0 0 1 -> 3", "3 1 0 0 -> 4");
        assertThat(reading.notices()).contains("dropped 1 row without a target", "filled 1 missing cell of 'x'");
    }

    @Test
    void rowsWithMissingCellsAreDroppedOrRefusedOnRequest() {
        Reading reading = Reading.of(GAPS, ReadOptions.builder().missing(ReadOptions.Missing.DROP));
        assertThat(reading.rows()).containsExactly("1 1 0 -> 1", "3 1 0 -> 4");
        assertThat(reading.notices()).contains("dropped 2 rows with a missing cell");
        assertRefused(
                GAPS.getBytes(UTF_8), ReadOptions.builder().missing(ReadOptions.Missing.FAIL), "line 3", "column 'x'");
    }

    @Test
    void aMissingNumberIsMatchedByValue() {
        Reading reading = Reading.of(
                "x;y\n1,5;1\n-200,0;2\n2,5;3\n", ReadOptions.builder().na(List.of("-200")));
        assertThat(reading.rows()).contains("2 -> 2");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "2024-03-1#",
                "1#.03.2024",
                "3/1#/24 10:15 PM",
                "2024-03-1#T10:00:00Z",
                "1# March 2024",
                "Mar-2#",
                "202#Q1",
                "10:1#:00"
            })
    void datesAreLeftOutWithANotice(String form) {
        Reading reading = Reading.of("when,x,y\n" + lines(9, k -> form.replace("#", "" + k % 3) + "," + k + ",1"));
        assertThat(reading.features()).containsExactly("x");
        assertThat(reading.notices()).contains("'when'", "dates");
    }

    @Test
    void identifiersAreLeftOutUnlessTheyAreAskedFor() {
        String text = "user_id,name,x,y\n" + lines(5, k -> 7 * k + ",n" + k + "," + k + ",1");
        assertThat(Reading.of(text).features()).containsExactly("x");
        assertThat(Reading.of(text).notices()).contains("'user_id'", "'name'");
        assertThat(Reading.of(text, ReadOptions.builder().text(List.of("name"))).features())
                .hasSize(6);
    }

    @Test
    void aColumnThatCountsTheRowsUnderAnyOtherNameIsKeptWithANotice() {
        Reading reading = Reading.of("t,y\n" + lines(30, k -> k + ",1"));
        assertThat(reading.features()).containsExactly("t");
        assertThat(reading.notices()).contains("'t' counts the rows", "--ignore");
    }

    @Test
    void oneTypoAmongNumbersIsRefusedWithItsPlace() {
        assertRefused("x,y\n" + lines(1000, k -> k == 700 ? "7O0,1" : k + ",1"), "line 702", "column 'x'", "'7O0'");
        assertRefused("x,y\n" + lines(10, k -> k == 7 ? "1,n/k" : "1," + k), "line 9", "column 'y'", "--na");
    }

    @Test
    void aFewCodesWithAWordAreLevels() {
        assertThat(Reading.of("doors,y\n"
                                + lines(9, k -> List.of("2", "4", "5+").get(k % 3) + ",1"))
                        .features())
                .containsExactly("doors=2", "doors=4", "doors=5+");
    }

    @ParameterizedTest
    @ValueSource(strings = {"inf", "-Infinity", "1e200", "1e999"})
    void numbersThatCannotBeDataAreRefusedHoweverOftenTheyCome(String cell) {
        assertRefused("x,y\n1,1\n" + lines(5, k -> cell + ",1"), "line 3", "column 'x'", cell);
        assertRefused("x,y\n1,1\n" + lines(5, k -> "1," + cell), "line 3", "column 'y'", cell);
    }

    @Test
    void suchCellsAreHarmlessInTextAndInIgnoredColumns() {
        String text =
                "side,ratio,y\n" + lines(6, k -> List.of("inf", "sup", "12e400").get(k % 3) + ",inf," + k);
        assertThat(Reading.of(text, ReadOptions.builder().ignore(List.of("ratio")))
                        .features())
                .containsExactly("side=12e400", "side=inf", "side=sup");
    }

    @Test
    void numbersWithAUnitAreNotTakenForIdentifiers() {
        assertThat(Reading.of("mass,x,y\n" + lines(30, k -> k + ".5 kg,1,2")).rows())
                .contains("29.5 1 -> 2");
        assertRefused("mass;x;y\n" + lines(30, k -> k + 1 + ",500 kg;1;2"), "line 2", "column 'mass'", "decimal comma");
    }

    @Test
    void aHeaderThatComesAgainIsNamed() {
        assertRefused("x,y\n1,2\n3,4\n5,6\n".repeat(2), "line 5", "header comes again");
    }

    @Test
    void percentagesAreHundredths() {
        Reading reading = Reading.of("x,y\n50%,1\n12.5 %,2\n");
        assertThat(reading.rows()).containsExactly("0.5 -> 1", "0.125 -> 2");
        assertThat(reading.notices()).contains("percent");
    }

    @ParameterizedTest
    @ValueSource(strings = {"Sale Price", "sale_price", " SALEPRICE ", "1"})
    void aColumnIsNamedWhateverItsCaseOrSpacingOrByNumber(String name) {
        assertThat(Reading.of("Sale Price,x\n1,2\n3,4\n", ReadOptions.builder().target(name))
                        .rows())
                .containsExactly("2 -> 1", "4 -> 3");
    }

    @Test
    void anUnknownNameListsTheColumns() {
        assertRefused(GAPS.getBytes(UTF_8), ReadOptions.builder().target("z"), "'z'", "--target", "'x', 'kind', 'y'");
    }

    @Test
    void columnsOfOneNameAreToldApart() {
        Reading reading = Reading.of("x,x,y\n1,2,3\n4,5,6\n");
        assertThat(reading.features()).containsExactly("x", "x.1");
        assertThat(reading.notices()).contains("more than one column is named 'x'");
    }

    @Test
    void aNegativeWeightIsRefused() {
        assertRefused(
                "x,w,y\n1,1,1\n2,-1,2\n".getBytes(UTF_8), ReadOptions.builder().weight("w"), "line 3", "column 'w'");
    }
}
