package dev.pawl.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** One contract for the kernels in use, against their scalar twins, at every awkward length. */
class KernelsTest {
    private static final Kernels TWIN = new ScalarKernels();
    private static final int ROWS = 7;
    private static final int AT = 3;

    private final Random random = new Random(1);

    static IntStream widths() {
        return IntStream.concat(IntStream.rangeClosed(0, 26), IntStream.of(47, 48, 49, 131));
    }

    @Test
    void theKernelsAndTheBlasAreThoseThatTheBuildAskedFor() {
        boolean plain = Boolean.getBoolean("pawl.test.plain");
        assertThat(Kernels.BEST.name()).isEqualTo(plain ? "scalar" : "simd");
        assertThat(Netlib.name()).isIn(plain ? List.of("java") : List.of("java", "native"));
    }

    @ParameterizedTest
    @MethodSource("widths")
    void everyKernelAgreesWithItsTwin(int width) {
        double[] rows = numbers(AT + ROWS * width + Kernels.PAD);
        rows[AT + width / 2] = 0;
        double[] x = numbers(Kernels.padded(width + 1) + 8);
        double[] y = numbers(x.length);
        double[] weights = numbers(ROWS);
        agree(1, (kernels, out) -> out[0] = kernels.dot(rows, AT, x, 0, width));
        agree(1, (kernels, out) -> out[0] = kernels.squaredNorm(rows, AT, width, x, y));
        agree(width + 2, (kernels, out) -> kernels.axpy(0.7, rows, AT, out, 1, width));
        agree(ROWS, (kernels, out) -> kernels.multiply(rows, AT, width, ROWS, x, out));
        agree(x.length + 1, (kernels, out) -> kernels.affine(rows, AT, width, x, y, out, 1));
        for (int count : new int[] {1, 2, ROWS}) {
            agree(x.length, (kernels, out) -> kernels.addRows(rows, AT, width, count, weights, out));
        }
        for (int which = 0; which < 3; which++) {
            int shown = which;
            agree(x.length, (kernels, out) -> {
                double[][] sums = new double[3][x.length];
                sums[shown] = out;
                kernels.addMoments(rows, AT, width, ROWS, weights, x, sums);
            });
        }
    }

    @ParameterizedTest
    @MethodSource("widths")
    void syrkAgreesOnEveryBackEnd(int width) {
        int stride = Kernels.tiled(width + 1);
        double[] panel = numbers(ROWS * stride);
        Arrays.setAll(panel, at -> at % stride / 6 % 2 == 1 ? 0 : panel[at]);
        double[][] grams = new double[3][stride * stride];
        TWIN.addGram(panel, width + 1, ROWS, grams[0]);
        Kernels.BEST.addGram(panel, width + 1, ROWS, grams[1]);
        Netlib.addGram(panel, stride, width + 1, ROWS, grams[2]);
        double[][] lower = Arrays.stream(grams)
                .map(gram -> IntStream.range(0, (width + 1) * stride)
                        .filter(at -> at % stride <= at / stride)
                        .mapToDouble(at -> gram[at])
                        .toArray())
                .toArray(double[][]::new);
        assertThat(lower[1]).containsExactly(lower[0], within(1e-12));
        assertThat(lower[2]).containsExactly(lower[0], within(1e-12));
    }

    @ParameterizedTest
    @MethodSource("widths")
    void theFusedStepAgreesWithItsTwinAndGivesExactZeros(int width) {
        StepState[] states = {new StepState(width + 1, 0.5), new StepState(width + 1, 0.5)};
        int length = states[0].x.length;
        double[] rows = numbers(2 * length);
        for (Function<StepState, double[]> part : List.<Function<StepState, double[]>>of(
                s -> s.x, s -> s.previous, s -> s.drift, s -> s.threshold, s -> s.shrink)) {
            double[] values = random.doubles(length).toArray();
            Arrays.stream(states).forEach(state -> System.arraycopy(values, 0, part.apply(state), 0, length));
        }
        assertThat(Kernels.BEST.step(states[0], 0.3, rows, 0, length))
                .isCloseTo(TWIN.step(states[1], 0.3, rows, 0, length), within(1e-12));
        assertThat(states[0].x).containsExactly(states[1].x, within(1e-14));
        assertThat(states[0].previous).containsExactly(states[1].previous);
        assertThat(Vectors.nonzeros(states[0].x)).isEqualTo(Vectors.nonzeros(states[1].x));
    }

    @Test
    void softplusIsRightToTheLastPlacesOverItsWholeRange() {
        double[] t = DoubleStream.concat(
                        DoubleStream.of(0, -0.0, 1e-300, -37, 37, 699, -699, 1e300),
                        random.doubles(4000).map(u -> Math.sinh(14 * u - 7)))
                .toArray();
        double[] values = new double[t.length];
        double[] slopes = new double[t.length];
        Kernels.BEST.softplus(t, t.length, values, slopes);
        for (int i = 0; i < t.length; i++) {
            double value = t[i] > 40 ? t[i] : StrictMath.log1p(StrictMath.exp(t[i]));
            double slope = 1 / (1 + StrictMath.exp(-t[i]));
            assertThat(values[i]).isCloseTo(value, within(4 * Math.ulp(value)));
            assertThat(slopes[i]).isCloseTo(slope, within(4 * Math.ulp(slope)));
        }
    }

    @ParameterizedTest
    @CsvSource({"5, false", "5, true", "300, false", "300, true"})
    void choleskySolvesAndLeavesOutADependentColumn(int size, boolean collinear) {
        double[][] columns =
                Stream.generate(() -> numbers(2 * size)).limit(size).toArray(double[][]::new);
        columns[3] = collinear ? Vectors.plus(columns[0], -2, columns[1]) : columns[3];
        double[] matrix = IntStream.range(0, size * size)
                .mapToDouble(at -> Vectors.dot(columns[at / size], columns[at % size]))
                .toArray();
        double[] right = new double[size];
        double[] again = new double[size];
        Netlib.multiply(matrix, numbers(size), right);
        double[] solved = Cholesky.of(matrix, size, 1e-12).solve(right);
        Netlib.multiply(matrix, solved, again);
        assertThat(again).containsExactly(right, within(1e-8));
        assertThat(solved[3] == 0).isEqualTo(collinear);
    }

    private void agree(int length, BiConsumer<Kernels, double[]> call) {
        double[] expected = numbers(length);
        double[] actual = expected.clone();
        call.accept(TWIN, expected);
        call.accept(Kernels.BEST, actual);
        assertThat(actual).containsExactly(expected, within(1e-11));
    }

    private double[] numbers(int length) {
        return random.doubles(length, -1, 1).toArray();
    }

    @Test
    void expIsRightToTheLastPlacesAndStopsGrowing() {
        double[] t = random.doubles(4000).map(u -> Math.sinh(14 * u - 7)).toArray();
        double[] out = new double[t.length];
        Kernels.BEST.exp(t, t.length, out, new double[t.length]);
        for (int i = 0; i < t.length; i++) {
            double expected = StrictMath.exp(Math.min(t[i], Kernels.HIGHEST_POWER));
            assertThat(out[i]).isCloseTo(expected, within(4 * Math.ulp(expected)));
        }
    }
}
