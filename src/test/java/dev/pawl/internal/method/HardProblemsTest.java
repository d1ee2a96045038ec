package dev.pawl.internal.method;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.pawl.Pawl;
import dev.pawl.api.CvSettings;
import dev.pawl.api.Dataset;
import dev.pawl.api.Loss;
import dev.pawl.api.Model;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Row;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.testing.Actors;
import dev.pawl.testing.RealData;
import dev.pawl.testing.Sample;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Ordinary data on which a textbook method goes wrong. */
class HardProblemsTest {
    @Test
    void aRareFlagOnImbalancedClassesGetsItsLogOddsRatio() {
        Dataset data = Pawl.dataset(List.of(
                Row.of(0).withTarget(0).withWeight(9900),
                Row.of(0).withTarget(1).withWeight(100),
                Row.of(1).withTarget(0),
                Row.of(1).withTarget(1).withWeight(9)));
        Model model = Actors.fit(data, Settings.builder().loss(Loss.LOGISTIC));
        assertThat(model.converged()).isTrue();
        assertThat(model.coefficients()[0]).isCloseTo(Math.log(9 * 99), within(1e-3));
        assertThat(model.notices()).noneMatch(notice -> notice.contains("separable"));
    }

    @Test
    void theDifferenceOfTwoTimestampsIsFoundAndATrueCopyIsNamed() {
        Random random = new Random(1);
        List<Row> rows = IntStream.range(0, 500)
                .mapToObj(i -> {
                    double start = 1.5e9 + random.nextInt(300_000_000);
                    double seconds = 1 + random.nextInt(59);
                    double other = random.nextInt(10);
                    return Row.of(start, start + seconds, other, 3 * other)
                            .withTarget(2 * seconds + other + 0.01 * random.nextGaussian());
                })
                .toList();
        Model model = Actors.fit(Pawl.dataset(rows), Settings.builder());
        assertThat(model.converged()).isTrue();
        assertThat(model.coefficients()).containsExactly(new double[] {-2, 2, 1, 0}, within(1e-3));
        assertThat(model.notices()).anyMatch(notice -> notice.startsWith("1 feature is collinear"));
    }

    @Test
    void partlySeparableClassesAreNamed() {
        Dataset data = Pawl.dataset(List.of(
                Row.of(-1).withTarget(0),
                Row.of(0).withTarget(0),
                Row.of(0).withTarget(1),
                Row.of(1).withTarget(1)));
        assertThat(Actors.fit(data, Settings.builder().loss(Loss.LOGISTIC)).notices())
                .anyMatch(notice -> notice.contains("partly separable"));
    }

    @ParameterizedTest
    @CsvSource({"SQUARED", "LOGISTIC"})
    void aWeakLassoOnWideRowsIsCertifiedInFewPasses(Loss loss) {
        Sample sample = Sample.dense(3, 120, 1500, loss);
        Settings.Builder settings = Settings.builder().loss(loss).l1(1e-5).maxPasses(150);
        Model model = Actors.fit(sample.dataset(), settings);
        assertThat(model.converged()).isTrue();
        assertThat(model.objective()).isCloseTo(sample.objective(settings.build(), model), within(1e-12));
    }

    @ParameterizedTest
    @CsvSource({"w8a.libsvm.gz, LOGISTIC, AUTO, 1e-5", "diabetes.tsv.gz, SQUARED, CATALYST, 1e-3"})
    void realTablesAreCertifiedWithDefaults(String file, Loss loss, Solver solver, double l1) {
        Dataset data = Pawl.read(RealData.file(file), ReadOptions.defaults());
        assertThat(Actors.fit(data, Settings.builder().loss(loss).solver(solver).l1(l1))
                        .converged())
                .isTrue();
    }

    @Test
    void aLabelThatAFitOrAFoldWouldNeverSeeIsRefused() {
        Settings.Builder logistic = Settings.builder().loss(Loss.LOGISTIC);
        Dataset weightless = Pawl.dataset(
                List.of(Row.of(1).withTarget(0), Row.of(2).withTarget(1).withWeight(0)));
        assertThatThrownBy(() -> Actors.fit(weightless, logistic)).hasMessageContaining("no row with a weight");
        Dataset late = Pawl.dataset(IntStream.range(0, 110)
                .mapToObj(i -> Row.of(i % 7).withTarget(i < 10 ? 0 : i % 2))
                .toList());
        assertThatThrownBy(() -> Actors.await(Pawl.crossValidate(
                                Actors.SYSTEM,
                                late,
                                logistic.build(),
                                CvSettings.defaults().withTimeOrdered(true))
                        .result()))
                .hasMessageContaining("first 10 rows");
    }
}
