package dev.pawl.internal.input.cells;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CellGridTest {
    private static double cell(Random random, double texts) {
        return random.nextDouble() < texts
                ? Cells.text(random.nextInt(50))
                : random.nextInt(4) == 0 ? Cells.missing(random.nextInt(3)) : random.nextGaussian();
    }

    @Test
    void everyCellComesBackBitForBitAndNoTextLiesAmongTheDoubles() {
        Random random = new Random(1);
        double[] texts = {0, 1, 0.02, 0, 0.7};
        CellGrid room = new CellGrid(0, texts.length);
        for (int chunk = 0; chunk < 30; chunk++) {
            double[][] plain = new double[1 + random.nextInt(90)][texts.length];
            for (int row = 0; row < plain.length; row++) {
                Arrays.setAll(plain[row], column -> cell(random, texts[column]));
                room.reserve(row + 1);
                for (int column = 0; column < texts.length; column++) {
                    room.set(row, column, cell(random, texts[column] == 1 ? 0.5 : 0));
                    room.set(row, column, plain[row][column]);
                }
            }
            for (CellGrid grid : List.of(
                    room.take(plain.length),
                    CellGrid.of(plain.length, texts.length, (row, column) -> plain[row][column]))) {
                for (int at = 0; at < plain.length * texts.length; at++) {
                    assertThat(Double.doubleToRawLongBits(grid.at(at / texts.length, at % texts.length)))
                            .isEqualTo(Double.doubleToRawLongBits(plain[at / texts.length][at % texts.length]));
                }
                long withoutText = IntStream.range(0, texts.length)
                        .filter(column -> Arrays.stream(plain).noneMatch(row -> Cells.isText(row[column])))
                        .count();
                assertThat(grid.numbers()).hasSize((int) withoutText * plain.length);
            }
        }
    }
}
