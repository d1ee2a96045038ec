package dev.pawl.internal.input.cells;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Dates as people write them, against the JDK's reading of their ISO form. */
class DatesTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "2024-03-31|2024-03-31T00:00:00Z",
                "2024/3/31 14:05|2024-03-31T14:05:00Z",
                "2024-03-31T14:05:06.5+02:00|2024-03-31T12:05:06.500Z",
                "31.3.24|2024-03-31T00:00:00Z",
                "3/31/2024 12:05 AM|2024-03-31T00:05:00Z",
                "31/03/1999 2:05 p.m.|1999-03-31T14:05:00Z",
                "Sun, 31 Mar 2024 14:05:06 GMT|2024-03-31T14:05:06Z",
                "March 1st, 2024|2024-03-01T00:00:00Z",
                "Mar-24|2024-03-01T00:00:00Z",
                "2024-03|2024-03-01T00:00:00Z",
                "Q2 2024|2024-04-01T00:00:00Z",
                "2025-W01|2024-12-30T00:00:00Z",
                "20240331T140506Z|2024-03-31T14:05:06Z",
                "01:30|1970-01-01T01:30:00Z"
            })
    void aDateIsItsInstant(String text, Instant instant) {
        assertThat(Dates.read(List.of(text)).seconds()).containsExactly(instant.toEpochMilli() / 1e3);
    }

    @Test
    void otherTextsAreNoDates() {
        for (double seconds : Dates.read(List.of(
                        "", "soon", "2024-13-01", "31 Foo 2024", "1-2-3-4", "12345678901234567890-1", "Q7 2024"))
                .seconds()) {
            assertThat(seconds).isNaN();
        }
    }

    @Test
    void aColumnIsAmbiguousOnlyWhereItsOrderIs() {
        assertThat(Dates.read(List.of("1/2/2024", "2/1/2024")).ambiguous()).isTrue();
        assertThat(Dates.read(List.of("1/2/2024", "1/3/2024")).ambiguous()).isFalse();
        assertThat(Dates.read(List.of("1/2/2024", "2/1/2024", "2/13/2024")).seconds())
                .isSorted();
    }
}
