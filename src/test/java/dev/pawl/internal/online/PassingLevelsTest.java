package dev.pawl.internal.online;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.pawl.Pawl;
import dev.pawl.api.Loss;
import dev.pawl.api.Model;
import dev.pawl.api.ModelVersion;
import dev.pawl.api.Row;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.api.Window;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.online.intake.Arrival;
import dev.pawl.internal.online.intake.Clock;
import dev.pawl.internal.online.intake.RowIntake;
import dev.pawl.internal.online.intake.StreamDefinition;
import dev.pawl.internal.online.window.Decay;
import dev.pawl.internal.online.window.WindowProblem;
import dev.pawl.internal.online.window.WindowRows;
import dev.pawl.testing.Actors;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Identifiers come and go, and each version is still what a batch fit of its rows gives. */
class PassingLevelsTest {
    /** Users drift, shops stay, and a code is a number in two spellings. Some cells are missing. */
    private static List<Row> visits(Loss loss, int count, int users) {
        SplittableRandom random = new SplittableRandom(1);
        return IntStream.range(0, count)
                .mapToObj(i -> {
                    int user = i / 8 + (int) (users * Math.pow(random.nextDouble(), 3));
                    int shop = random.nextInt(90);
                    Map<String, Object> cells = new HashMap<>(Map.of(
                            "shop", "s" + shop,
                            "price", 1e4 + random.nextGaussian(),
                            "code", i % 3 == 0 ? "c" + i % 70 : (i % 2 == 0 ? "0000" : "") + (100 + i % 71)));
                    if (i % 11 > 0) {
                        cells.put("user", "u" + user);
                    }
                    double margin = Math.sin(user) + Math.cos(shop) + random.nextGaussian();
                    return loss == Loss.SQUARED
                            ? Row.named(cells).withTarget(margin)
                            : Row.named(cells)
                                    .withLabel(
                                            margin > 0 ? "yes" : margin > -1 || loss == Loss.LOGISTIC ? "no" : "never");
                })
                .toList();
    }

    @ParameterizedTest
    @CsvSource({
        "LOGISTIC, SVRG_SD, false, 0",
        "LOGISTIC, SAGA_SD, false, 1e-3",
        "SQUARED, AUTO, true, 0",
        "MULTINOMIAL, AUTO, false, 0"
    })
    void eachVersionHasTheLevelsAndTheOptimumOfItsRows(Loss loss, Solver solver, boolean standardizeLevels, double l1) {
        List<Row> rows = visits(loss, 4800, 300);
        Settings.Builder settings = Settings.builder()
                .loss(loss)
                .solver(solver)
                .standardizeLevels(standardizeLevels)
                .l1(l1)
                .l2(0.01);
        List<ModelVersion> versions = new Replay(
                        new StreamDefinition(settings.build(), Window.last(1500), Replay.COLUMNS, null))
                .learn(rows, 160);

        for (int k = 4; k < versions.size(); k += 5) {
            ModelVersion version = versions.get(k);
            Model batch = Actors.fit(
                    Pawl.dataset(rows.subList((int) version.firstRow() - 1, (int) version.lastRow())),
                    settings.tol(1e-9));
            assertThat(version.model().features()).containsExactlyInAnyOrderElementsOf(batch.features());
            assertThat(version.model().objective() - batch.objective())
                    .isBetween(-1e-8, version.model().gap().orElseThrow() + 1e-12);
            Row row = rows.get((int) version.lastRow() - 1);
            assertThat(version.model().predict(row).value())
                    .isCloseTo(batch.predict(row).value(), within(0.01));
        }
    }

    /** Two columns of identifiers, of which the second may follow from the first. */
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aSolverThatKeepsItsBlocksFindsTheOptimumInFewerPassesThanAColdOne(boolean nested) {
        SplittableRandom random = new SplittableRandom(2);
        List<Row> rows = IntStream.range(0, 65_000)
                .mapToObj(i -> {
                    int user = (int) (4000 * Math.pow(random.nextDouble(), 3));
                    int place = nested ? user / 7 : random.nextInt(500);
                    return Row.named(Map.of("user", "u" + user, "place", "p" + place, "price", random.nextGaussian()))
                            .withTarget(0.3 * (Math.sin(user) + Math.cos(place)) > random.nextGaussian() ? 1 : 0);
                })
                .toList();
        Settings.Builder settings = Settings.builder()
                .loss(Loss.LOGISTIC)
                .standardizeLevels(false)
                .l2(2e-4)
                .workers(2);
        Replay replay = new Replay(new StreamDefinition(settings.build(), Window.last(60_000), Replay.COLUMNS, null));
        replay.learn(rows.subList(0, 60_000), 12_000);
        Model last = replay.learn(rows.subList(60_000, 65_000), 500).get(9).model();
        Model cold = Actors.fit(Pawl.dataset(rows.subList(5000, 65_000)), settings);

        assertThat(last.solver()).isEqualTo(Solver.SVRG_SD);
        assertThat(last.objective() - cold.objective())
                .isBetween(-cold.gap().orElseThrow(), last.gap().orElseThrow());
        assertThat(last.passes()).isLessThan((nested ? 1 : 0.7) * cold.passes());
    }

    @Test
    void newLevelsLeaveTheEncodedRowsAloneAndTheColumnsFollowTheWindow() {
        StreamDefinition goal =
                new StreamDefinition(Settings.builder().l2(1).build(), Window.last(6000), Replay.COLUMNS, null);
        RowIntake intake = new RowIntake(goal);
        WindowRows window = new WindowRows();
        Set<Block> blocks = Collections.newSetFromMap(new IdentityHashMap<>());
        int kept = 0;
        for (int batch = 0; batch < 100; batch++) {
            int first = 20 * batch;
            Arrival arrival = intake.take(IntStream.range(0, 600)
                            .mapToObj(i ->
                                    Row.named(Map.of("user", "u" + (first + i))).withTarget(i))
                            .toList())
                    .get(0);
            window.take(arrival);
            window.trim(goal, Clock.NONE);
            if (batch >= 10) {
                WindowProblem problem = new WindowProblem(
                        goal, Decay.NONE, window, arrival.conventions(), new Engine(Actors.SYSTEM).tuning());
                kept += blocks.contains(problem.rows().blocks().get(0)) ? 1 : 0;
                blocks.addAll(problem.rows().blocks());
                assertThat(problem.features().schema().width()).isEqualTo(780);
                assertThat(problem.rows().width()).isBetween(780, 900);
            }
        }
        assertThat(kept).isGreaterThan(65);
    }
}
