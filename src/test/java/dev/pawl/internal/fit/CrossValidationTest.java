package dev.pawl.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.pawl.Pawl;
import dev.pawl.api.BadInputException;
import dev.pawl.api.CrossValidation;
import dev.pawl.api.CvResult;
import dev.pawl.api.CvSettings;
import dev.pawl.api.Dataset;
import dev.pawl.api.Loss;
import dev.pawl.api.Model;
import dev.pawl.api.PathPoint;
import dev.pawl.api.Row;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.internal.format.LoadedData;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.testing.Actors;
import dev.pawl.testing.Sample;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class CrossValidationTest {
    private static final CvSettings SHORT =
            CvSettings.defaults().withPoints(8).withFolds(3).withDepth(0.01);

    @ParameterizedTest
    @CsvSource({"SQUARED, AUTO, 1", "SQUARED, SVRG_SD, 0.5", "LOGISTIC, AUTO, 1", "SQUARED, AUTO, 0"})
    void everyPointIsTheOptimumAndThePathStartsWhereAllIsZero(Loss loss, Solver solver, double ratio) {
        Sample sample = Sample.random(new Random(1), 300, 8, 1, loss, true, true);
        Settings.Builder settings = Settings.builder().loss(loss).solver(solver).tol(1e-9);
        CvResult result = validate(sample.dataset(), settings, SHORT.withL1Ratio(ratio));
        for (PathPoint point : result.path()) {
            assertThat(point.converged()).isTrue();
            assertThat(point.objective()
                            - sample.minimum(
                                    settings.l1(point.l1()).l2(point.l2()).build()))
                    .isBetween(-1e-11, point.gap() + 1e-11);
        }
        PathPoint first = result.path().get(0);
        if (ratio > 0) {
            assertThat(first.nonzeros()).isZero();
            assertThat(Vectors.nonzeros(Actors.fit(
                                    sample.dataset(),
                                    settings.l1(0.99 * first.l1()).l2(first.l2()))
                            .coefficients()))
                    .isOne();
        }
        assertThat(result.model().objective()).isCloseTo(result.best().objective(), withinPercentage(1e-6));
        assertThat(result.oneStandardError().error())
                .isBetween(
                        result.best().error(),
                        result.best().error() + result.best().standardError());
        assertThat(result.path().indexOf(result.oneStandardError()))
                .isLessThanOrEqualTo(result.path().indexOf(result.best()));
    }

    /** The means of the filled column and the scales drift, so any leak from the held-out rows would show. */
    @ParameterizedTest
    @EnumSource(
            value = Solver.class,
            names = {"AUTO", "SAGA_SD"})
    void aFoldLearnsItsScalingAndFillingFromItsOwnRows(Solver solver) {
        Random random = new Random(2);
        List<Row> rows = IntStream.range(0, 120)
                .mapToObj(i -> {
                    double x = i / 10.0 + random.nextGaussian();
                    double year = 2000 + random.nextInt(5);
                    return Row.named(Map.of(
                                    "x",
                                    i % 5 == 1 ? Double.NaN : x,
                                    "year",
                                    year,
                                    "kind",
                                    i > 100 ? "late" : i % 2 == 0 ? "even" : "odd"))
                            .withTarget(2 * x + year + random.nextGaussian());
                })
                .toList();
        Settings.Builder settings = Settings.builder().solver(solver).tol(1e-12);
        for (PathPoint point : validate(
                        Pawl.dataset(rows),
                        settings,
                        SHORT.withTimeOrdered(true).withL1Ratio(0.5))
                .path()) {
            double squares = 0;
            for (int end = 30; end < 120; end += 30) {
                Model model = Actors.fit(
                        Pawl.dataset(rows.subList(0, end)),
                        settings.l1(point.l1()).l2(point.l2()));
                squares += rows.subList(end, end + 30).stream()
                        .mapToDouble(row -> Math.pow(
                                model.predict(row).value()
                                        - (Double) row.target().orElseThrow(),
                                2))
                        .sum();
            }
            assertThat(point.error()).isCloseTo(squares / 90, withinPercentage(1e-3));
        }
    }

    @Test
    void logisticFoldsShareOutARareLabel() {
        List<Row> rows = IntStream.range(0, 1000)
                .mapToObj(i -> Row.of(i).withTarget(i < 10 ? 1 : -1))
                .toList();
        Folds folds = new Folds(
                LoadedData.of(Pawl.dataset(rows)).numeric(),
                Settings.builder().loss(Loss.LOGISTIC).build(),
                CvSettings.defaults());
        assertThat(IntStream.range(0, 10).map(folds::partOf)).doesNotHaveDuplicates();
        assertThat(IntStream.range(0, 1000).map(folds::partOf).filter(part -> part == 4))
                .hasSize(100);
    }

    @Test
    void aCancelChoosesAmongThePointsSoFar() {
        CrossValidation validation = Pawl.crossValidate(
                Actors.SYSTEM,
                Sample.dense(3, 5000, 20, Loss.LOGISTIC).dataset(),
                Settings.builder().loss(Loss.LOGISTIC).build(),
                CvSettings.defaults());
        validation.cancel();
        assertThat(Actors.await(validation.result()).path()).hasSizeBetween(1, 99);
    }

    @Test
    void whatCannotBeValidatedIsRefused() {
        Dataset few = Sample.dense(4, 5, 2, Loss.SQUARED).dataset();
        assertThatThrownBy(() -> validate(few, Settings.builder(), CvSettings.defaults()))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("--folds");
        assertThatThrownBy(() -> validate(few, Settings.builder().l1(1), SHORT))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("--l1-ratio");
    }

    private static CvResult validate(Dataset data, Settings.Builder settings, CvSettings cv) {
        return Actors.await(
                Pawl.crossValidate(Actors.SYSTEM, data, settings.build(), cv).result());
    }
}
