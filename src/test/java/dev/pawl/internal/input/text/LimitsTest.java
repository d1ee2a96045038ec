package dev.pawl.internal.input.text;

import static dev.pawl.internal.input.table.Reading.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.internal.input.table.Reading;
import org.junit.jupiter.api.Test;

class LimitsTest {
    @Test
    void aLinePastTheLimitIsRefused() {
        assertRefused("x,y\n" + "1,2\n".repeat(9) + "7".repeat(Limits.LINE_BYTES + 1), "line 11", "64 MiB");
    }

    @Test
    void columnsAreReadUpToTheLimit() {
        String row = "1,".repeat(Limits.COLUMNS - 1) + "1\n";
        assertThat(Reading.of(row + row).data().features()).isEqualTo(Limits.COLUMNS - 1);
        assertRefused("1," + row, "line 1", "limit of " + Limits.COLUMNS);
    }

    @Test
    void shortRowsUnderAVeryWideEmptyHeaderStayShort() {
        Reading reading = Reading.of("x,y" + ",".repeat(16_000) + "\n" + "1,2\n".repeat(100_000));
        assertThat(reading.data().rows()).isEqualTo(100_000);
        assertThat(reading.features()).containsExactly("x");
    }
}
