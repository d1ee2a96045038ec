package dev.pawl.internal.path.sweep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.pawl.Pawl;
import dev.pawl.api.CvResult;
import dev.pawl.api.CvSettings;
import dev.pawl.api.Dataset;
import dev.pawl.api.Loss;
import dev.pawl.api.PathPoint;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.internal.input.table.Reading;
import dev.pawl.testing.Actors;
import dev.pawl.testing.ClickLog;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A ridge path on a log, most of whose points are certified between knots, beside one fit for each point. */
class SweepPathTest {
    private static final Dataset DATA = Reading.of(ClickLog.csv(6000, 20_000)).data();

    private static Settings.Builder settings() {
        return Settings.builder().loss(Loss.LOGISTIC).standardizeLevels(false);
    }

    private static CvResult path(Settings.Builder settings, CvSettings cv) {
        return Actors.await(Pawl.crossValidate(
                        Actors.SYSTEM, DATA, settings.build(), cv.withL1Ratio(0).withFolds(4))
                .result());
    }

    @ParameterizedTest
    @EnumSource(names = {"AUTO", "SAGA_SD"})
    void everyGapBoundsTheExcessOverALoneFit(Solver solver) {
        CvResult result = path(settings().solver(solver), CvSettings.defaults());
        assertThat(result.path()).hasSize(100).allMatch(PathPoint::converged);
        assertThat(result.model().converged()).isTrue();
        assertThat(result.model().solver()).isEqualTo(solver == Solver.AUTO ? Solver.SVRG_SD : solver);
        for (int k = 1; k < 100; k += 7) {
            PathPoint point = result.path().get(k);
            double least = Actors.fit(
                            DATA,
                            settings().l2(point.l2()).solver(Solver.NEWTON).tol(1e-10))
                    .objective();
            assertThat(point.objective() - least).isBetween(-1e-9, point.gap() + 1e-9);
            assertThat(point.gap()).isLessThanOrEqualTo(1e-3 * point.objective());
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theErrorsAreThoseOfCoordinateDescent(boolean timeOrdered) {
        CvSettings cv = CvSettings.defaults().withPoints(40).withTimeOrdered(timeOrdered);
        List<PathPoint> swept = path(settings(), cv).path();
        List<PathPoint> descended = path(
                        settings().solver(Solver.NEWTON).tol(1e-7),
                        cv.withDepth(swept.get(39).l2() / swept.get(0).l2()))
                .path();
        for (int k = 0; k < swept.size(); k++) {
            assertThat(swept.get(k).l2())
                    .isCloseTo(descended.get(k).l2(), within(1e-9 * swept.get(k).l2()));
            assertThat(swept.get(k).error())
                    .isCloseTo(descended.get(k).error(), within(swept.get(k).standardError() / 10));
        }
    }
}
