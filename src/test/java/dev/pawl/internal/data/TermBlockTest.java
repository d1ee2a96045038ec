package dev.pawl.internal.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.ManyKernels.Models;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.assertj.core.data.Offset;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Rows with a basis against their twin, whose features are formed here by the definition. */
class TermBlockTest {
    private static final int ROWS = 40;
    private static final int WIDTH = 11;
    private static final int PADDED = Kernels.padded(WIDTH + 1);
    private static final Offset<Double> ROUNDING = within(1e-11);

    private final double[] formed = new double[ROWS * WIDTH + Kernels.PAD];

    /** Two plain columns, a term of three intervals on the next four, and one of five cells on the last five. */
    private TermBlock rows(Random random) {
        double[][] cells = new double[11][WIDTH];
        BlockBuilder basis = new BlockBuilder();
        for (int cell = 0; cell < cells.length; cell++) {
            for (int j = cell < 6 ? 2 : 6; j < (cell < 6 ? 6 : WIDTH); j++) {
                if ((j + (cell < 6 ? cell / 2 : cell)) % 3 != 0) {
                    cells[cell][j] = cell == 2 && j == 3 ? 0 : random.nextGaussian();
                    basis.add(j, cells[cell][j]);
                }
            }
            basis.endRow(0, 1);
        }
        BlockBuilder plain = new BlockBuilder();
        BlockBuilder slopes = new BlockBuilder();
        int[] codes = new int[2 * ROWS];
        for (int row = 0; row < ROWS; row++) {
            codes[2 * row] = 2 * random.nextInt(3);
            codes[2 * row + 1] = 6 + random.nextInt(5);
            double share = random.nextBoolean() ? 0 : random.nextDouble();
            if (share != 0) {
                slopes.add(codes[2 * row] + 1, share);
            }
            slopes.endRow(0, 1);
            for (int j = 0; j < WIDTH; j++) {
                formed[row * WIDTH + j] =
                        cells[codes[2 * row]][j] + share * cells[codes[2 * row] + 1][j] + cells[codes[2 * row + 1]][j];
            }
            formed[row * WIDTH + row % 2] = random.nextGaussian();
            plain.add(row % 2, formed[row * WIDTH + row % 2]);
            plain.endRow(random.nextGaussian(), 1 + random.nextDouble());
        }
        return new TermBlock(
                plain.build(), Codes.regular(codes, 2), slopes.buildSparse(11), new Basis(basis.buildSparse(WIDTH), 9));
    }

    private static double[] vector(Random random, int length, int room) {
        return Arrays.copyOf(random.doubles(length, -1, 1).toArray(), room);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void aPassGivesWhatTheFormedRowsDo(int seed) {
        Random random = new Random(seed);
        TermBlock block = rows(random);
        Block twin = new DenseBlock(formed, WIDTH, block.targets(), block.weights());
        for (int lanes : new int[] {1, 12}) {
            Models x = new Models(vector(random, WIDTH * lanes, PADDED * lanes), lanes);
            Models factors = new Models(vector(random, ROWS * lanes, ROWS * lanes), lanes);
            List<double[][]> found = List.of(block, twin).stream()
                    .map(rows -> {
                        Models margins = new Models(new double[ROWS * lanes], lanes);
                        new Multiplier(x).apply(rows, 3, 32, margins);
                        Accumulator sums = new Accumulator(new Models(new double[PADDED * lanes], lanes));
                        sums.add(rows, 3, 32, factors);
                        return new double[][] {margins.values(), Arrays.copyOf(sums.finish(), WIDTH * lanes)};
                    })
                    .toList();
            assertThat(found.get(0)[0]).containsExactly(found.get(1)[0], ROUNDING);
            assertThat(found.get(0)[1]).containsExactly(found.get(1)[1], ROUNDING);
        }
        double[] shift = vector(random, WIDTH + 1, WIDTH + 1);
        Moments moments = MomentSums.of(List.of(new Slice(block, 0, ROWS)), shift);
        Moments expected = MomentSums.of(List.of(new Slice(twin, 0, ROWS)), shift);
        assertThat(moments.present()).containsExactly(expected.present(), ROUNDING);
        assertThat(moments.sums()).containsExactly(expected.sums(), ROUNDING);
        assertThat(moments.squares()).containsExactly(expected.squares(), ROUNDING);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void aStepSeesEachRowAsIfItWereFormed(int seed) {
        Random random = new Random(seed);
        TermBlock block = rows(random);
        Block twin = new DenseBlock(formed, WIDTH, block.targets(), block.weights());
        double[] factor = vector(random, WIDTH, PADDED);
        double[] offset = vector(random, WIDTH, PADDED);
        for (int i = 0; i < ROWS; i++) {
            int row = i;
            List<double[]> found = List.of(block, twin).stream()
                    .map(rows -> {
                        double[] all = new double[4 * PADDED];
                        rows.addRows(row, 1, new double[] {0.3}, all);
                        rows.affine(row, factor, offset, all, PADDED);
                        int[] columns = new int[WIDTH];
                        double[] values = new double[PADDED];
                        for (int k = rows.nonzeros(row, columns, values) - 1; k >= 0; k--) {
                            all[2 * PADDED + k] = values[k] + 100 * columns[k];
                        }
                        rows.multiply(row, 1, factor, values);
                        all[3 * PADDED] = values[0];
                        all[3 * PADDED + 1] = rows.squaredNorm(row, factor, offset);
                        Arrays.fill(all, WIDTH, PADDED, 0);
                        return all;
                    })
                    .toList();
            assertThat(found.get(0)).containsExactly(found.get(1), ROUNDING);
        }
    }
}
