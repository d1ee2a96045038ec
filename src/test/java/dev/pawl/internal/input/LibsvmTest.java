package dev.pawl.internal.input;

import static dev.pawl.internal.input.table.Reading.assertRefused;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.table.Reading;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LibsvmTest {
    @Test
    void queriesRemarksSignsBlankLinesAndEmptyRowsAreRead() {
        assertThat(Reading.of("# made up\r\n-1\r\n1 qid:7 9:2 4:1 # remark\r\n\r\n+1\t1:.5 \r\n")
                        .rows())
                .containsExactly("0 0 0 0 0 0 0 0 0 -> -1", "0 0 0 1 0 0 0 0 2 -> 1", "0.5 0 0 0 0 0 0 0 0 -> 1");
    }

    @Test
    void anIndexZeroAnywhereMakesTheFileZeroBased() {
        Reading reading = Reading.of("1 2:5\n2 0:3\n");
        assertThat(reading.rows()).containsExactly("0 0 5 -> 1", "3 0 0 -> 2");
        assertThat(reading.data().schema()).isEqualTo(new Schema.Indexed(0, 3));
    }

    @ParameterizedTest
    @CsvSource({
        "1 4:1 4:2, given twice",
        "1 4:0 2:1 4:2, given twice",
        "1 4:NaN, not a finite number",
        "1 4:Inf, not a finite number",
        "NaN 4:1, the label",
        "1 4:1e200, square overflows",
        "1 16777217:1, past the limit",
        "1 99999999999999999999:1, past the limit",
        "1 -4:1, not a pair",
        "'1 4:1,5', decimal point",
        "4:1, no label"
    })
    void aBadLineIsRefusedWithItsNumber(String line, String fault) {
        assertRefused(line + "\n", "data, line 1", fault);
        assertRefused("1 1:1\n\n" + line + "\n", "data, line 3", fault);
    }

    @Test
    void optionsForTablesAreRefusedNotIgnored() {
        assertRefused("1 1:1\n".getBytes(UTF_8), ReadOptions.builder().target("y"), "LIBSVM", "--target");
    }
}
