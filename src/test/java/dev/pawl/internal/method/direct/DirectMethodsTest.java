package dev.pawl.internal.method.direct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.pawl.Pawl;
import dev.pawl.api.Loss;
import dev.pawl.api.Model;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Row;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.internal.cli.Cli;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.testing.Actors;
import dev.pawl.testing.Sample;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The Gram matrix, working sets and conjugate gradients, and auto's choice among them. */
class DirectMethodsTest {
    @ParameterizedTest
    @CsvSource({"SQUARED, 0.05, 0", "SQUARED, 0, 0.1", "SQUARED, 0.02, 0.1", "LOGISTIC, 0.03, 0", "LOGISTIC, 0, 0.1"})
    void wideDataIsSolvedExactly(Loss loss, double l1, double l2) {
        Sample sample = Sample.random(new Random(1), 30, 400, 0.5, loss, true, false);
        Settings.Builder settings = Settings.builder().loss(loss).l1(l1).l2(l2).tol(1e-11);
        Model model = Actors.fit(sample.dataset(), settings);
        assertThat(model.solver()).isIn(Solver.GRAM, Solver.NEWTON);
        assertThat(model.converged()).isTrue();
        assertThat(sample.objective(settings.build(), model))
                .isCloseTo(sample.minimum(settings.build()), within(1e-10));
    }

    @ParameterizedTest
    @CsvSource({"1e-6, 1", "1e-13, 2"})
    void manyRowsAreCertifiedFromTheirSumsWhereRoundingAllows(double tol, double passes) {
        Sample sample = Sample.dense(4, 70_000, 8, Loss.SQUARED);
        Settings.Builder settings = Settings.builder().l1(0.01).tol(tol);
        Model model = Actors.fit(sample.dataset(), settings);
        assertThat(model.converged()).isTrue();
        assertThat(model.passes()).isEqualTo(passes);
        assertThat(model.objective()).isCloseTo(sample.objective(settings.build(), model), within(1e-12));
        Model stochastic =
                Actors.fit(sample.dataset(), settings.solver(Solver.SVRG_SD).tol(1e-12));
        assertThat(model.objective()).isCloseTo(stochastic.objective(), within(1e-11));
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "0.001, 0", "0, 1e-12", "0.001, 0.001"})
    void collinearColumnsChangeNoPrediction(double l1, double l2) {
        Sample plain = Sample.dense(2, 200, 3, Loss.SQUARED);
        Sample doubled = new Sample(
                Arrays.stream(plain.rows())
                        .map(row -> new double[] {row[0], row[1], row[2], row[0], row[1] - 2 * row[2]})
                        .toArray(double[][]::new),
                plain.targets(),
                plain.weights());
        Settings.Builder settings =
                Settings.builder().solver(Solver.GRAM).l1(l1).l2(l2).tol(1e-10);
        Model model = Actors.fit(doubled.dataset(), settings);
        assertThat(model.converged()).isTrue();
        assertThat(doubled.objective(settings.build(), model))
                .isLessThanOrEqualTo(plain.minimum(settings.build()) + 1e-10);
    }

    @ParameterizedTest
    @EnumSource(
            value = Solver.class,
            names = {"AUTO", "SVRG_SD", "SAGA"})
    void aColumnOfTimeStampsKeepsItsDigits(Solver solver) {
        Sample plain = Sample.dense(3, 300, 2, Loss.SQUARED);
        double[][] rounded = Arrays.stream(plain.rows())
                .map(row -> new double[] {Math.rint(100 * row[0]), row[1]})
                .toArray(double[][]::new);
        double[][] stamped = Arrays.stream(rounded)
                .map(row -> new double[] {row[0] + 1.7e12, row[1]})
                .toArray(double[][]::new);
        Settings.Builder settings = Settings.builder().solver(solver).l2(1e-3).tol(1e-13);
        Model near = Actors.fit(new Sample(rounded, plain.targets(), plain.weights()).dataset(), settings);
        Model far = Actors.fit(new Sample(stamped, plain.targets(), plain.weights()).dataset(), settings);
        assertThat(far.converged()).isTrue();
        assertThat(far.coefficients()).containsExactly(near.coefficients(), within(1e-6));
        assertThat(far.objective()).isCloseTo(near.objective(), within(1e-11));
    }

    @Test
    void nearlySeparableClassesAreCertified() {
        Random random = new Random(4);
        List<Row> rows = IntStream.range(0, 400)
                .mapToObj(i -> random.doubles(3, -1, 1).toArray())
                .map(row -> Row.of(row).withTarget(Math.signum(row[0] + row[1])))
                .toList();
        assertThat(Actors.fit(
                                Pawl.dataset(rows),
                                Settings.builder().loss(Loss.LOGISTIC).l2(1e-9))
                        .converged())
                .isTrue();
    }

    @Test
    void autoChangesCourseWhereStochasticStepsCrawl(@TempDir Path folder) {
        Path file = folder.resolve("hard.libsvm");
        assertThat(Cli.run(
                                "generate",
                                "--rows",
                                20_000,
                                "--features",
                                150,
                                "--condition",
                                1e12,
                                "--loss",
                                "logistic",
                                "--output",
                                file)
                        .exit())
                .isZero();
        Model model = Actors.fit(
                Pawl.read(file, ReadOptions.defaults()),
                Settings.builder().loss(Loss.LOGISTIC).l2(1e-12).workers(1));
        assertThat(model.converged()).isTrue();
        assertThat(model.solver()).isEqualTo(Solver.NEWTON);
        assertThat(String.join("\n", model.notices())).contains("auto chose svrg-sd", "auto changed to newton");
    }

    @Test
    void aFewHighIndicesCostOnlyTheColumnsInUse() {
        List<Row> rows = IntStream.range(0, 9)
                .mapToObj(i -> Row.sparse(new int[] {2, 9_000_000}, new double[] {i, i * i})
                        .withTarget(3 * i - i * i + 1))
                .toList();
        Model model = Actors.fit(Pawl.dataset(rows), Settings.builder());
        assertThat(Vectors.pick(model.coefficients(), new int[] {2, 9_000_000}))
                .containsExactly(new double[] {3, -1}, within(1e-10));
    }
}
