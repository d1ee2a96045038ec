package dev.pawl.internal.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.pawl.internal.input.schema.IndexedChunk;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.problem.certificate.SufficientStatistics;
import dev.pawl.internal.store.ChunkCodec;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Rows as codes give what the same rows give with a value for each non-zero. */
class CodedBlockTest {
    private static final int ROWS = 40;
    private static final int WIDTH = 90;

    @Property(tries = 60, seed = "1")
    void everyProductIsThatOfTheSparseRows(@ForAll long seed, @ForAll boolean numbers, @ForAll boolean regular) {
        SplittableRandom random = new SplittableRandom(seed);
        BlockBuilder builder = new BlockBuilder();
        addRows(builder, new SplittableRandom(seed), numbers, regular);
        Block plain = builder.buildNumbers();
        addRows(builder, new SplittableRandom(seed), numbers, regular);
        Block coded = builder.build();
        assertThat(plain).isInstanceOf(SparseBlock.class);
        assertThat(coded).isInstanceOf(CodedBlock.class);
        assertThat(coded.bytes()).isLessThan(plain.bytes());

        double[] x =
                random.doubles(Kernels.padded(WIDTH + 1) * ManyKernels.TILE).toArray();
        assertThat(results(coded, x)).containsExactly(results(plain, x), within(1e-11));
        Block stored = ((IndexedChunk) ChunkCodec.read(ChunkCodec.write(new IndexedChunk(coded, 0)), "", 1)).block();
        assertThat(stored).isInstanceOf(CodedBlock.class);
        assertThat(results(stored, x)).containsExactly(results(plain, x), within(1e-11));
        int[] some = IntStream.range(0, WIDTH)
                .filter(j -> j % 7 != Math.floorMod(seed, 7))
                .toArray();
        assertThat(results(new Rows(List.of(coded), WIDTH).on(some).blocks().get(0), x))
                .containsExactly(
                        results(
                                new Rows(List.of(plain), WIDTH)
                                        .on(some)
                                        .blocks()
                                        .get(0),
                                x),
                        within(1e-11));
    }

    private static void addRows(BlockBuilder builder, SplittableRandom random, boolean numbers, boolean regular) {
        for (int row = 0; row < ROWS; row++) {
            for (int first = 0; first < WIDTH; first += 30) {
                if (numbers && random.nextInt(3) > 0) {
                    builder.add(first, random.nextInt(3) == 0 ? 1 : random.nextGaussian());
                }
                if (regular || random.nextInt(4) > 0) {
                    builder.add(first + 1 + random.nextInt(29), 1);
                }
            }
            builder.endRow(random.nextDouble(), 1 + random.nextInt(2));
        }
    }

    private static double[] results(Block block, double[] x) {
        double[] vector = Arrays.copyOf(x, Kernels.padded(WIDTH + 1));
        double[] margins = new double[ROWS];
        double[] sums = new double[vector.length];
        double[] row = new double[vector.length];
        ManyKernels.Models manyMargins = ManyKernels.Models.zeros(ROWS, 1);
        ManyKernels.Models manySums = ManyKernels.Models.zeros(WIDTH, 1);
        block.multiply(3, ROWS - 3, vector, margins);
        block.addRows(3, ROWS - 3, x, sums);
        block.multiply(3, ROWS - 3, new ManyKernels.Models(x, ManyKernels.TILE), manyMargins);
        block.addRows(3, ROWS - 3, new ManyKernels.Models(x, ManyKernels.TILE), manySums);
        block.affine(5, vector, vector, row, 0);
        List<Slice> slices = List.of(new Slice(block, 3, ROWS - 3));
        Moments moments = MomentSums.of(slices, Arrays.copyOf(x, WIDTH + 1));
        return Stream.of(
                        margins,
                        sums,
                        row,
                        manyMargins.values(),
                        manySums.values(),
                        new double[] {block.squaredNorm(5, vector, vector)},
                        moments.present(),
                        moments.sums(),
                        moments.squares(),
                        SufficientStatistics.of(slices, WIDTH).gram().products())
                .flatMapToDouble(Arrays::stream)
                .toArray();
    }
}
