package dev.pawl.internal.input.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import dev.pawl.api.ReadOptions;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Reports with totals and other summaries read like their plain rows. */
class SummaryRowsTest {
    private static final String HEADER = "name,x,y\n";
    private static final String FIRST = "a,1,9\nb,2,7\nc,3,8\n";
    private static final String SECOND = "d,4,4\ne,5,3\nf,6,5\n";

    private static Reading read(String body) {
        return Reading.of(HEADER + body, ReadOptions.builder().ignore(List.of("name")));
    }

    static Stream<Arguments> reports() {
        return Stream.of(
                argumentSet("above a source", FIRST + SECOND + "Total,21,36\nSource: own,,\n"),
                argumentSet("with an average", FIRST + SECOND + "Total,21,36\nAverage,3.5,6\n"),
                argumentSet("under the header", "Total,21,36\n" + FIRST + SECOND),
                argumentSet("subtotals", FIRST + "Subtotal,6,24\n" + SECOND + "Subtotal,15,12\nGrand Total,21,36\n"),
                argumentSet("named subtotals", FIRST + "East Total,6,24\n" + SECOND + "West Total,15,12\n"),
                argumentSet(
                        "subtotals above", "Total,21,36\nTotal East,6,24\n" + FIRST + "Total West,15,12\n" + SECOND),
                argumentSet(
                        "a mean after each total",
                        FIRST + "Sum,6,24\nAverage,2,8\n" + SECOND + "Sum,15,12\nAverage,5,4\n"),
                argumentSet("statistics", FIRST + SECOND + "Mean,3.5,6\nMin,1,3\nMax,6,9\nMedian,3.5,6\n"),
                argumentSet("another name", FIRST + SECOND + "All regions,21,36\n"),
                argumentSet("no name", ",21,36\n" + FIRST + SECOND),
                argumentSet("rounded", FIRST + SECOND + "Gesamt:,21.05,36\nNote,,\n"));
    }

    @ParameterizedTest
    @MethodSource("reports")
    void summariesAreLeftOutWithANotice(String body) {
        Reading report = read(body);
        assertThat(report.rows()).isEqualTo(read(FIRST + SECOND).rows());
        assertThat(report.notices()).contains("holds totals");
    }

    @Test
    void namesThatOnlyLookLikeSummariesStay() {
        assertThat(read(FIRST + "Max,3,9\n" + SECOND + "Total Recall,2,2\n").rows())
                .hasSize(8);
        assertThat(read(FIRST + "Average,2,8\n" + SECOND + "Average,3,6\n").rows())
                .hasSize(8);
        assertThat(read(FIRST + SECOND + "Max,2,2\n").rows()).hasSize(7);
        Reading firm = read(FIRST + "Total,2,2\n" + SECOND);
        assertThat(firm.rows()).hasSize(7);
        assertThat(firm.notices()).contains("kept the rows named 'Total' that do not add up");
    }

    @Test
    void subtotalsAreFollowedFromChunkToChunk() {
        int rows = 60_000;
        String group = Reading.lines(rows, i -> "some shop of the group," + (1 + i % 2) + "," + (1 + i % 3));
        String subtotal = "Subtotal," + 3 * rows / 2 + "," + 2 * rows + "\n";
        assertThat(read("Total," + 3 * rows + "," + 4 * rows + "\n" + group + subtotal + group + subtotal
                                + "Mean,1.5,2\n")
                        .rows())
                .hasSize(2 * rows);
    }

    @ParameterizedTest
    @ValueSource(strings = {"sum", "Total", "Toothpaste %d Total"})
    void aCommonLevelWithSuchANameLosesNoRowAmongSmallNumbers(String level) {
        Random random = new Random(1);
        String rows = Reading.lines(
                3000,
                i -> (i % 3 == 2 && i > 9 ? level.formatted(i) : "other") + "," + (1 + random.nextInt(3)) + ","
                        + (1 + random.nextInt(9)));
        assertThat(read(rows + "last,1,1\n").rows()).hasSize(3001);
    }
}
