package dev.pawl.internal.input.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NumberScannerTest {
    private final NumberScanner scanner = new NumberScanner();

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0",
                "-0",
                "+1",
                ".5",
                "5.",
                "1e22",
                "1e23",
                "1E-22",
                "9007199254740991",
                "9007199254740993",
                "18446744073709551617",
                "4.9e-324",
                "2.2250738585072011e-308",
                "1.7976931348623157e308",
                "1e309",
                "1e-99999999999",
                "0.000000000000000000000000000001"
            })
    void awkwardNumbersAreRoundedAsTheJdkRoundsThem(String text) {
        assertAgrees(text);
    }

    @Test
    void randomNumbersAreRoundedAsTheJdkRoundsThem() {
        SplittableRandom random = new SplittableRandom(1);
        for (int k = 0; k < 20_000; k++) {
            String exponent = random.nextBoolean() ? "" : "e" + random.nextInt(-40, 40);
            assertAgrees((random.nextBoolean() ? "-" : "") + digits(random) + "." + digits(random) + exponent);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "-", ".", "e5", "NaN", "Infinity", "--1"})
    void whatHasNoDigitsIsNoNumber(String text) {
        assertThat(scanner.scan((text + "\n").getBytes(UTF_8), 0, (byte) '.')).isNaN();
    }

    @ParameterizedTest
    @CsvSource({"1e, 1", "1e+, 1", "1.5.2, 3", "0x10, 1", "12d, 2"})
    void theScanStopsWhereTheNumberDoes(String text, int end) {
        scanner.scan((text + "\n").getBytes(UTF_8), 0, (byte) '.');
        assertThat(scanner.end()).isEqualTo(end);
    }

    private static String digits(SplittableRandom random) {
        return random.ints(random.nextInt(1, 14), 0, 10)
                .mapToObj(Integer::toString)
                .collect(Collectors.joining());
    }

    private void assertAgrees(String text) {
        for (char point : new char[] {'.', ','}) {
            double value = scanner.scan((text.replace('.', point) + "\n").getBytes(UTF_8), 0, (byte) point);
            assertThat(Double.doubleToLongBits(value))
                    .as(text)
                    .isEqualTo(Double.doubleToLongBits(Double.parseDouble(text)));
            assertThat(scanner.end()).isEqualTo(text.length());
        }
    }
}
