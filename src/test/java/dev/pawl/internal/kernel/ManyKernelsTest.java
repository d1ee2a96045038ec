package dev.pawl.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.function.BiConsumer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ManyKernelsTest {
    private static final int ROWS = 7;

    private final Random random = new Random(1);

    @ParameterizedTest
    @CsvSource({"1, 1", "2, 11", "3, 12", "4, 13", "8, 30"})
    void everyKernelAgreesWithItsTwin(int count, int models) {
        int lanes = ManyKernels.lanes(models);
        ManyKernels.Models matrix = new ManyKernels.Models(numbers(10 * lanes), lanes);
        int[] places = {0, 2, 3, 4, 5, 7, 8, 9};
        double[] values = numbers(ROWS * 10);
        double[] other = numbers(10 * lanes);
        agree(lanes, (kernels, out) -> kernels.gather(places, values, 1, count, matrix, out, lanes));
        agree(
                lanes,
                (kernels, out) ->
                        kernels.scatter(places, values, 1, count, new ManyKernels.Models(out, lanes), other, lanes));
        agree(lanes, (kernels, out) -> kernels.pick(places, 0, values, count, matrix, out));
        agree(lanes, (kernels, out) -> kernels.addDots(matrix, other, count, out));
        agree(
                lanes,
                (kernels, out) ->
                        kernels.addProduct(new ManyKernels.Strided(values, 2, ROWS, count, count, 1), matrix, out));
        agree(
                lanes,
                (kernels, out) ->
                        kernels.addProduct(new ManyKernels.Strided(values, 2, count, 1, ROWS, count), matrix, out));
        agree(lanes, (kernels, out) -> {
            double[][] triangle = new double[10][10 * lanes];
            triangle[places[count - 1]] = out;
            kernels.addOuter(places, values, count, matrix, 3, triangle);
        });
    }

    private void agree(int lanes, BiConsumer<ManyKernels, double[]> kernel) {
        double[] fast = numbers(10 * lanes);
        double[] plain = fast.clone();
        kernel.accept(ManyKernels.BEST, fast);
        kernel.accept(new ScalarManyKernels(), plain);
        assertThat(fast).containsExactly(plain, within(1e-12));
    }

    private double[] numbers(int count) {
        return random.doubles(count, -1, 1).toArray();
    }
}
