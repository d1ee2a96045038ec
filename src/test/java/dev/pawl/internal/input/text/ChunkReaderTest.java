package dev.pawl.internal.input.text;

import static dev.pawl.internal.input.table.Reading.assertRefused;
import static dev.pawl.internal.input.table.Reading.lines;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.internal.input.table.Reading;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each file here is longer than a chunk of 512 KiB. */
class ChunkReaderTest {
    private static final int ROWS = 50_000;

    @ParameterizedTest
    @ValueSource(strings = {"\n", "\r\n", "\r"})
    void quotedLineBreaksNeitherSplitRowsNorShiftLineNumbers(String end) {
        String text = ("Title\n\nx,note,y\n" + lines(ROWS, k -> k + ",\"one, \"\"two\"\"\nthree\"," + k % 7))
                .replace("\n", end);
        assertThat(Reading.of(text).rows())
                .isEqualTo(IntStream.range(0, ROWS)
                        .mapToObj(k -> k + " 1 -> " + k % 7)
                        .toList());
        assertRefused(text + "1,a,2,3", "line " + (2 * ROWS + 4) + ",");
        assertRefused(text + "l0,a,2", "line " + (2 * ROWS + 4) + ", column 'x'");
        assertThat(Reading.of(text + "The end").notices()).contains("from line " + (2 * ROWS + 4));
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6})
    void aChunkMayEndAtAnyByteOfALine(int shift) {
        String padding = " ".repeat(shift);
        assertRefused(padding + "1 1:2\r\n".repeat(80_000) + "1 x\r\n", "line 80001,");
        assertRefused(padding + "x,y\r\n" + "\"1\",2\r\n".repeat(80_000) + "1\r\n", "line 80002:");
    }

    @Test
    void anIndexZeroInTheLastChunkShiftsTheFirst() {
        assertThat(Reading.of("1 1:2\n".repeat(100_000) + "3 0:4\n").rows())
                .startsWith("0 2 -> 1")
                .endsWith("4 0 -> 3");
    }

    @Test
    void aLineMayBeLongerThanAChunk() {
        String wide = "1 " + lines(100_000, k -> (k + 1) + ":1").replace('\n', ' ') + "\n";
        Reading reading = Reading.of(wide + "2 1:1\n".repeat(5) + wide);
        assertThat(reading.data().rows()).isEqualTo(7);
        assertThat(reading.data().features()).isEqualTo(100_000);
    }
}
