package dev.pawl.internal.report;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CsvTest {
    @ParameterizedTest
    @ValueSource(strings = {"=1+1", "+A1", "-A1", "@SUM(A1)"})
    void aFormulaStaysText(String text) {
        assertThat(CsvCell.cell(text)).isEqualTo("'" + text);
    }

    @ParameterizedTest
    @ValueSource(strings = {"-1", "+1", "-2.5E-7", "-", "yes"})
    void numbersAndWordsAreLeftAlone(String text) {
        assertThat(CsvCell.cell(text)).isEqualTo(text);
    }

    @Test
    void separatorsAndQuotesAreQuoted() {
        assertThat(CsvCell.cell("a, \"b\"")).isEqualTo("\"a, \"\"b\"\"\"");
    }
}
