package dev.pawl.internal.method.direct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.pawl.Pawl;
import dev.pawl.api.Loss;
import dev.pawl.api.Model;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Row;
import dev.pawl.api.Settings;
import dev.pawl.api.StopReason;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Solution;
import dev.pawl.testing.Actors;
import dev.pawl.testing.Nist;
import dev.pawl.testing.RealData;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

@Tag("thorough")
class PrecisionTest {
    /** The digits are those that LAPACK's Householder QR gets right in every coefficient, rounded down. */
    @ParameterizedTest
    @CsvSource({
        "Norris, 12",
        "Pontius, 12",
        "NoInt1, 14",
        "NoInt2, 14",
        "Filip, 7",
        "Longley, 11",
        "Wampler1, 9",
        "Wampler2, 12",
        "Wampler3, 9",
        "Wampler4, 8",
        "Wampler5, 6"
    })
    void nistsCertifiedCoefficientsAreMet(String name, int digits) throws IOException {
        Nist set = Nist.read(name);
        Model model = Actors.fit(set.dataset(), Settings.builder().intercept(set.hasIntercept()));
        assertThat(model.converged()).isTrue();
        assertThat(model.notices()).noneMatch(notice -> notice.contains("collinear"));
        double[] found = DoubleStream.concat(
                        DoubleStream.of(model.intercept()).limit(set.hasIntercept() ? 1 : 0),
                        Arrays.stream(model.coefficients()))
                .toArray();
        for (int j = 0; j < found.length; j++) {
            assertThat(found[j] / set.estimates()[j]).as("B" + j).isCloseTo(1, within(Math.pow(10, -digits)));
        }
    }

    /** Too many rows to be factored unasked, so the Gram matrix must raise the doubt. */
    @ParameterizedTest
    @CsvSource({"9, ''", "13, digits", "20, collinear"})
    void aHighPolynomialGetsItsLeastSquaresOrSaysWhatItLacks(int degree, String word) {
        Random random = new Random(1);
        List<Row> powers = new ArrayList<>();
        List<Row> cosines = new ArrayList<>();
        for (int i = 0; i < 250_000; i++) {
            double t = 2 * random.nextDouble() - 1;
            double y = Math.sin(9 * t) + 0.1 * random.nextGaussian();
            powers.add(Row.of(IntStream.rangeClosed(1, degree)
                            .mapToDouble(k -> Math.pow(t + 2.5, k))
                            .toArray())
                    .withTarget(y));
            cosines.add(Row.of(IntStream.rangeClosed(1, degree)
                            .mapToDouble(k -> Math.cos(k * Math.acos(t)))
                            .toArray())
                    .withTarget(y));
        }
        Model model = Actors.fit(Pawl.dataset(powers), Settings.builder());
        List<String> doubts = Stream.of("collinear", "digits")
                .filter(model.notices().toString()::contains)
                .toList();
        assertThat(doubts).matches(found -> word.isEmpty() ? found.isEmpty() : found.contains(word));
        if (degree < 20) {
            assertThat(model.objective())
                    .isCloseTo(
                            Actors.fit(Pawl.dataset(cosines), Settings.builder())
                                    .objective(),
                            withinPercentage(0.01));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "1 2 3 4 5 6 1000, 0 0 1 0 1 1 1, 1.214028",
        "1 2 3 4 5 6 1e7, 0 0 1 0 1 1 1, 1.214028",
        "-5 -4 -0.02 -0.01 0.01 0.02 4 5, 0 0 0 1 0 1 1 1, 41.962"
    })
    void aFarRowIsNoSeparation(String xs, String ys, double slope) {
        Model model = logistic(xs, ys);
        assertThat(model.converged()).isTrue();
        assertThat(model.coefficients()[0]).isCloseTo(slope, withinPercentage(0.001));
        assertThat(model.notices()).noneMatch(notice -> notice.contains("finite"));
    }

    @Test
    void partialSeparationNamesItsColumn() {
        assertThat(logistic("0 0 0 0 0 1 1 1", "0 1 0 1 0 1 1 1").notices())
                .anyMatch(notice -> notice.contains("no finite optimum for the coefficient of 'x'"));
    }

    @ParameterizedTest
    @EnumSource(
            value = Loss.class,
            names = {"SQUARED", "LOGISTIC"})
    void aWeakRidgeOnStandardisedWordCountsConverges(Loss loss) {
        LoadedData all = LoadedData.of(Pawl.read(RealData.file("news20.multiclass.libsvm.gz"), ReadOptions.defaults()));
        double tenth = all.numeric().blocks().stream()
                .flatMapToDouble(block -> Arrays.stream(block.targets()))
                .distinct()
                .sorted()
                .toArray()[9];
        Rows halves = new Rows(
                all.numeric().blocks().stream()
                        .map(block -> block.with(
                                Arrays.stream(block.targets())
                                        .map(group -> group <= tenth ? 1 : -1)
                                        .toArray(),
                                null))
                        .toList(),
                all.features());
        Solution found = Actors.await(new Engine(Actors.SYSTEM)
                .start(halves, Settings.builder().loss(loss).l2(1e-3).build(), HeadStart.NONE)
                .solution());
        assertThat(found.reason()).isEqualTo(StopReason.CONVERGED);
    }

    private static Model logistic(String xs, String ys) {
        String[] x = xs.split(" ", -1);
        String[] y = ys.split(" ", -1);
        return Actors.fit(
                Pawl.dataset(IntStream.range(0, x.length)
                        .mapToObj(i ->
                                Row.named(Map.of("x", Double.valueOf(x[i]))).withTarget(Double.parseDouble(y[i])))
                        .toList()),
                Settings.builder().loss(Loss.LOGISTIC));
    }
}
