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
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.model.Labels;
import dev.pawl.testing.Actors;
import dev.pawl.testing.Sample;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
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
        int[] parts = FoldDealer.of(
                        FoldDealer.labels(
                                LoadedData.of(Pawl.dataset(rows)).numeric().blocks(), new Labels("-1", "1")),
                        null,
                        new Labels("-1", "1"),
                        Settings.builder().loss(Loss.LOGISTIC).build(),
                        CvSettings.defaults(),
                        List.of())
                .partOfRow();
        assertThat(Arrays.copyOf(parts, 10)).doesNotHaveDuplicates();
        assertThat(Arrays.stream(parts).filter(part -> part == 4)).hasSize(100);
    }

    @Test
    void groupsStayWholeAndShareOutARareLabel() {
        List<Row> rows = IntStream.range(0, 600)
                .mapToObj(i -> Row.of(i).withTarget(i < 60 ? 1 : -1).withGroup("g" + i / 6))
                .toList();
        LoadedData data = LoadedData.of(Pawl.dataset(rows));
        int[] parts = FoldDealer.of(
                        FoldDealer.labels(data.numeric().blocks(), new Labels("-1", "1")),
                        data.groups(),
                        new Labels("-1", "1"),
                        Settings.builder().loss(Loss.LOGISTIC).build(),
                        CvSettings.defaults(),
                        List.of())
                .partOfRow();
        assertThat(IntStream.range(0, 600)).allMatch(i -> parts[i] == parts[i / 6 * 6]);
        assertThat(IntStream.range(0, 10).map(group -> parts[6 * group])).doesNotHaveDuplicates();
        assertThat(Arrays.stream(parts).filter(part -> part == 4)).hasSize(60);
    }

    /** Hessians in the pass and by parts, descent on dense and sparse columns, and the kernel of a wide ridge. */
    @ParameterizedTest
    @CsvSource({
        "LOGISTIC, 400, 30, 0.2, 1, true, true, false",
        "LOGISTIC, 400, 30, 1, 0.5, false, true, false",
        "LOGISTIC, 500, 80, 1, 0, true, false, false",
        "SQUARED, 400, 90, 1, 1, true, true, false",
        "SQUARED, 60, 6, 1, 0.5, true, true, true",
        "SQUARED, 45, 270, 1, 1, true, true, false",
        "SQUARED, 90, 270, 0.1, 0.5, false, false, false",
        "LOGISTIC, 90, 270, 0.1, 1, true, true, false",
        "LOGISTIC, 45, 270, 1, 0, true, true, false",
        "SQUARED, 90, 270, 0.1, 0, true, false, false",
        "LOGISTIC, 90, 270, 0.1, 0, false, true, false"
    })
    void theErrorIsThatOfSeparateFitsToEachFold(
            Loss loss,
            int count,
            int width,
            double density,
            double ratio,
            boolean intercept,
            boolean standardize,
            boolean unitRows) {
        Sample sample = Sample.random(new Random(width), count, width, density, loss, true, false);
        List<Row> rows = IntStream.range(0, count)
                .mapToObj(i -> withGaps(sample, i).withFold("f" + i % 3))
                .toList();
        Settings.Builder settings = Settings.builder()
                .loss(loss)
                .intercept(intercept)
                .standardize(standardize)
                .unitRows(unitRows)
                .tol(1e-10);
        CvResult result = validate(
                Pawl.dataset(rows),
                settings,
                CvSettings.defaults().withPoints(4).withDepth(0.05).withL1Ratio(ratio));
        assertThat(result.foldTol()).isEqualTo(1e-10);
        assertThat(result.path()).allMatch(PathPoint::converged);
        for (PathPoint point : result.path().subList(2, 4)) {
            settings.l1(point.l1()).l2(point.l2());
            double sum = 0;
            for (String fold : List.of("f0", "f1", "f2")) {
                Map<Boolean, List<Row>> split = rows.stream()
                        .collect(Collectors.partitioningBy(
                                row -> row.fold().orElseThrow().equals(fold)));
                Model model = Actors.fit(Pawl.dataset(split.get(false)), settings);
                sum += split.get(true).stream()
                        .mapToDouble(row -> row.weight() * error(model, row))
                        .sum();
            }
            assertThat(point.error()).isCloseTo(sum / Vectors.sum(sample.weights()), withinPercentage(0.01));
            assertThat(point.objective())
                    .isCloseTo(Actors.fit(Pawl.dataset(rows), settings).objective(), withinPercentage(1e-7));
        }
    }

    /** A named row in which two columns have missing cells, one of them far from zero. */
    private static Row withGaps(Sample sample, int i) {
        Map<String, Double> cells = new LinkedHashMap<>();
        for (double value : sample.rows()[i]) {
            cells.put("x" + cells.size(), value);
        }
        cells.compute("x1", (name, value) -> i % 4 == 0 ? Double.NaN : value);
        cells.compute(
                "x2", (name, value) -> i % 7 == 0 ? Double.NaN : value + (sample.rows()[i].length % 4 == 2 ? 0 : 2000));
        return Row.named(cells).withTarget(sample.targets()[i]).withWeight(sample.weights()[i]);
    }

    private static double error(Model model, Row row) {
        double target = (Double) row.target().orElseThrow();
        double value = model.predict(row).value();
        return model.loss() == Loss.SQUARED
                ? (value - target) * (value - target)
                : -Math.log(target > 0 ? value : 1 - value);
    }

    /** The loose default gap must still bound the excess, where the dual point is mended without its own sums. */
    @ParameterizedTest
    @CsvSource({"300, 12, 1", "300, 12, 0.3", "40, 260, 1", "40, 260, 0"})
    void theDefaultGapBoundsTheExcess(int count, int width, double ratio) {
        Sample sample = Sample.random(new Random(5), count, width, 0.3, Loss.LOGISTIC, true, true);
        Settings.Builder settings = Settings.builder().loss(Loss.LOGISTIC);
        CvResult result = validate(
                sample.dataset(), settings, CvSettings.defaults().withPoints(6).withL1Ratio(ratio));
        assertThat(result.foldTol()).isEqualTo(1e-3);
        assertThat(result.model().gap().orElseThrow())
                .isLessThanOrEqualTo(1e-6 * result.model().objective());
        for (PathPoint point : result.path()) {
            assertThat(point.gap()).isLessThanOrEqualTo(1e-3 * point.objective());
            assertThat(point.objective()
                            - sample.minimum(
                                    settings.l1(point.l1()).l2(point.l2()).build()))
                    .isBetween(-1e-9, point.gap() + 1e-11);
        }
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
                .hasMessageContaining("withFolds(…)");
        assertThatThrownBy(() -> validate(few, Settings.builder().l1(1), SHORT))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("withL1Ratio(…)");
    }

    private static CvResult validate(Dataset data, Settings.Builder settings, CvSettings cv) {
        return Actors.await(
                Pawl.crossValidate(Actors.SYSTEM, data, settings.build(), cv).result());
    }
}
