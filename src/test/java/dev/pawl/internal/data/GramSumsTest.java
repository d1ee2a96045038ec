package dev.pawl.internal.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.pawl.internal.data.gram.Gram;
import dev.pawl.internal.data.gram.GramSums;
import dev.pawl.internal.kernel.Vectors;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GramSumsTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 5, 23, 54, 140})
    void frequentRareAndDenseRowsSumToThePlainProducts(int width) {
        Random random = new Random(width);
        GramSums sums = new GramSums(width, true);
        double[][] plain = new double[width + 2][width + 2];
        // The later blocks are unlike the first, from which the frequent columns are chosen.
        for (double density : new double[] {0.05, 0.3, 1, 0}) {
            BlockBuilder builder = new BlockBuilder();
            for (int i = 0; i < 200; i++) {
                double[] row = new double[width + 2];
                for (int j = 0; j < width; j++) {
                    if (random.nextDouble() < (j % 7 == 3 ? 0.8 : density)) {
                        row[j] = random.nextGaussian();
                        builder.add(j, row[j]);
                    }
                }
                row[width] = random.nextGaussian();
                row[width + 1] = 1;
                double weight = i % 4 * 0.5;
                builder.endRow(row[width], weight);
                IntStream.range(0, row.length).forEach(j -> Vectors.add(weight * row[j], row, plain[j]));
            }
            Slice slice = new Slice(builder.build(), 0, 200);
            sums.add(slice, slice.weights(new double[Slice.MAX_ROWS]));
        }

        Gram gram = sums.finish();

        for (int j = 0; j <= width; j++) {
            for (int k = 0; k <= j; k++) {
                assertThat(gram.at(j, k)).isCloseTo(plain[j][k], within(1e-10));
            }
            assertThat(gram.sums()[j]).isCloseTo(plain[width + 1][j], within(1e-10));
        }
        assertThat(gram.total()).isCloseTo(plain[width + 1][width + 1], within(1e-10));
    }
}
